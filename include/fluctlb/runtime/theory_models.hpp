// Puts a Prediction and an EquilibrationSpectrum behind their interfaces.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include <fluctlb/analysis/equilibration_spectrum.hpp>
#include <fluctlb/runtime/any_solver.hpp>
#include <fluctlb/theory/prediction.hpp>

namespace fluctlb::detail {

template <class Lattice>
class PredictionModel final : public AnyPrediction<Lattice::dimension> {
    using Wave = Site<Lattice::dimension>;
    using WorstMode = typename AnyPrediction<Lattice::dimension>::WorstMode;

public:
    explicit PredictionModel(Prediction<Lattice> prediction) : own_(std::move(prediction)) {}

    [[nodiscard]] bool stable() const override { return own_.stable(); }
    [[nodiscard]] double growth_factor() const override { return own_.growth_factor(); }
    [[nodiscard]] Wave fastest_growing() const override { return own_.fastest_growing(); }
    [[nodiscard]] double slowest_relaxation_time() const override {
        return own_.slowest_relaxation_time();
    }
    [[nodiscard]] bool damped(const Wave& n) const override { return own_.damped(n); }
    [[nodiscard]] double ratio(Channel channel, const Wave& n) const override {
        return own_.ratio(channel, n);
    }
    [[nodiscard]] double ratio_after_jump(Channel channel, const Wave& n, std::int64_t steps,
                                          double earlier_kT) const override {
        return own_.ratio_after_jump(channel, n, steps, earlier_kT);
    }
    [[nodiscard]] double line_shape(Channel channel, const Wave& n, double omega) const override {
        return own_.line_shape(channel, n, omega);
    }
    [[nodiscard]] std::vector<Bin> by_shell(Channel channel, double width) const override {
        return own_.by_shell(channel, width);
    }
    [[nodiscard]] std::vector<Bin> by_angle(Channel channel, double k_min, double k_max,
                                            int sectors) const override {
        return own_.by_angle(channel, k_min, k_max, sectors);
    }
    [[nodiscard]] WorstMode worst() const override {
        const auto [moment, n, ratio] = own_.worst();
        return {moment, n, ratio};
    }

private:
    Prediction<Lattice> own_;
};

/// The solver inside, for something that was made from a solver of that type.
template <class Fluid, std::size_t D>
const Fluid& same_kind(const AnySolver<D>& fluid) {
    const auto* inside = fluid.template target<Fluid>();
    if (inside == nullptr) {
        refuse(
            "the fluid has other policies than this spectrum was made for. Make a new spectrum.");
    }
    return *inside;
}

template <class Fluid>
class SpectrumModel final : public AnySpectrum<Fluid::Lattice::dimension> {
    static constexpr std::size_t D = Fluid::Lattice::dimension;

public:
    explicit SpectrumModel(const Fluid& fluid) : own_(fluid) {}
    explicit SpectrumModel(EquilibrationSpectrum<typename Fluid::Lattice> own)
        : own_(std::move(own)) {}

    [[nodiscard]] std::unique_ptr<AnySpectrum<D>> clone() const override {
        return std::make_unique<SpectrumModel>(own_);
    }
    void sample(const AnySolver<D>& fluid) override { own_.sample(same_kind<Fluid>(fluid)); }
    [[nodiscard]] std::size_t samples() const override { return own_.samples(); }
    [[nodiscard]] bool damped(const Site<D>& n) const override { return own_.damped(n); }
    [[nodiscard]] Estimate ratio(Channel channel, const Site<D>& n) const override {
        return own_.ratio(channel, n);
    }
    [[nodiscard]] std::vector<Bin> by_shell(Channel channel, double width) const override {
        return own_.by_shell(channel, width);
    }
    [[nodiscard]] std::vector<Bin> by_angle(Channel channel, double k_min, double k_max,
                                            int sectors) const override {
        return own_.by_angle(channel, k_min, k_max, sectors);
    }
    [[nodiscard]] Attachment attached_as(const std::string& name) override { return {name, own_}; }

private:
    EquilibrationSpectrum<typename Fluid::Lattice> own_;
};

} // namespace fluctlb::detail
