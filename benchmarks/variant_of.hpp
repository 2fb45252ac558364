// Turns a choice of policies into a Variant.
#pragma once

#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <type_traits>

#include <malloc.h>

#include <fluctlb/fluctlb.hpp>

#include "bandwidth_limit.hpp"
#include "variant.hpp"

inline double heap_bytes() {
    const auto heap = mallinfo2();
    return static_cast<double>(heap.uordblks + heap.hblkhd);
}

enum class Box : std::uint8_t { periodic, channel, walls_across_x, driven, sheared };

inline constexpr std::array box_names{"", "/channel", "/walls-across-x", "/driven", "/sheared"};

template <Box Kind, class Fluid>
void surround(Fluid& fluid, int length) {
    if constexpr (Kind == Box::channel || Kind == Box::walls_across_x) {
        constexpr std::size_t axis = Kind == Box::channel ? 1 : 0;
        fluid.add_wall([=](const auto& site) { return site[axis] == 0; });
        typename Fluid::Vector slide{};
        slide[1 - axis] = 0.01;
        fluid.add_wall([=](const auto& site) { return site[axis] == length - 1; }, {slide});
    } else if constexpr (Kind == Box::driven) {
        fluid.set_body_force({1e-9});
    } else if constexpr (Kind == Box::sheared) {
        fluid.set_shear_rate(0.01 / length);
    }
}

template <class Fluid, Box Kind = Box::periodic>
Run start_box(const typename Fluid::Options& options, int threads, const fluctlb::Ranks& ranks) {
    const double heap_before = heap_bytes();
    const auto fluid = std::make_shared<Fluid>(options, ranks);
    fluid->set_threads(threads);
    surround<Kind>(*fluid, options.size[0]);
    fluid->initialize(1.0);
    // In a small box the heap's count would be mostly the unused alignment of huge pages.
    const double bytes = heap_bytes() - heap_before;
    return {fluctlb::detail::volume(options.size), bytes < 64e6 ? NAN : bytes,
            [fluid](std::int64_t steps) { fluid->step(steps); },
            [fluid] { return fluid->temperature(); }};
}

template <class Fluid, Box Kind = Box::periodic>
Run make_box(const fluctlb::Site<Fluid::Lattice::dimension>& size, int threads,
             const fluctlb::Ranks& ranks) {
    typename Fluid::Options options{size};
    const auto configure = [](auto& policy) {
        if constexpr (requires { policy.mobility; }) {
            policy = {.free_energy = {.a = -0.02, .b = 0.02, .kappa = 0.04}, .mobility = 0.5};
        } else if constexpr (requires { policy.conductivity; }) {
            policy = {.capacity = 0.5, .expansion = 0.3, .conductivity = 0.05};
        } else if constexpr (requires { policy.free_energy; }) {
            policy.free_energy = {.liquid = 1, .vapor = 0.5, .beta = 0.14, .kappa = 0.03};
        }
        if constexpr (requires { policy.kT = 0; }) {
            policy.kT = benchmark_kT;
            policy.seed = 0;
        }
    };
    configure(options.collision);
    configure(options.force);
    configure(options.noise);
    return start_box<Fluid, Kind>(options, threads, ranks);
}

template <class Fluid, Box Kind = Box::periodic>
Run make_fluid(int length, int threads) {
    fluctlb::Site<Fluid::Lattice::dimension> size{};
    size.fill(length);
    return make_box<Fluid, Kind>(size, threads, {});
}

template <class Lattice, class Real, bool Prefetch>
Run make_limit(int length, int threads) {
    fluctlb::Site<Lattice::dimension> size{};
    size.fill(length);
    const std::size_t sites = fluctlb::detail::volume(size);
    const auto limit = std::make_shared<BandwidthLimit<Lattice::size, Real>>(sites, threads);
    const auto step = [limit](std::int64_t steps) {
        for (std::int64_t n = 0; n < steps; ++n) {
            limit->template pass<Prefetch>();
        }
    };
    return {sites, static_cast<double>(sites * Lattice::size * sizeof(Real)), step, {}};
}

template <class Lattice, class Collision, class Force, class Noise, class Real = double>
Variant variant_of() {
    using namespace fluctlb;
    std::string name = detail::text(Lattice::name, '/', Collision::name, '/', Force::name, '/');
    name += Noise::name;
    if constexpr (!std::is_same_v<Noise, NoNoise>) {
        name += detail::text('/', decltype(Noise::variate)::name);
    }
    return {name + (std::is_same_v<Real, float> ? "/float" : "/double"),
            Lattice::dimension,
            make_fluid<Solver<Lattice, Collision, Force, Noise, Real>>,
            make_fluid<Solver<Lattice, MRT, NoForce, FDBENoise, Real>>,
            make_limit<Lattice, Real, false>,
            make_limit<Lattice, Real, true>};
}

/// MRT with noise, in a box that is not simply periodic.
template <class Lattice, class Force, Box Kind>
Variant variant_in() {
    using namespace fluctlb;
    Variant variant = variant_of<Lattice, MRT, Force, FDBENoise>();
    variant.name += box_names[static_cast<std::size_t>(Kind)];
    variant.make_periodic = variant.make;
    variant.make = make_fluid<Solver<Lattice, MRT, Force, FDBENoise>, Kind>;
    return variant;
}
