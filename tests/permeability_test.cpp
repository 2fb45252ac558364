// TRT, and the drag on an array of spheres.
#include <numbers>

#include <fluctlb/fluid.hpp>

#include "support/catch.hpp"

using namespace fluctlb;
using test::near;

namespace {

/// K = F / (6 pi eta a U) of a simple cubic array, where F is the force on the whole cell.
template <class Collision>
double drag_coefficient(const Collision& collision, double tau, double fraction, int length) {
    const double radius = length * std::cbrt(3 * fraction / (4 * std::numbers::pi));
    const double center = (length - 1) / 2.0;
    const double viscosity = (tau - 0.5) / 3;
    Solver<D3Q19, Collision, NoForce, FDBENoise> fluid(
        {{length, length, length}, collision, {}, {0}});
    fluid.set_threads(1);
    fluid.add_wall([=](const Site<3>& s) {
        return std::hypot(s[0] - center, s[1] - center, s[2] - center) < radius;
    });
    fluid.set_body_force({1e-8, 0, 0});
    fluid.initialize(1.0);
    const double cell = std::pow(length, 3);
    double speed = 0;
    for (double last = -1; std::abs(speed - last) > 1e-6 * speed;) {
        fluid.step(200);
        last = std::exchange(speed, fluid.total_momentum()[0] / cell);
    }
    return 1e-8 * cell / (6 * std::numbers::pi * viscosity * radius * speed);
}

} // namespace

TEST_CASE("with TRT an array of spheres has Zick and Homsy's drag at any viscosity", "[long]") {
    const auto [fraction, theory, length] = // Both spheres have a radius of about 10.
        GENERATE(std::tuple(0.125, 4.292, 32), std::tuple(0.343, 15.4, 24));
    std::vector<double> ratios;
    for (const double tau : {0.6, 1.0, 2.0, 5.0}) {
        ratios.push_back(drag_coefficient(TRT{tau}, tau, fraction, length) / theory);
    }
    const auto [low, high] = std::ranges::minmax(ratios);
    WARN("at " << fraction << " the drag is " << low << " of theory, and varies by " << high - low);
    CHECK_THAT(low, near(1, 0.006));
    CHECK(high - low < 1e-4);
}

TEST_CASE("the staircase of a sphere changes its drag by a few percent", "[long]") {
    for (const int length : {24, 26, 28, 30}) {
        CAPTURE(length);
        CHECK_THAT(drag_coefficient(TRT{3}, 3, 0.125, length) / 4.292, near(1.027, 0.035));
        CHECK_THAT(drag_coefficient(TRT{3}, 3, 0.343, length) / 15.4, near(1.027, 0.035));
    }
}

TEST_CASE("with one time changed in MRT the drag depends on the viscosity", "[long]") {
    CHECK_THAT(drag_coefficient(MRT{5, 1, 1}, 5, 0.343, 24) / 15.4, near(0.73, 0.01));
    CHECK_THAT(drag_coefficient(MRT{0.6, 1, 1}, 0.6, 0.343, 24) / 15.4, near(1.07, 0.01));
}

TEST_CASE("TRT pairs its times in either phase and between them") {
    const TwoPhaseTRT two{2, 0.6, 1, 0.1, 0.25};
    for (const Mode& mode : std::span(Solver<D3Q19, TRT>::modes).subspan(4)) {
        CHECK_THAT(TRT{2}.relaxation_time(mode), near(mode.degree % 2 == 0 ? 2 : 0.625, 1e-15));
        for (const auto& [density, tau] :
             {std::pair(0.05, 0.6), std::pair(0.55, 1.3), std::pair(1.1, 2.0)}) {
            CHECK_THAT(two.relaxation_time(mode, density),
                       near(TRT{tau, 0.25}.relaxation_time(mode), 1e-14));
        }
    }
    CHECK_THAT(TRT::from_viscosity(0.1).tau, near(0.8, 1e-15));
    test::check_refused([] { TRT{1, 0}.validate(); }, {"magic is 0", "3/16"});
    test::check_refused([] { TRT{0.5}.validate(); }, {"tau is 0.5"});
    test::check_refused([] { TwoPhaseTRT{}.validate(); }, {"vapor_density"});
}
