// The policies and the free energies, which Python holds as named options.
#pragma once

#include <algorithm>
#include <string>
#include <tuple>
#include <vector>

#include <fluctlb/engine/scheme/built_in_policies.hpp>
#include <fluctlb/engine/scheme/validation.hpp>
#include <fluctlb/noise/spectral_noise.hpp>
#include <fluctlb/runtime/named_options.hpp>
#include <fluctlb/thermo/flat_interface.hpp>

#include "casters.hpp"

namespace fluctlb::python {

/// Under the key "own".
template <class Policy>
NamedOptions named(const Policy& policy) {
    NamedOptions options;
    detail::Archive(detail::NamedWriter{{}, &options, &options}, "")("own", policy);
    return options;
}

template <class Policy>
Policy read(const NamedOptions& options) {
    Policy policy{};
    detail::Archive(detail::NamedReader{{}, &options}, "")("own", policy);
    return policy;
}

/// Returns use(free energy).
auto with_energy(const NamedOptions& options, const auto& use) {
    const std::string& name = options.at("own");
    return name == Landau::name        ? use(read<Landau>(options))
           : name == VanDerWaals::name ? use(read<VanDerWaals>(options))
                                       : use(read<Quartic>(options));
}

/// Lets Python refuse a policy before any solver is compiled for it.
template <class... Policies>
void bind_checks(nb::module_& core) {
    core.def("defaults", [] { return std::vector{named(Policies{})...}; });
    core.def("validate", [](const NamedOptions& options) {
        const auto check = [&]<class Policy>(const Policy& blank) {
            const NamedOptions keys = named(blank);
            const auto same_key = [](const auto& a, const auto& b) { return a.first == b.first; };
            if (keys.at("own") == options.at("own") &&
                std::ranges::equal(keys, options, same_key)) {
                const auto policy = read<Policy>(options);
                detail::validate_policy(policy, 3);
                if constexpr (NoisePolicy<Policy>) {
                    detail::validate_policies(MRT{}, NoForce{}, policy, 3, true);
                }
            }
        };
        (check(Policies{}), ...);
    });
}

inline void bind_policies(nb::module_& core) {
    bind_checks<BGK, MRT, TRT, TwoPhaseMRT, TwoPhaseTRT, SwiftMRT, NoForce, BodyForce,
                HeShanDoolenForce, LeeFischerForce, ReversibleForce, BalancedForce, MixtureForce,
                ThermalForce, NoNoise, FDBENoise, StressNoise, SpectralNoise, Landau, VanDerWaals,
                Quartic>(core);
    core.def("bgk_from_viscosity", [](double nu) { return named(BGK::from_viscosity(nu)); })
        .def("trt_from_viscosity", [](double nu) { return named(TRT::from_viscosity(nu)); })
        .def("mrt_from_viscosities",
             [](int dimension, double shear, double bulk) {
                 return named(dimension == 2 ? MRT::from_viscosities<D2Q9>(shear, bulk)
                                             : MRT::from_viscosities<D3Q19>(shear, bulk));
             })
        .def("landau_from_sound_speed",
             [](double liquid, double vapor, double speed, double kappa) {
                 return named(Landau::from_sound_speed({liquid, vapor, speed, kappa}));
             })
        .def("landau_from_interface",
             [](double liquid, double vapor, double tension, double width) {
                 return named(Landau::from_interface({liquid, vapor, tension, width}));
             })
        .def("landau_properties",
             [](const NamedOptions& options) {
                 const auto f = read<Landau>(options);
                 return std::tuple(f.sound_speed(), f.tension(), f.width());
             })
        .def("from_critical_point",
             [](double density, double RT, double reduced, double kappa) {
                 return named(VanDerWaals::from_critical_point({density, RT, reduced, kappa}));
             })
        .def("coexistence", [](const NamedOptions& options) {
            const Coexistence c =
                with_energy(options, [](const auto& f) { return coexistence(f); });
            return std::tuple(c.liquid, c.vapor, c.potential, c.pressure);
        });
    nb::class_<FlatInterface>(core, "FlatInterface")
        .def("__init__",
             [](FlatInterface* self, const NamedOptions& options) {
                 new (self) FlatInterface(
                     with_energy(options, [](const auto& f) { return FlatInterface(f); }));
             })
        .def("liquid", &FlatInterface::liquid)
        .def("vapor", &FlatInterface::vapor)
        .def("tension", &FlatInterface::tension)
        .def("width", &FlatInterface::width)
        .def("density", &FlatInterface::density);
}

} // namespace fluctlb::python
