// Brownian colloids: their temperature, their diffusion and their structure.
#include <deque>

#include "support/catch.hpp"
#include "support/colloids.hpp"

using namespace fluctlb;
using test::colloid_at;
using test::colloids_of;
using test::distance;
using test::near;
using test::scatter;
using test::two_liquids;
using test::uniform;

namespace {

template <class Lattice, class Force = NoForce, class Real = double>
auto warm_cube(int side, double tau, double kT, const Force& force = {}) {
    Site<Lattice::dimension> size{};
    size.fill(side);
    Solver<Lattice, TRT, Force, FDBENoise, Real> fluid(
        {size, {tau}, force, {.kT = kT, .seed = 11}});
    fluid.set_threads(1);
    return fluid;
}

/// Checks translation and rotation to 1.5%, or to 4 standard errors in a short run. It takes
/// twice the steps if the errors need that, since each CPU rounds its way to another path.
void check_temperatures(auto& fluid, std::int64_t steps, double largest_error) {
    const double kT = fluid.options().noise.kT;
    const double frame = fluid.walls() > 0 ? 0 : 1 / fluid.total_mass();
    fluid.thermalize();
    std::array<TimeAverage, 2> averages;
    const auto is_rough = [&] {
        return std::max(averages[0].estimate().error, averages[1].estimate().error) >=
               largest_error;
    };
    for (std::int64_t end = steps; fluid.time() < end;) {
        fluid.step(2);
        std::array<double, 2> means{};
        for (const auto& c : colloids_of(fluid)) {
            const auto spin = detail::components(c.spin);
            means[0] += detail::dot(c.velocity, c.velocity) / (1 / c.mass - frame) /
                        static_cast<double>(c.velocity.size());
            means[1] +=
                detail::dot(spin, spin) * c.moment_of_inertia() / static_cast<double>(spin.size());
        }
        averages[0].add(means[0] / (kT * fluid.colloids()));
        averages[1].add(means[1] / (kT * fluid.colloids()));
        if (fluid.time() >= end && is_rough()) {
            end = 2 * steps;
        }
    }
    const auto first = fluid.colloid(0);
    WARN(first.velocity.size() << "D, radius " << first.radius << ", density "
                               << first.mass / first.volume() << ", tau "
                               << fluid.options().collision.tau << ": "
                               << averages[0].estimate().value << " +- "
                               << averages[0].estimate().error << " and "
                               << averages[1].estimate().value << " +- "
                               << averages[1].estimate().error);
    for (const TimeAverage& average : averages) {
        const auto [value, error] = average.estimate();
        CHECK(error < largest_error);
        CHECK_THAT(value, near(1, std::max(0.015, 4 * error)));
    }
}

template <class Lattice>
void check_one_colloid(double radius, double density, double tau, std::int64_t steps,
                       double largest_error) {
    auto fluid = warm_cube<Lattice>(
        Lattice::dimension == 2 ? (radius < 3 ? 16 : 24) : (radius < 3 ? 10 : 16), tau, 1e-4);
    fluid.add_colloid(colloid_at<Lattice::dimension>({0.3, 0.2}, radius, density));
    fluid.initialize(1.0);
    check_temperatures(fluid, steps, largest_error);
}

struct InterfaceCase {
    double radius;
    double kT;
    double degrees;
    std::int64_t steps;
    double bound; ///< beyond 3 standard errors
};

/// Checks the motion along the interface, that across it, and the rotation.
template <class Lattice>
void check_in_interface(const InterfaceCase& given) {
    constexpr std::size_t D = Lattice::dimension;
    auto fluid = test::in_interface<Lattice>({0.3}, given.radius, given.degrees, given.kT);
    Colloid<D> colloid = fluid.colloid(0);
    fluid.step(static_cast<std::int64_t>(2000 * given.radius));
    const double variance = given.kT / colloid.mass - given.kT / fluid.total_mass();
    std::array<TimeAverage, 3> averages;
    while (fluid.time() < given.steps) {
        fluid.step(5);
        colloid = fluid.colloid(0);
        averages[0].add(std::pow(colloid.velocity[0], 2) / variance);
        averages[1].add(std::pow(colloid.velocity[1], 2) / variance);
        averages[2].add(std::pow(detail::components(colloid.spin)[0], 2) *
                        colloid.moment_of_inertia() / given.kT);
    }
    for (const TimeAverage& average : averages) {
        const auto [value, error] = average.estimate();
        WARN(D << "D, radius " << given.radius << ", kT " << given.kT << ": " << value << " +- "
               << error);
        CHECK(error < 0.02);
        CHECK_THAT(value, near(1, given.bound + 3 * error));
    }
}

/// Counts pairs by their gap, in bins of a quarter of the radius.
template <std::size_t D>
struct PairCounts {
    std::array<TimeAverage, 10> bins;
    int overlaps = 0;

    void add(const std::vector<Colloid<D>>& all, const Site<D>& box) {
        std::array<double, 10> counts{};
        for (std::size_t a = 0; a < all.size(); ++a) {
            for (std::size_t b = 0; b < a; ++b) {
                const double bin =
                    4 * (distance(all[a].position, all[b].position, box) / all[a].radius - 2);
                overlaps += bin < 0 ? 1 : 0;
                if (0 <= bin && bin < 10) {
                    ++counts.at(static_cast<std::size_t>(bin));
                }
            }
        }
        for (std::size_t n = 0; n < counts.size(); ++n) {
            bins[n].add(counts[n]);
        }
    }
};

/// One try for each of the equal colloids, by Metropolis's rule, with the manual's repulsion.
template <std::size_t D>
void monte_carlo_sweep(std::vector<Colloid<D>>& all, const Site<D>& box, double kT,
                       std::mt19937_64& random) {
    const double radius = all[0].radius;
    const auto energy = [&](std::size_t own, const std::array<double, D>& at) {
        double sum = 0;
        for (std::size_t other = 0; other < all.size(); ++other) {
            const double gap = distance(at, all[other].position, box) - 2 * radius;
            const double depth = other == own ? 0 : std::max(0.01 * radius - gap, 0.0);
            sum += depth > 0.009 * radius ? 1e9 : 0.1 * (all[0].mass / 2) * depth * depth / 2;
        }
        return sum;
    };
    for (std::size_t n = 0; n < all.size(); ++n) {
        auto next = all[n].position;
        for (double& x : next) {
            x += uniform(random, -0.5, 0.5) * radius;
        }
        if (energy(n, next) - energy(n, all[n].position) < -kT * std::log(1 - uniform(random))) {
            all[n].position = next;
        }
    }
}

/// Each bin of the pair distribution is within 5%, and so many of its standard errors.
template <class Lattice>
void check_suspension(int side, int steps, double errors) {
    constexpr std::size_t D = Lattice::dimension;
    constexpr double kT = 5e-4;
    auto fluid = warm_cube<Lattice>(side, 0.55, kT);
    const Site<D> box = fluid.options().size;
    const double radius =
        std::pow(0.3 * std::pow(side, D) / 100 / colloid_at<D>({}, 1).volume(), 1.0 / D);
    scatter(fluid, 100, {radius, radius}, {1, 1}, 12);
    REQUIRE(fluid.colloids() == 100);

    PairCounts<D> expected;
    std::mt19937_64 random(13);
    auto sampled = colloids_of(fluid);
    for (int sweep = 0; sweep < steps / 16; ++sweep) {
        monte_carlo_sweep(sampled, box, kT, random);
        if (sweep % 4 == 0 && sweep >= 400) {
            expected.add(sampled, box);
        }
    }

    fluid.initialize(1.0);
    fluid.thermalize();
    const double mass = fluid.total_mass();
    PairCounts<D> measured;
    while (fluid.time() < steps) {
        fluid.step(100);
        if (fluid.time() > 5000) {
            measured.add(colloids_of(fluid), box);
        }
    }
    WARN("radius " << radius << ", mass " << fluid.total_mass() - mass << ", momentum "
                   << fluid.total_momentum()[0]);
    CHECK(measured.overlaps == 0);
    CHECK_THAT(fluid.total_mass(), near(mass, 1e-10));
    for (const double momentum : fluid.total_momentum()) {
        CHECK_THAT(momentum, near(0, 1e-11));
    }
    for (std::size_t bin = 0; bin < measured.bins.size(); ++bin) {
        const auto [value, error] = measured.bins[bin].estimate();
        const double wanted = expected.bins[bin].estimate().value;
        WARN("bin " << bin << ": " << value / wanted << " +- " << error / wanted);
        CHECK_THAT(value / wanted, near(1, 0.05 + errors * error / wanted));
    }
}

} // namespace

TEST_CASE("a disc has the fluid's temperature, at any density, size and viscosity", "[long]") {
    const double radius = GENERATE(2.3, 6.0);
    const double tau = GENERATE(0.6, 2.0);
    check_one_colloid<D2Q9>(radius, 0.5, tau, 300'000, 0.025);
    check_one_colloid<D2Q9>(radius, 10, tau, 500'000, 0.1);
}

TEST_CASE("a sphere has the fluid's temperature", "[long]") {
    check_one_colloid<D3Q19>(2.3, 0.5, 0.6, 60'000, 0.015);
    check_one_colloid<D3Q19>(2.3, 10, 2, 80'000, 0.015);
    check_one_colloid<D3Q19>(6, 0.5, 2, 30'000, 0.015);
}

TEST_CASE("the temperature holds to 1.5% at every corner of the range", "[.][slow-colloids]") {
    const double radius = GENERATE(2.3, 6.0);
    const double density = GENERATE(0.5, 10.0);
    const double tau = GENERATE(0.6, 2.0);
    const double slowness = density * radius / tau;
    check_one_colloid<D2Q9>(radius, density, tau, static_cast<std::int64_t>(4e5 + 2e5 * slowness),
                            0.01);
    check_one_colloid<D3Q19>(radius, density, tau, static_cast<std::int64_t>(1e5 + 3e4 * slowness),
                             0.0125);
}

TEST_CASE("colloids keep their temperature in a crowd between walls, and in a mixture", "[long]") {
    auto crowded = warm_cube<D2Q9, NoForce, float>(24, 1, 1e-4);
    crowded.add_wall([](const Site<2>& s) { return s[1] == 0; });
    scatter(crowded, 16, {2.3, 2.3}, {1, 1}, 14);
    crowded.initialize(1.0);
    check_temperatures(crowded, 30'000, 0.008);

    auto mixed = warm_cube<D2Q9>(16, 1, 1e-5, two_liquids);
    mixed.add_colloid(colloid_at<2>({0.3, 0.2}, 4));
    mixed.initialize(1.0, {}, 1.0);
    check_temperatures(mixed, 100'000, 0.02);
}

TEST_CASE("in an interface a disc has the fluid's temperature", "[long]") {
    check_in_interface<D2Q9>({4, 1e-6, 60, 250'000, 0.025});
}

TEST_CASE("in an interface the temperature holds down to a low kT", "[.][slow-colloids]") {
    check_in_interface<D2Q9>({4, 1e-4, 135, 1'000'000, 0.025});
    check_in_interface<D2Q9>({10, 1e-4, 60, 1'000'000, 0.025});
    check_in_interface<D2Q9>({10, 1e-6, 60, 1'000'000, 0.025});
    check_in_interface<D2Q9>({10, 1e-7, 60, 1'600'000, 0.05});
    check_in_interface<D3Q19>({4, 1e-6, 60, 200'000, 0.025});
}

TEST_CASE("a sphere's velocity forgets as it does a kick, and it diffuses as Einstein says",
          "[long]") {
    constexpr double kT = 5e-4;
    constexpr std::size_t lags = 60;
    auto fluid = warm_cube<D3Q19>(16, 2, kT);
    fluid.add_colloid(colloid_at<3>({0.3, 0.2, 0.6}, 4));
    fluid.initialize(1.0);
    fluid.thermalize();
    const double mass = fluid.colloid(0).mass;

    std::array<double, 16> kicked{};
    std::array<TimeAverage, 16> correlations;
    TimeAverage diffusion;
    double mobility = 0;
    constexpr int places = 50;
    std::deque<Colloid<3>> past;
    for (int place = 0; place < places; ++place) {
        for (int step = 0; step < 3000; ++step) {
            fluid.step();
            past.push_front(fluid.colloid(0));
            if (past.size() > lags) {
                for (std::size_t lag = 0; lag < correlations.size(); ++lag) {
                    correlations[lag].add(detail::dot(past[0].velocity, past[lag].velocity) * mass /
                                          (3 * kT));
                }
                const auto square = [&](std::size_t a, std::size_t b) {
                    return std::pow(distance(past[a].position, past[b].position, {16, 16, 16}), 2);
                };
                diffusion.add((square(0, lags) - square(lags / 4, 3 * lags / 4)) / (3 * lags));
                past.pop_back();
            }
        }
        // The response depends a little on the place in the cell, so it is taken along the path.
        auto cold = warm_cube<D3Q19>(16, 2, 0);
        Colloid<3> copy = colloid_at(past[0].position, 4);
        const auto axis = static_cast<std::size_t>(place % 3);
        copy.velocity[axis] = 1e-8;
        cold.add_colloid(copy);
        cold.initialize(1.0);
        for (std::size_t lag = 0; lag < 200; ++lag, cold.step()) {
            const double response =
                cold.colloid(0).velocity[axis] / 1e-8 - mass / cold.total_mass();
            mobility += (lag == 0 ? 0.5 : 1) * response / mass / places;
            if (lag < kicked.size()) {
                kicked[lag] += response / places;
            }
        }
    }
    double worst = 0;
    for (std::size_t lag = 0; lag < kicked.size(); ++lag) {
        const auto [value, error] = correlations[lag].estimate();
        worst = std::max(worst, std::abs(value - kicked[lag]) / error);
        CHECK(error < 0.006);
    }
    const auto [value, error] = diffusion.estimate();
    WARN("the correlation is " << worst << " errors off, and D is " << value / (kT * mobility)
                               << " +- " << error / (kT * mobility) << " of Einstein's");
    CHECK(worst < 4.5);
    CHECK(error < 0.035 * value);
    CHECK_THAT(value, near(kT * mobility, 4 * error));
}

TEST_CASE("100 discs conserve all, never overlap, and have the structure of Monte Carlo",
          "[long]") {
    check_suspension<D2Q9>(80, 100'000, 3);
}

TEST_CASE("100 spheres, and discs in a longer run, have that structure within 5%",
          "[.][slow-colloids]") {
    check_suspension<D3Q19>(32, 100'000, 0);
    check_suspension<D2Q9>(80, 500'000, 0);
}
