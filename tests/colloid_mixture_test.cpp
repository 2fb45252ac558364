// Discs in a mixture: what they conserve, and their soft surface.
#include <fluctlb/fluctlb.hpp>

#include "support/catch.hpp"
#include "support/colloids.hpp"
#include "support/files.hpp"

using namespace fluctlb;
using test::check_refused;
using test::colloid_at;
using test::near;
using test::same_run;
using test::scatter;
using test::Scratch;
using test::sum_of;
using test::two_liquids;

namespace {

using TwoLiquids = Solver<D2Q9, TRT, MixtureForce, FDBENoise>;

/// The furthest that a field is from a value, outside the solids.
double unevenness(const TwoLiquids& fluid, const Field<2>& field, double value) {
    const Field<2> solid = fluid.solid();
    double largest = 0;
    for (std::size_t n = 0; n < field.size(); ++n) {
        largest = std::max(largest, (1 - solid.data()[n]) * std::abs(field.data()[n] - value));
    }
    return largest;
}

/// The conserved amount: that of the fluid's sites, and what the colloids still hold.
double total(const TwoLiquids& fluid) {
    const auto& engine = detail::Access::engine(fluid);
    double sum = 0;
    for (const auto& body : detail::Suspension<D2Q9, double>::of(engine)->state().bodies) {
        sum += body.composition;
    }
    engine.grid().for_each_own_site([&](const Site<2>& s, std::size_t held, std::size_t) {
        sum += engine.boundaries().is_fluid(held) ? engine.populations().carried(0, {0, s[1]})[s[0]]
                                                  : 0;
    });
    return sum;
}

} // namespace

TEST_CASE("in a mixture colloids keep the composition and the momentum, and resume exactly") {
    TwoLiquids fluid({{40, 32}, {1}, two_liquids, {.kT = 1e-4, .seed = 9}});
    fluid.set_threads(1);
    scatter(fluid, 6, {2, 4}, {1, 2}, 9);
    Colloid<2> wetted = fluid.colloid(0);
    wetted.contact_angle_degrees = 60;
    fluid.set_colloid(0, wetted);
    fluid.initialize(1.0, {0.01, 0},
                     [](const Site<2>& s) { return std::tanh(4 - std::abs(s[1] - 16) / 2.0); });
    const double composition = total(fluid);
    const double momentum = fluid.total_momentum()[0];
    fluid.step(1500);
    CHECK_THAT(total(fluid), near(composition, 1e-10));
    CHECK_THAT(sum_of(fluid.composition()), near(composition, 10));
    CHECK_THAT(fluid.total_momentum()[0], near(momentum, 0.03));

    const Scratch scratch;
    save_checkpoint(fluid, scratch / "run");
    auto resumed = load_checkpoint<TwoLiquids>(scratch / "run");
    resumed.set_threads(1);
    fluid.step(200);
    resumed.step(200);
    CHECK(same_run(fluid, resumed));
    CHECK((fluid.composition() == resumed.composition()));

    auto options = fluid.options();
    options.force.free_energy.a = 0.02;
    CHECK_THROWS_AS(fluid.set_options(options), std::invalid_argument); // It has no interface.
    check_refused([&] { fluid.set_shear_rate(1e-4); }, {"0.0001", "sliding walls"});
}

// Rows run along x, and only those near a colloid take the stencil that sees it.
TEST_CASE("a disc in a mixture moves alike when x and y change places") {
    const double start = GENERATE(1.7, 20.4); // across the box's edge, and far from it
    const auto path = [=](std::size_t along) {
        const auto turned = [=](double a, double b) {
            return along == 0 ? std::array{a, b} : std::array{b, a};
        };
        TwoLiquids fluid({{40, 40}, {0.8}, two_liquids, {0}});
        fluid.set_threads(1);
        Colloid<2> disc = colloid_at(turned(start, 19.2), 4.9, 10);
        disc.contact_angle_degrees = 60;
        disc.velocity = turned(0.02, 0.005);
        fluid.add_colloid(disc);
        fluid.initialize(1.0, {}, [=](const Site<2>& s) {
            return std::tanh(5 - std::abs(s[1 - along] - 10) / 2.0);
        });
        fluid.step(300);
        const auto [x, y] = fluid.colloid(0).position;
        return turned(x, y);
    };
    const auto direct = path(0);
    const auto mirrored = path(1);
    CHECK(direct[0] > start + 2);
    CHECK_THAT(mirrored[0], near(direct[0], 1e-9));
    CHECK_THAT(mirrored[1], near(direct[1], 1e-9));
}

TEST_CASE("the sites beside a moving colloid stay stable at the largest mobility") {
    const double kappa = GENERATE(0.04, 0.005);
    const double largest =
        detail::largest_mobility<D2Q9>([=](double K2) { return 0.04 + kappa * K2; }, 1);
    TwoLiquids fluid(
        {{32, 32}, {0.8}, {{-0.02, 0.02, kappa}, 0.99 * largest}, {.kT = 1e-7, .seed = 0}});
    fluid.set_threads(1);
    Colloid<2> disc = colloid_at<2>({10.2, 11.4}, 5.3);
    disc.velocity = {0.01, 0.004};
    fluid.add_colloid(disc);
    fluid.initialize(1.0, {}, 1.0);
    fluid.step(1000);
    const Field<2> phi = fluid.composition();
    CHECK(*std::max_element(phi.data(), phi.data() + phi.size()) < 1.01);
}

TEST_CASE("a colloid's soft surface gathers no composition from wetting solids beside it") {
    TwoLiquids fluid({{32, 20}, {0.8}, two_liquids, {0}});
    fluid.set_threads(1);
    fluid.add_wall([](const Site<2>& s) { return s[1] == 0; }, {.contact_angle_degrees = 60});
    for (const double x : {8.0, 17.02}) {
        Colloid<2> disc = colloid_at<2>({x, 5.02}, 4);
        disc.fixed = true;
        disc.contact_angle_degrees = 60;
        fluid.add_colloid(disc);
    }
    fluid.initialize(1.0, {}, 1.0);
    fluid.step(2000);
    const Field<2> phi = fluid.composition();
    CHECK(std::ranges::max(phi) < 1.3); // A flat wall has 1.15.
}

TEST_CASE("a colloid in an interface takes a new place and a new angle at once") {
    TwoLiquids fluid({{24, 24}, {0.8}, two_liquids, {0}});
    Colloid<2> disc = colloid_at<2>({8.2, 12}, 4);
    fluid.add_colloid(disc);
    fluid.initialize(1.0, {},
                     [](const Site<2>& s) { return std::tanh(3 - std::abs(s[1] - 6) / 2.0); });
    disc.position[0] = 10;
    disc.contact_angle_degrees = 60;
    fluid.set_colloid(0, disc);
    fluid.step(200);
    CHECK(fluid.colloid(0).velocity[1] < -1e-4); // It sinks into the phase that wets it.
}

TEST_CASE("a colloid that jumps or shrinks leaves a uniform composition uniform") {
    const auto [force, value] =
        GENERATE(std::pair(two_liquids, -1.0), std::pair(MixtureForce{{0.05, 0, 0}, 0.5}, 0.3));
    const auto [x, radius] = GENERATE(std::pair(30.2, 8.0), std::pair(10.2, 3.0));
    TwoLiquids fluid({{40, 24}, {0.8}, force, {0}});
    Colloid<2> disc = colloid_at<2>({10.2, 1.3}, 8);
    fluid.add_colloid(disc);
    fluid.initialize(1.0, {}, value);
    disc.position[0] = x;
    disc.radius = radius;
    fluid.set_colloid(0, disc);
    CHECK(unevenness(fluid, fluid.composition(), value) < 1e-12);
}

TEST_CASE("a colloid that jumps into the other phase or shrinks keeps the total composition") {
    const auto [y, radius] = GENERATE(std::pair(24.3, 4.0), std::pair(8.3, 2.5));
    TwoLiquids fluid({{24, 32}, {0.8}, two_liquids, {0}});
    Colloid<2> disc = colloid_at<2>({10.2, 8.3}, 4);
    fluid.add_colloid(disc);
    fluid.initialize(1.0, {},
                     [](const Site<2>& s) { return std::tanh(4 - std::abs(s[1] - 8) / 2.0); });
    fluid.step(10);
    const double composition = total(fluid);
    disc.position[1] = y;
    disc.radius = radius;
    fluid.set_colloid(0, disc);
    CHECK_THAT(total(fluid), near(composition, 1e-11));
    fluid.step(50);
    CHECK_THAT(total(fluid), near(composition, 1e-11));
}

TEST_CASE("a moving disc disturbs a uniform composition as far as the manual says") {
    const auto [speed, mobility, bound] = GENERATE(
        std::tuple(0.003, 0.5, 0.035), std::tuple(0.03, 0.5, 0.15), std::tuple(0.03, 0.05, 0.25));
    TwoLiquids fluid({{32, 32}, {0.8}, {two_liquids.free_energy, mobility}, {0}});
    fluid.set_threads(1);
    Colloid<2> disc = colloid_at<2>({24.2, 10.3}, 5);
    disc.velocity = {0.6 * speed, 0.8 * speed};
    fluid.add_colloid(disc);
    fluid.initialize(1.0, disc.velocity, 1.0);
    double largest = 0;
    while (fluid.time() < 3000) {
        fluid.step(7);
        largest = std::max(largest, unevenness(fluid, fluid.composition(), 1));
    }
    CHECK(largest < bound);
    CHECK(largest > bound / 2);
}

TEST_CASE("a wall that is taken from under a colloid fills from the fluid alone") {
    TwoLiquids fluid({{24, 24}, {0.8}, two_liquids, {0}});
    const int floor = fluid.add_wall([](const Site<2>& s) { return s[1] < 3; });
    fluid.add_colloid(colloid_at<2>({10.2, 8.8}, 6));
    fluid.initialize(1.3, {}, 1.0);
    fluid.step(10);
    fluid.remove_wall(floor);
    CHECK(unevenness(fluid, fluid.composition(), 1) < 1e-12);
    CHECK(unevenness(fluid, fluid.density(), 1.3) < 1e-12);
}

TEST_CASE("a colloid in an interface brings a warning if kT is too low, and no other does") {
    const auto warns = [](double kT, double thickness) {
        TwoLiquids fluid({{24, 48}, {0.8}, two_liquids, {.kT = kT, .seed = 0}});
        fluid.set_threads(1);
        Colloid<2> disc = colloid_at<2>({10.2, 12.3}, 4, 10);
        disc.velocity = {0.02, 0};
        fluid.add_colloid(disc);
        fluid.initialize(1.0, {}, [=](const Site<2>& s) {
            return std::tanh((thickness / 2 - std::abs(s[1] - 24)) / 2);
        });
        detail::has_warned_of_trembling = false;
        fluid.step(100);
        return detail::has_warned_of_trembling.load();
    };
    CHECK(warns(2e-7, 24));
    CHECK_FALSE(warns(3e-7, 24));
    CHECK_FALSE(warns(0, 24));
    CHECK_FALSE(warns(2e-7, 100));
}
