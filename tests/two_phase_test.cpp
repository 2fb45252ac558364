// Van der Waals's fluid.
#include <fluctlb/fluctlb.hpp>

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

/// How far a slab ends from Maxwell's densities: in the best and the worst of six fluids.
template <class Collision, class Force>
std::pair<double, double> density_errors(bool has_the_tension) {
    std::vector<double> errors;
    for (const double reduced_temperature : {0.95, 0.9, 0.8}) {
        for (const double width : {5.0, 8.0}) {
            const VanDerWaals f = with_width(reduced_temperature, width);
            const FlatInterface profile(f);
            typename Solver<D2Q9, Collision, Force>::Options options{.size = {96, 1}};
            if constexpr (std::is_same_v<Force, NoForce>) {
                options.collision.free_energy = f;
            } else {
                options.force.free_energy = f;
            }
            Solver<D2Q9, Collision, Force> fluid(options);
            // It starts 4% off, so that it has to find the densities by itself.
            Field<2> start = slab<2>({96, 1}, profile, {.axis = 0, .center = 48, .thickness = 48});
            for (double& rho : start) {
                rho *= 0.96;
            }
            fluid.initialize(start);
            fluid.step(25'000);

            const Field<2> density = fluid.density();
            errors.push_back(std::max(std::abs(density[{48, 0}] / profile.liquid() - 1),
                                      std::abs(density[{0, 0}] / profile.vapor() - 1)));
            if (has_the_tension) {
                CHECK_THAT(tension_from_profile(density, f, 0) / profile.tension(), near(1, 0.01));
            }
            check_refused([&] { fluid.initialize(3.5); }, {"density 3.5", "free energy"});
            check_refused([&] { fluid.initialize(Field<2>({1, 96})); }, {"(96, 1)", "(1, 96)"});
        }
    }
    const auto [best, worst] = std::ranges::minmax(errors);
    WARN(Collision::name << " " << Force::name << ": from " << best << " to " << worst);
    return {best, worst};
}

} // namespace

TEST_CASE("a flat van der Waals interface settles at Maxwell's densities", "[long]") {
    CHECK(density_errors<MRT, BasicReversibleForce<VanDerWaals>>(true).second < 3e-5);
    CHECK(density_errors<MRT, BasicLeeFischerForce<VanDerWaals>>(true).second < 3e-5);
    CHECK(density_errors<BasicSwiftMRT<VanDerWaals>, NoForce>(false).second < 2e-3);
    const auto [best, worst] = density_errors<MRT, BasicHeShanDoolenForce<VanDerWaals>>(false);
    CHECK_THAT(best, near(0.02, 0.005));
    CHECK_THAT(worst, near(0.46, 0.01));
}
