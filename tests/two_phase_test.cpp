// Van der Waals's fluid, and viscosities that differ between the phases.
#include <numbers>

#include <fluctlb/analysis/tension.hpp>
#include <fluctlb/collision/two_phase_mrt.hpp>
#include <fluctlb/force/lee_fischer.hpp>
#include <fluctlb/force/reversible.hpp>
#include <fluctlb/initial/shapes.hpp>
#include <fluctlb/solver.hpp>
#include <fluctlb/thermo/van_der_waals.hpp>

#include "support/catch.hpp"

using namespace fluctlb;
using test::check_refused;
using test::near;

namespace {

/// A wider interface gets a softer fluid, which keeps kappa within the stable range.
VanDerWaals with_width(double reduced_temperature, double width) {
    auto f = VanDerWaals::from_critical_point({1, 1 / (width * width), reduced_temperature, 1});
    f.kappa = std::pow(width / FlatInterface(f).width(), 2);
    return f;
}

} // namespace

TEMPLATE_TEST_CASE("a flat van der Waals interface settles at Maxwell's densities", "[long]",
                   BasicReversibleForce<VanDerWaals>, BasicLeeFischerForce<VanDerWaals>) {
    const double reduced_temperature = GENERATE(0.95, 0.9, 0.8);
    const double width = GENERATE(5.0, 8.0);
    const VanDerWaals f = with_width(reduced_temperature, width);
    const FlatInterface profile(f);
    Solver<D2Q9, MRT, TestType> fluid({.size = {1, 96}, .force = {f}});
    fluid.set_threads(1);
    // It starts 4% off, so that it has to find the densities by itself.
    Field<2> start = slab<2>({1, 96}, profile, {.center = 48, .thickness = 48});
    for (double& rho : start) {
        rho *= 0.96;
    }
    fluid.initialize(start);
    fluid.step(25'000);

    const Field<2> density = fluid.density();
    const double liquid = density[{0, 48}] / profile.liquid() - 1;
    const double vapor = density[{0, 0}] / profile.vapor() - 1;
    WARN("T/Tc " << reduced_temperature << ", width " << width << ": liquid " << liquid
                 << ", vapor " << vapor);
    CHECK(std::max(std::abs(liquid), std::abs(vapor)) < 0.01);
    CHECK_THAT(tension_from_profile(density, f, 1) / profile.tension(), near(1, 0.01));

    check_refused([&] { fluid.initialize(3.5); }, {"density 3.5", "free energy"});
    check_refused([&] { fluid.initialize(Field<2>({96, 1})); }, {"(96, 1)", "(1, 96)"});
}
