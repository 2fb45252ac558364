#include "scalar_solver.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>

#include <fluctlb/fluid.hpp>

namespace test {
namespace {

using fluctlb::detail::Dual;
using fluctlb::detail::index_of;
using fluctlb::detail::site_of;

template <class Lattice>
class ScalarSolver {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t Q = Lattice::size;
    using Scheme = fluctlb::detail::DualScheme<Lattice>;
    using Stored = typename Scheme::Stored;
    using Offset = fluctlb::Site<D>;

public:
    ScalarSolver(const Scheme& scheme, const ScalarBox& box, const State& state)
        : scheme_(scheme), box_(box), stored_(box.sites.size()), fields_(stored_.size()) {
        for (std::size_t index = 0; index < stored_.size(); ++index) {
            const Site site = site_of(index, box.size);
            stored_[index] = scheme.given({state.density(site), {}, state.field(site)});
            completions_.push_back(fluctlb::detail::completion_of<Lattice>(closed_links(index)));
        }
        mass_ = mass();
        mean_density_ =
            mass_ / static_cast<double>(std::ranges::count(box.sites, false, &ScalarSite::solid));
        run_stages(true, {});
        for_each_fluid_site([&](std::size_t index, const auto& around) {
            typename Scheme::Moments m{stored_[index].populations[0]};
            for (std::size_t axis = 0; axis < D; ++axis) {
                m[1 + axis] = m[0] * state.velocity(site_of(index, box.size))[axis];
            }
            stored_[index] = scheme.equilibrium(around, m);
        });
    }

    void step(std::uint64_t time) {
        const auto variates = box_.variates(time, mean_density_);
        run_stages(false, variates);
        const Vector before = momentum();
        std::vector<Stored> next(stored_.size());
        for_each_fluid_site([&](std::size_t index, const auto& around) {
            const auto variate = [&](std::size_t k) { return variates[index][k]; };
            const Stored sent = scheme_.collide(around, stored_[index], variate).sent;
            next[index].carried = sent.carried;
            next[index].resting = sent.resting;
            for (std::size_t i = 0; i < Q; ++i) {
                const std::size_t to = moved(index, Lattice::velocities[i]);
                (is_closed(index, Lattice::velocities[i]) ? next[index].populations[opposite(i)]
                                                          : next[to].populations[i]) =
                    sent.populations[i];
            }
        });
        stored_ = next;
        for (std::size_t axis = 0; axis < D; ++axis) {
            if (!box_.conserves_momentum[axis]) {
                continue;
            }
            excess_[axis] += momentum()[axis] - before[axis];
            for (const ScalarSite& site : box_.sites) {
                excess_[axis] -= site.solid ? 0 : site.body_force[axis];
            }
        }
        for_each_fluid_site([&](std::size_t index, const auto& /*around*/) { slide(index); });
        const double factor = box_.rescales_mass ? mass_ / mass() : 1;
        for (Stored& site : stored_) {
            for (Dual& population : site.populations) {
                population *= factor;
            }
        }
    }

    Moments observe() {
        run_stages(false, {});
        Moments fields(Q, Field(box_.size));
        for_each_fluid_site([&](std::size_t index, const auto& around) {
            const auto no_noise = [](std::size_t /*k*/) { return 0.0; };
            const auto observed = scheme_.collide(around, stored_[index], no_noise).observed;
            for (std::size_t a = 0; a < Q; ++a) {
                fields[a].data()[index] = observed[a].value;
            }
        });
        return fields;
    }

private:
    static std::size_t opposite(std::size_t i) { return fluctlb::detail::opposite<Lattice>(i); }

    [[nodiscard]] bool solid(std::size_t index) const { return box_.sites[index].solid; }

    [[nodiscard]] std::size_t moved(std::size_t index, const Offset& by) const {
        Site site = site_of(index, box_.size);
        std::ranges::transform(by, site, site.begin(), std::plus{});
        return index_of(site, box_.size);
    }

    /// Unless some walk along the axes goes its way through fluid.
    [[nodiscard]] bool is_closed(std::size_t index, const Offset& link) const {
        for (std::size_t axis = 0; axis < D; ++axis) {
            Offset step{};
            Offset rest = link;
            std::swap(step[axis], rest[axis]);
            if (const std::size_t next = moved(index, step);
                step[axis] != 0 && !solid(next) && !is_closed(next, rest)) {
                return false;
            }
        }
        return link != Offset{};
    }

    [[nodiscard]] std::uint32_t closed_links(std::size_t index) const {
        std::uint32_t closed = 0;
        for (std::size_t i = 1; i < Q; ++i) {
            closed |= is_closed(index, Lattice::velocities[i]) ? 1U << i : 0;
        }
        return closed;
    }

    /// Walks along the offset, and takes one step to turn around at a solid.
    [[nodiscard]] std::size_t reached(std::size_t index, Offset offset) const {
        const int steps = std::abs(std::ranges::max(offset, {}, [](int x) { return std::abs(x); }));
        for (int& x : offset) {
            x /= std::max(steps, 1);
        }
        for (int step = 0; step < steps; ++step) {
            if (const std::size_t next = moved(index, offset); is_closed(index, offset)) {
                offset = fluctlb::detail::scaled(offset, -1);
            } else {
                index = next;
            }
        }
        return index;
    }

    void for_each_fluid_site(
        fluctlb::detail::FunctionRef<void(std::size_t, const typename Scheme::Reader&)> visit)
        const {
        for (std::size_t index = 0; index < stored_.size(); ++index) {
            const auto read = [&](std::size_t slot, const Offset& offset) {
                return fields_[reached(index, offset)][slot];
            };
            typename Scheme::Reader around{read, box_.sites[index].wall_potential};
            std::copy_n(box_.sites[index].body_force.begin(), D, around.force.begin());
            std::copy_n(box_.sites[index].gravity.begin(), D, around.gravity.begin());
            for (std::size_t axis = 0; axis < D; ++axis) {
                around.acceleration[axis] = -excess_[axis] / mass_;
            }
            around.closed_links = closed_links(index);
            around.completion_of_site = completions_[index];
            around.rests = true;
            const auto rises = fluctlb::detail::array_of<Q>([&](auto i) {
                return box_.sites[moved(index, Lattice::velocities[i])].potential -
                       box_.sites[index].potential;
            });
            around.rises = rises;
            std::copy_n(box_.sites[index].fall.begin(), D, around.fall.begin());
            around.contact = box_.sites[index].contact;
            around.mean_density = mean_density_;
            if (!solid(index)) {
                visit(index, around);
            }
        }
    }

    void run_stages(bool density_is_given, const std::vector<std::vector<double>>& variates) {
        for (std::size_t index = 0; index < stored_.size(); ++index) {
            fields_[index] = scheme_.sources(stored_[index], {}, completions_[index]);
            for (std::size_t k = scheme_.variates; !variates.empty() && k < variates[index].size();
                 ++k) {
                fields_[index][fluctlb::detail::first_variate_slot + k - scheme_.variates] =
                    std::sqrt(scheme_.kT()) * variates[index][k];
            }
        }
        for (const auto& stage : scheme_.stages(density_is_given)) {
            auto next = fields_;
            for_each_fluid_site([&](std::size_t index, const auto& around) {
                next[index][stage.slot] = stage.formula(around);
            });
            fields_ = next;
        }
    }

    [[nodiscard]] double density(std::size_t index) const {
        const auto& f = stored_[index].populations;
        return std::accumulate(f.begin(), f.end(), Dual()).value;
    }

    [[nodiscard]] double mass() const {
        double sum = 0;
        for (std::size_t index = 0; index < stored_.size(); ++index) {
            sum += solid(index) ? 0 : density(index);
        }
        return sum;
    }

    [[nodiscard]] Vector momentum() const {
        Vector sum{};
        for (const Stored& site : stored_) {
            for (std::size_t n = 0; n < Q * D; ++n) {
                sum[n % D] += Lattice::velocities[n / D][n % D] * site.populations[n / D].value;
            }
        }
        return sum;
    }

    void slide(std::size_t index) {
        const double rho = density(index);
        for (std::size_t i = 1; i < Q; ++i) {
            const auto& c = Lattice::velocities[i];
            const Vector& u = box_.sites[moved(index, c)].wall_velocity;
            const double loss = 6 * Lattice::weights[i] * rho *
                                std::inner_product(c.begin(), c.end(), u.begin(), 0.0);
            stored_[index].populations[opposite(i)] -= loss;
            stored_[index].populations[0] += loss;
        }
    }

    const Scheme& scheme_;
    const ScalarBox& box_;
    std::vector<Stored> stored_;
    std::vector<typename Scheme::Slots> fields_;
    std::vector<typename Scheme::Completion> completions_;
    double mass_ = 0;
    double mean_density_ = 0;
    Vector excess_{}; ///< of the momentum
};

} // namespace

template <class Lattice>
Moments scalar_run(const fluctlb::detail::DualScheme<Lattice>& scheme, const ScalarBox& box,
                   const State& state, int steps) {
    ScalarSolver<Lattice> solver(scheme, box, state);
    for (int time = 0; time < steps; ++time) {
        solver.step(static_cast<std::uint64_t>(time));
    }
    return solver.observe();
}

template Moments scalar_run(const fluctlb::detail::DualScheme<fluctlb::D2Q9>&, const ScalarBox&,
                            const State&, int);
template Moments scalar_run(const fluctlb::detail::DualScheme<fluctlb::D3Q15>&, const ScalarBox&,
                            const State&, int);
template Moments scalar_run(const fluctlb::detail::DualScheme<fluctlb::D3Q19>&, const ScalarBox&,
                            const State&, int);
template Moments scalar_run(const fluctlb::detail::DualScheme<fluctlb::D3Q27>&, const ScalarBox&,
                            const State&, int);

} // namespace test
