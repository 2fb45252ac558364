// The plainest possible driver for a scheme: doubles, whole fields and two copies of the
// populations. It shares no loop, layout or streaming code with the engine.
#pragma once

#include <array>
#include <cstdint>
#include <numeric>
#include <vector>

#include <fluctlb/solver.hpp>

#include "scalar_box.hpp"

namespace test {

template <class Scheme>
class ScalarSolver {
    using Lattice = typename Scheme::Lattice;
    using Space = typename Scheme::Space;
    static constexpr std::size_t D = Scheme::D;
    static constexpr std::size_t Q = Scheme::Q;
    using Values = std::array<double, Q>;
    using Source = fluctlb::detail::VariateSource<Scheme, double>;

public:
    /// `conserved` holds each site's density and momentum as moments.
    ScalarSolver(const Scheme& scheme, const auto& around, const std::vector<Values>& conserved)
        : scheme_(scheme), size_(around.grid().size), box_(around), source_(scheme, size_),
          offsets_(conserved.size()) {
        for (const Values& m : conserved) {
            mass_ += box_.solid(f_.size()) ? 0 : m[0];
            f_.push_back(populations(m));
        }
        source_.set_mean_density(scheme, mass_ / static_cast<double>(f_.size()));
        run_stages();
        for (std::size_t index = 0; index < f_.size(); ++index) {
            const Values shift = scheme_.equilibrate(neighborhood(index), conserved[index]);
            f_[index] = sum(f_[index], populations(shift));
            offsets_[index] = -shift[0];
        }
        starting_ = false;
    }

    void step(std::uint64_t time) {
        run_stages();
        source_.begin_step(time);
        std::vector<Values> streamed(f_.size());
        double mass = 0;
        for (std::size_t index = 0; index < f_.size(); ++index) {
            if (!box_.solid(index)) {
                const Values after = sum(f_[index], collide(index));
                offsets_[index] = observe(index)[0] - fields_[0][index];
                box_.stream(index, after, streamed);
                mass += std::accumulate(after.begin(), after.end(), 0.0);
            }
        }
        box_.slide(streamed);
        f_ = streamed;
        if constexpr (Scheme::can_rescale_mass) {
            for (Values& site : f_) {
                for (double& population : site) {
                    population *= scheme_.force().rescale_mass ? mass_ / mass : 1;
                }
            }
        }
    }

    std::vector<Values> observe() {
        run_stages();
        std::vector<Values> observed;
        for (std::size_t index = 0; index < f_.size(); ++index) {
            observed.push_back(box_.solid(index) ? Values{} : observe(index));
        }
        return observed;
    }

    // What a policy sees of a stage plan.
    [[nodiscard]] bool density_is_given() const { return starting_; }
    template <class Stage>
    void add(const Stage& stage) {
        std::vector<double> field;
        for (std::size_t index = 0; index < f_.size(); ++index) {
            field.push_back(stage.formula(neighborhood(index)));
        }
        fields_[Stage::slot] = field;
    }

private:
    struct Reader {
        using Value = double;
        const ScalarSolver* solver;
        std::size_t index;

        double operator()(std::size_t slot, const fluctlb::Site<D>& offset) const {
            return solver->box_.read(solver->fields_[slot], index, offset);
        }
        [[nodiscard]] double wall_potential() const { return solver->box_.wall_potential(index); }
        [[nodiscard]] auto body_force() const { return solver->box_.body_force(index); }
    };

    [[nodiscard]] fluctlb::detail::Neighborhood<Lattice, 2, Reader>
    neighborhood(std::size_t index) const {
        return {{this, index}};
    }

    [[nodiscard]] Values observe(std::size_t index) const {
        return scheme_.observe(neighborhood(index), fluctlb::detail::pair_up<Lattice>(f_[index]));
    }

    [[nodiscard]] Values collide(std::size_t index) const {
        using fluctlb::detail::Batch;
        const int x = fluctlb::detail::site_of(index, size_)[0];
        const int in_block = x % fluctlb::detail::block_sites;
        const int lane = x % Batch<double>::width;
        typename Source::Block block;
        source_.draw(block, index / static_cast<std::size_t>(size_[0]), x - in_block);
        const auto f = fluctlb::detail::pair_up<Lattice>(f_[index]);
        const auto change =
            scheme_.collide(neighborhood(index), f, 0, [&](auto k, double amplitude) {
                std::array<double, Batch<double>::width> lanes{};
                block.at(k, in_block - lane, 1.0).store(lanes.data());
                return amplitude * lanes[static_cast<std::size_t>(lane)];
            });
        return fluctlb::detail::join<Lattice>(change);
    }

    void run_stages() {
        fields_ = {};
        for (std::size_t index = 0; index < f_.size(); ++index) {
            fields_[0].push_back(std::accumulate(f_[index].begin(), f_[index].end(), 0.0));
            fields_[1].push_back(fields_[0].back() +
                                 (Scheme::carries_offset ? offsets_[index] : 0));
        }
        scheme_.add_stages(*this);
    }

    template <class Array>
    static Array sum(Array a, const Array& b) {
        for (std::size_t i = 0; i < a.size(); ++i) {
            a[i] += b[i];
        }
        return a;
    }

    static Values populations(const Values& m) {
        Values f{};
        for (std::size_t a = 0; a < Q; ++a) {
            for (std::size_t i = 0; i < Q; ++i) {
                f[i] += Lattice::weights[i] * Space::T[a][i] * m[a] / Space::modes[a].norm;
            }
        }
        return f;
    }

    Scheme scheme_;
    fluctlb::Site<D> size_;
    ScalarBox<Lattice> box_;
    Source source_;
    std::vector<Values> f_;
    std::vector<double> offsets_;
    std::array<std::vector<double>, fluctlb::detail::slot_count> fields_;
    double mass_ = 0;
    bool starting_ = true;
};

} // namespace test
