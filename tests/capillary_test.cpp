// Interfaces: thermal waves on a slab, and a drop at rest.
#include <fluctlb/analysis/capillary_spectrum.hpp>
#include <fluctlb/analysis/tension.hpp>
#include <fluctlb/initial/shapes.hpp>
#include <fluctlb/lattice/d2q9.hpp>
#include <fluctlb/lattice/d3q19.hpp>

#include "support/catch.hpp"
#include "support/two_phases.hpp"

using namespace test;
using fluctlb::Bin;
using fluctlb::FlatInterface;

namespace {

/// Whether each value, times `scale`, is within 4 standard errors and 1% of 1.
bool near_one(const std::vector<fluctlb::Estimate>& ratios, double scale = 1) {
    return std::ranges::all_of(ratios, [=](const auto& ratio) {
        return std::abs(scale * ratio.value - 1) < 4 * ratio.error + 0.01;
    });
}

/// Over their values in equilibrium.
struct SlabRatios {
    std::vector<fluctlb::Estimate> bands;
    std::vector<fluctlb::Estimate> temperatures;
};

template <class Lattice>
SlabRatios sample_slab(const std::string& name, const Setup& setup, int snapshots) {
    constexpr std::size_t D = Lattice::dimension;
    constexpr int axis = D - 1;
    const FlatInterface profile(setup.free_energy);
    const double height = setup.size[axis];
    const auto fluid = combination(name).start(setup, half_filled(setup, axis, {}));
    fluid->step(2000);

    fluctlb::Site<D - 1> plane{};
    std::copy_n(setup.size.begin(), D - 1, plane.begin());
    fluctlb::CapillarySpectrum<Lattice> spectrum({plane, setup.kT, profile.tension()});
    std::vector<fluctlb::TimeAverage> layers(static_cast<std::size_t>(height));
    for (int n = 0; n < snapshots; ++n) {
        fluid->step(25);
        const Snapshot<D> now(*fluid);
        spectrum.sample(interface_heights(now.density(), profile, axis));
        const auto kT = fluctlb::layer_temperatures(now, axis);
        for (std::size_t layer = 0; layer < layers.size(); ++layer) {
            layers[layer].add(kT.data()[layer] / setup.kT);
        }
    }

    std::vector<fluctlb::Estimate> bands;
    for (const Bin& band : spectrum.by_band(1.4)) {
        UNSCOPED_INFO("k " << band.position << ": " << band.ratio << " +- " << band.error);
        bands.push_back({band.ratio, band.error});
    }
    std::vector<fluctlb::Estimate> temperatures(layers.size());
    std::ranges::transform(layers, temperatures.begin(), &fluctlb::TimeAverage::estimate);
    return {bands, temperatures};
}

template <class Lattice>
void check_slab(const std::string& name, const Setup& setup, int snapshots, bool even_viscosity) {
    const auto [bands, temperatures] = sample_slab<Lattice>(name, setup, snapshots);
    CHECK(near_one(bands));
    CHECK(!near_one(bands, 0.93));
    CHECK(!near_one(bands, 1.07));
    if (even_viscosity) {
        CHECK(near_one(temperatures));
        CHECK(!near_one(temperatures, 0.96));
        CHECK(!near_one(temperatures, 1.04));
    }
}

} // namespace

TEST_CASE("capillary waves and every layer have the set temperature at any tau", "[long]") {
    const double tau = GENERATE(0.6, 1.0, 2.0);
    CAPTURE(tau);
    check_slab<fluctlb::D2Q9>("D2Q9 MRT ReversibleForce FDBENoise",
                              {{48, 40, 1}, tau, tau, tau, two_phase_fluid}, 3000, true);
}

TEST_CASE("capillary waves have the set temperature under a vapor three times less viscous",
          "[long]") {
    check_slab<fluctlb::D2Q9>("D2Q9 TwoPhaseMRT ReversibleForce FDBENoise",
                              {{48, 40, 1}, 1, 1, 1, two_phase_fluid}, 3000, false);
}

TEST_CASE("capillary waves have the set temperature in 3D", "[long]") {
    check_slab<fluctlb::D3Q19>("D3Q19 MRT ReversibleForce FDBENoise",
                               {{16, 12, 36}, 1, 1, 1, two_phase_fluid}, 350, true);
}

TEST_CASE("the balanced force's capillary waves and layers have the set temperature at any ratio",
          "[long][heavy]") {
    const auto [energy, kT] =
        GENERATE(std::pair(two_phase_fluid, 1e-7), std::pair(ratio_10_fluid, 1e-7),
                 std::pair(ratio_100_fluid, 1e-8), std::pair(ratio_1000_fluid, 1e-10));
    CAPTURE(energy.vapor);
    check_slab<fluctlb::D2Q9>("D2Q9 MRT BalancedForce FDBENoise",
                              {.size = {48, 48, 1}, .free_energy = energy, .kT = kT}, 4000, true);
}

TEST_CASE("the other schemes miss the shortest capillary waves", "[long]") {
    const auto [name, error] = GENERATE(std::pair("D2Q9 MRT LeeFischerForce FDBENoise", -0.14),
                                        std::pair("D2Q9 SwiftMRT NoForce FDBENoise", 0.30));
    const fluctlb::Estimate shortest =
        sample_slab<fluctlb::D2Q9>(name, {{48, 40, 1}, 1, 1, 1, two_phase_fluid}, 1500)
            .bands.back();
    WARN(name << ": " << shortest.value << " +- " << shortest.error);
    CHECK_THAT(shortest.value - 1, near(error, 4 * shortest.error));
}

TEST_CASE("a drop or a bubble at rest has no spurious currents and obeys Laplace's law", "[long]") {
    const auto [landau, is_drop] =
        GENERATE(std::pair{two_phase_fluid, true}, std::pair{two_phase_fluid, false},
                 std::pair{ratio_10_fluid, true});
    CAPTURE(landau.vapor, is_drop);
    const auto shape = is_drop ? fluctlb::drops<2> : fluctlb::bubbles<2>;
    const fluctlb::Field<2> start = shape({64, 64}, FlatInterface(landau), {{{32, 32}, 20}});
    const auto fluid =
        combination("D2Q9 MRT ReversibleForce NoNoise")
            .start({{64, 64, 1}, 1, 1, 1, landau},
                   {[&](const Site& s) { return start[{s[0], s[1]}]; }, uniform(1).velocity});
    fluid->step(40'000);

    const Snapshot<2> now(*fluid);
    for (const int axis : {0, 1}) {
        const auto u = now.velocity(axis);
        CHECK(std::max(std::ranges::max(u), -std::ranges::min(u)) < 1e-13 / std::sqrt(2));
    }
    const fluctlb::LaplaceLaw law = laplace_law(now.density(), landau);
    CHECK_THAT(law.tension / landau.tension(), near(1, 0.006));
    CHECK_THAT(law.radius, near(20, 0.5));
}
