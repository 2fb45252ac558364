// Makes a test::Fluid of a Solver. Only the files in combinations/ include this.
#pragma once

#include <algorithm>
#include <memory>
#include <string>
#include <type_traits>
#include <vector>

#include <fluctlb/fluctlb.hpp>

#include "scalar_solver.hpp"
#include "three_axes.hpp"

namespace test {

template <class Policy>
Policy configured(const Setup& setup) {
    Policy policy{};
    [[maybe_unused]] const auto rates = [&](double scale) {
        const auto scaled = [=](double tau) { return 0.5 + scale * (tau - 0.5); };
        return fluctlb::MRT{scaled(setup.tau_shear), scaled(setup.tau_bulk),
                            scaled(setup.tau_ghost)};
    };
    // NOLINTBEGIN(bugprone-macro-parentheses)
#define TAKE(option, value)                                                                        \
    if constexpr (requires { policy.option = value; }) {                                           \
        policy.option = value;                                                                     \
    }
    // NOLINTEND(bugprone-macro-parentheses)
    TAKE(tau, setup.tau_shear)
    TAKE(tau_shear, setup.tau_shear)
    TAKE(tau_bulk, setup.tau_bulk)
    TAKE(tau_ghost, setup.tau_ghost)
    TAKE(liquid, rates(1))
    TAKE(vapor, rates(1 / 3.0))
    TAKE(tau_liquid, setup.tau_shear)
    TAKE(tau_vapor, rates(1 / 3.0).tau_shear)
    TAKE(liquid_density, setup.free_energy.liquid)
    TAKE(vapor_density, setup.free_energy.vapor)
    TAKE(free_energy,
         fluctlb::VanDerWaals::from_critical_point({0.6, 0.1, 0.9, setup.free_energy.kappa}))
    TAKE(free_energy, setup.free_energy)
    TAKE(free_energy, setup.mixture)
    TAKE(mobility, setup.mobility)
    TAKE(capacity, setup.capacity)
    TAKE(expansion, setup.expansion)
    TAKE(conductivity, setup.conductivity)
    TAKE(uniform, setup.force)
    TAKE(rescale_mass, setup.rescale_mass)
    TAKE(sweeps, setup.sweeps)
    TAKE(conserve_momentum, setup.conserve_momentum.value_or(policy.conserve_momentum))
    TAKE(least_density, setup.least_density)
    TAKE(kT, setup.kT)
    TAKE(seed, setup.seed)
#undef TAKE
    return policy;
}

template <class Solver>
typename Solver::Options options_of(const Setup& setup) {
    return {resized<Solver::Lattice::dimension>(setup.size),
            configured<typename Solver::Collision>(setup),
            configured<typename Solver::Force>(setup), configured<typename Solver::Noise>(setup)};
}

template <class Solver, std::size_t D = Solver::Lattice::dimension>
Moments scalar_run_of(const fluctlb::AnySolver<D>& fluid, const State& state, int steps) {
    using namespace fluctlb::detail;
    const Solver& solver = *fluid.template target<Solver>();
    const auto& engine = Access::engine(solver);
    const auto& size = solver.options().size;
    const ScalarBox box{resized<3>(size, 1), sites_of(engine.boundaries()),
                        engine.traits().rescales_mass, resized<3>(array_of<D>([&](auto axis) {
                            return engine.traits().conserves_momentum &&
                                   engine.boundaries().sinks()[axis] == 0;
                        })),
                        [&](std::uint64_t step, double density) {
                            return variates_of(scheme_of(solver), size, step, density);
                        }};
    return scalar_run(*dual_scheme_of(solver), box, state, steps);
}

template <class Solver>
std::unique_ptr<Fluid> adapted(Solver solver) {
    const auto named = [](const Setup& setup) {
        return fluctlb::detail::NamedModel::of<Solver>(options_of<Solver>(setup)).values;
    };
    return in_three_axes<Solver::Lattice::dimension>(
        {any_solver(std::move(solver)), named, scalar_run_of<Solver>});
}

template <class Solver>
std::unique_ptr<Fluid> made(const Setup& setup) {
    Solver solver(options_of<Solver>(setup), setup.ranks);
    fluctlb::detail::Access::engine(solver).resting().enabled = setup.resting_masses;
    auto fluid = adapted(std::move(solver));
    fluid->set_threads(1);
    return fluid;
}

template <class Solver>
std::unique_ptr<Fluid> made(const std::filesystem::path& path, const fluctlb::Ranks& ranks) {
    return adapted(fluctlb::load_checkpoint<Solver>(path, ranks));
}

/// clang-tidy walks each instantiation anew. With the examples, these few show it every line.
template <class Lattice, class Collision, class Noise>
constexpr bool is_compiled =
#ifdef __clang_analyzer__
    Lattice::dimension == 2 && std::is_same_v<Noise, fluctlb::FDBENoise> &&
    !std::is_same_v<Collision, fluctlb::BGK> && !std::is_same_v<Collision, fluctlb::TRT> &&
    !std::is_same_v<Collision, fluctlb::SwiftMRT>;
#else
    true;
#endif

template <class Lattice, class Collision, class Force, class Noise, class Real = double>
Combination entry(const std::string& policies) {
    using Solver = fluctlb::Solver<Lattice, Collision, Force, Noise, Real>;
    using Scheme = fluctlb::detail::SchemeOf<Solver>;
    constexpr bool wets = fluctlb::detail::wets_walls<Force>;
    const auto make = []([[maybe_unused]] const auto&... from) -> std::unique_ptr<Fluid> {
        if constexpr (is_compiled<Lattice, Collision, Noise>) {
            return made<Solver>(from...);
        } else {
            return nullptr;
        }
    };
    return {std::string(Lattice::name) + " " + policies,
            {Collision::name, Force::name, Noise::name},
            Lattice::dimension,
            Solver::modes,
            !std::is_same_v<Noise, fluctlb::NoNoise>,
            std::is_same_v<Real, float>,
            Scheme::radius < 0,
            wets,
            !wets && !Scheme::can_rescale_mass,
            !std::is_same_v<Noise, fluctlb::SpectralNoise>,
            fluctlb::detail::allows_shear<Scheme>,
            Scheme::radius < 0 || wets,
            Scheme::radius < 0 || fluctlb::detail::takes_reservoirs<Force>,
            Scheme::transports,
            make,
            make};
}

} // namespace test
