#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include <fluctlb/lattice/wavevector.hpp>
#include <fluctlb/noise/gaussian_variate.hpp>
#include <fluctlb/noise/noise.hpp>
#include <fluctlb/noise/variate_source.hpp>
#include <fluctlb/numerics/fourier.hpp>

namespace fluctlb {

/// The exact noise of SwiftMRT in a uniform, periodic box. Its covariance depends on the
/// wavevector through c2(k) at the mean density, so each step colors it with a Fourier transform.
template <class Variate>
struct BasicSpectralNoise {
    double kT = automatic; ///< which is refused: it must be given
    std::uint64_t seed = automatic;
    Variate variate{};

    static constexpr bool colored = true;
    static constexpr bool kicks(const Mode& mode) { return !mode.conserved(); }

    static constexpr std::string_view name = "SpectralNoise";
    static void describe(auto& self, auto& part) {
        part("kT", self.kT);
        part.or_automatic("seed", self.seed);
        part("variate", self.variate);
    }
};

using SpectralNoise = BasicSpectralNoise<GaussianVariate>;

namespace detail {

/// Draws the coupled variates z(k) in Fourier space and makes the fields
///     sum_k L(k) z(k) [cos k.x + sin k.x] / sqrt(sites),
/// where L is the Cholesky factor of their covariance. This Hartley transform takes real numbers
/// to real numbers, so one complex FFT serves two fields.
template <class Scheme, class Real, class Variate>
class VariateSource<Scheme, Real, BasicSpectralNoise<Variate>> {
    static constexpr std::size_t D = Scheme::D;
    static constexpr std::size_t independent = Scheme::Kicked::independent;
    static constexpr std::size_t coupled = Scheme::Kicked::coupled;
    using Factor = typename Scheme::Kicked::template Factor<double>;

public:
    struct Block {
        typename Variate::template Block<Real, independent> white;
        std::array<const Real*, coupled> colored;

        template <std::size_t K>
        [[nodiscard]] FLUCTLB_INLINE Batch<Real> at(Index<K> k, std::ptrdiff_t x,
                                                    double amplitude) const {
            if constexpr (K < independent) {
                return white.at(k, x, amplitude);
            } else {
                return amplitude * Batch<Real>::load(colored[K - independent] + x);
            }
        }
    };

    VariateSource(const Scheme& scheme, const Site<D>& size)
        : keys_(scheme.noise().seed), variate_(scheme.noise().variate), size_(size),
          fourier_(size) {
        spectra_.fill(std::vector<Complex>(volume(size)));
        fields_.fill(std::vector<Real>(volume(size) + block_sites));
    }

    void adopt(const BasicSpectralNoise<Variate>& noise) {
        keys_ = NoiseKeys(noise.seed);
        variate_ = noise.variate;
    }

    void set_mean_density(const Scheme& scheme, double density) {
        scheme.require_outside_spinodal(density);
        std::vector<Factor> factors(volume(size_));
        for (std::size_t index = 0; index < factors.size(); ++index) {
            const auto k = wavevector(site_of(index, size_), size_);
            factors[index] = scheme.colored_factor(density, k);
        }
        factors_.swap(factors);
    }

    void set_threads(int threads) {
        threads_ = std::min(threads, size_[D - 1]);
        fourier_ = Fourier<D>(size_, threads_);
    }

    void begin_step(std::uint64_t step) {
        step_ = step;
        for_each_row([this](std::size_t row) { draw_spectra(row); });
        for (auto& spectrum : spectra_) {
            fourier_.transform(spectrum);
        }
        for_each_row([this](std::size_t row) { unpack_fields(row); });
    }

    /// Its scheme reads fields, so no row is ever ahead.
    FLUCTLB_INLINE void draw(Block& block, std::size_t row, int x, int /*ahead*/ = 0) const {
        block.white.draw(variate_, keys_, {step_, NoiseAddress::site_number(row, x, size_[0])});
        unroll<coupled>([&](auto k) { block.colored[k] = fields_[k].data() + row * width() + x; });
    }

private:
    [[nodiscard]] std::size_t width() const { return static_cast<std::size_t>(size_[0]); }

    template <class Task>
    void for_each_row(const Task& task) const {
        parallel_for(volume(size_) / width(), threads_,
                     [&](std::size_t row, std::size_t /*thread*/) { task(row); });
    }

    void draw_spectra(std::size_t row) {
        using V = Batch<double>;
        typename Variate::template Block<double, coupled> block;
        std::array<std::array<double, V::width>, coupled> z{};
        const double scale = 1 / std::sqrt(static_cast<double>(volume(size_)));
        for (int x = 0; x < size_[0]; ++x) {
            if (x % block_sites == 0) {
                block.draw(
                    variate_, keys_,
                    {step_, NoiseAddress::site_number(row, x, size_[0]), Stream::wavevectors});
            }
            const auto lane = static_cast<std::size_t>(x % V::width);
            for (std::size_t k = 0; k < coupled && lane == 0; ++k) {
                block.at(k, x % block_sites, scale).store(z[k].data());
            }
            const std::size_t index = row * width() + static_cast<std::size_t>(x);
            std::array<double, coupled + 1> mixed{};
            for (std::size_t a = 0; a < coupled; ++a) {
                for (std::size_t b = 0; b <= a; ++b) {
                    mixed[a] += factors_[index][a][b] * z[b][lane];
                }
            }
            for (std::size_t pair = 0; pair < spectra_.size(); ++pair) {
                spectra_[pair][index] = {mixed[2 * pair], mixed[2 * pair + 1]};
            }
        }
    }

    /// Hartley(x) = [(1 + i) Fourier(x) + (1 - i) Fourier(-x)] / 2
    void unpack_fields(std::size_t row) {
        const std::size_t first = row * width();
        const std::size_t first_mirrored = mirrored(first, size_);
        for (std::size_t k = 0; k < coupled; ++k) {
            for (std::size_t x = 0; x < width(); ++x) {
                const Complex here = spectra_[k / 2][first + x];
                const Complex there = spectra_[k / 2][first_mirrored + (x == 0 ? 0 : width() - x)];
                const Complex sum = here + there;
                const Complex difference = here - there;
                const double twice =
                    k % 2 == 0 ? sum.real() - difference.imag() : sum.imag() + difference.real();
                fields_[k][first + x] = static_cast<Real>(twice / 2);
            }
        }
    }

    NoiseKeys keys_;
    Variate variate_;
    Site<D> size_;
    int threads_ = 1;
    std::uint64_t step_ = 0;
    Fourier<D> fourier_;
    std::vector<Factor> factors_;
    std::array<std::vector<Complex>, (coupled + 1) / 2> spectra_;
    std::array<std::vector<Real>, coupled> fields_;
};

} // namespace detail
} // namespace fluctlb
