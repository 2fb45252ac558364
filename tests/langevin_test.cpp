// The continuous-time theory.
#include <numbers>
#include <random>

#include <fluctlb/fluctlb.hpp>

#include "support/catch.hpp"
#include "support/user_policies.hpp"

using namespace fluctlb;
using Matrix = Eigen::MatrixXcd;
using test::near;

namespace {

template <class L, class B = StandardBasis>
struct Case {
    using Lattice = L;
    using Theory = LangevinTheory<L, B>;
    using Space = detail::MomentSpace<L, B>;
};

using Hermite = Case<D2Q9, user::HermiteBasis>;

double difference(const Matrix& a, const Matrix& b) {
    return (a - b).cwiseAbs().maxCoeff();
}

LangevinTheory<D2Q9> soft_fluid(Interaction interaction = Interaction::force) {
    return LangevinTheory<D2Q9>({.density = 0.8,
                                 .kT = 1e-5,
                                 .rates = {0, 0, 0, 2, 4, 4, 3, 3, 3},
                                 .c2 = [](const auto& /*k*/) { return 0.09; },
                                 .interaction = interaction});
}

} // namespace

TEMPLATE_TEST_CASE("the theorem gives the closed forms of the noise", "", Case<D2Q9>, Case<D3Q15>,
                   Case<D3Q19>, Case<D3Q27>, Hermite) {
    using Theory = typename TestType::Theory;
    constexpr auto& modes = TestType::Space::modes;
    constexpr int Q = TestType::Lattice::size;
    std::mt19937 random(1);
    const auto between = [&](double low, double high) {
        return std::uniform_real_distribution<>(low, high)(random);
    };

    for (int trial = 0; trial < 60; ++trial) {
        const bool ideal = trial % 3 == 0;
        const bool swift = trial % 3 == 2;
        typename Theory::Wavevector k{};
        std::generate(k.begin(), k.end(), [&] { return between(-3, 3); });
        const auto c2 = [=, base = between(0.1, 0.3)](const auto& q) {
            return ideal ? cs2 : base + 0.003 * detail::dot(q, q);
        };
        typename Theory::Options options{.density = between(0.5, 1.5),
                                         .kT = between(0.05, 0.1),
                                         .c2 = c2,
                                         .interaction =
                                             swift ? Interaction::equilibrium : Interaction::force};
        std::generate(options.rates.begin(), options.rates.end(),
                      [&] { return swift ? between(1, 2) : between(0.1, 10); });

        Matrix expected = Matrix::Zero(Q, Q);
        for (std::size_t a = TestType::Space::first_stress; a < Q; ++a) {
            for (std::size_t b = TestType::Space::first_stress; b < Q; ++b) {
                const double shared =
                    swift ? (1 - c2(k) / cs2) * modes[a].at_rest * modes[b].at_rest : 0;
                expected(modes[a].index, modes[b].index) = options.density * options.kT / cs2 *
                                                           ((a == b ? modes[a].norm : 0) + shared) *
                                                           (options.rates[a] + options.rates[b]);
            }
        }
        CAPTURE(trial);
        CHECK(difference(Theory(options).noise(k), expected) < 1e-12);
    }
}

TEMPLATE_TEST_CASE("the projectors are the Hermite ones and complete", "", Case<D2Q9>, Case<D3Q19>,
                   Hermite) {
    using Lattice = typename TestType::Lattice;
    typename TestType::Theory::Options options{.kT = 1};
    options.rates.fill(1);
    const typename TestType::Theory theory(options);
    Matrix hydrodynamic(Lattice::size, Lattice::size);
    Matrix transport = hydrodynamic;
    for (int entry = 0; entry < Lattice::size * Lattice::size; ++entry) {
        const auto i = static_cast<std::size_t>(entry % Lattice::size);
        const auto& ci = Lattice::velocities[i];
        const auto& cj = Lattice::velocities[static_cast<std::size_t>(entry / Lattice::size)];
        const auto dot = [](const auto& a, const auto& b) {
            return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
        };
        const double QQ = std::pow(dot(ci, cj), 2) - cs2 * (dot(ci, ci) + dot(cj, cj)) +
                          Lattice::dimension * cs2 * cs2;
        hydrodynamic(entry) = Lattice::weights[i] * (1 + dot(ci, cj) / cs2);
        transport(entry) = Lattice::weights[i] * QQ / (2 * cs2 * cs2);
    }
    CHECK(difference(theory.hydrodynamic_projector(), hydrodynamic) < 1e-14);
    CHECK(difference(theory.transport_projector(), transport) < 1e-14);
    CHECK(difference(theory.ghost_projector(), Matrix::Identity(Lattice::size, Lattice::size) -
                                                   hydrodynamic - transport) < 1e-14);
}

TEST_CASE("the advection matrix is that of the paper's appendix") {
    const double x = 0.37;
    const double y = -1.21;
    // clang-format off
    const Eigen::MatrixXd printed{
        {0,     x,         y,          0,     0,      0,     0,      0,     0},
        {x / 3, 0,         0,          x / 6, x / 2,  y,     0,      0,     0},
        {y / 3, 0,         0,          y / 6, -y / 2, x,     0,      0,     0},
        {0,     2 * x,     2 * y,      0,     0,      0,     x,      y,     0},
        {0,     2 * x / 3, -2 * y / 3, 0,     0,      0,     -x / 3, y / 3, 0},
        {0,     y / 3,     x / 3,      0,     0,      0,     y / 3,  x / 3, 0},
        {0,     0,         0,          x / 6, -x / 2, 2 * y, 0,      0,     x / 6},
        {0,     0,         0,          y / 6, y / 2,  2 * x, 0,      0,     y / 6},
        {0,     0,         0,          0,     0,      0,     4 * x,  4 * y, 0}};
    // clang-format on
    CHECK(difference(soft_fluid().advection({x, y}), std::complex(0.0, -1.0) * printed) < 1e-14);
}

TEST_CASE("long waves obey the Navier-Stokes equations") {
    const std::array k{0.006, 0.008};
    for (const Interaction interaction : {Interaction::force, Interaction::equilibrium}) {
        const auto modes = soft_fluid(interaction).dispersion(k);
        const double shear = cs2 / 4;
        const double bulk = (interaction == Interaction::force ? cs2 : 2 * cs2 - 0.09) / 2;
        CHECK_THAT(modes[0].damping / 1e-4, near(shear, 1e-4));
        CHECK_THAT(modes[0].frequency, near(0, 1e-12));
        CHECK_THAT(modes[1].damping / 1e-4, near((shear + bulk) / 2, 1e-4));
        CHECK_THAT(std::abs(modes[1].frequency) / 0.01, near(0.3, 1e-4));
        CHECK_THAT(modes[1].frequency + modes[2].frequency, near(0, 1e-12));
        CHECK(modes[3].damping > 1.9);
    }
}

TEST_CASE("the dynamic structure factor is the transform of the time correlation") {
    const auto theory = soft_fluid(Interaction::equilibrium);
    const std::array k{0.7, 0.3};
    const double S = 0.8e-5 / 0.09;
    CHECK(difference(theory.correlation(k, 0), theory.covariance(k)) < 1e-18);
    CHECK(difference(theory.correlation(k, -3), theory.correlation(k, 3).adjoint()) < 1e-18);
    for (const double t : {0.0, 5.0, 20.0}) {
        double integral = 0;
        constexpr double spacing = 0.01;
        for (int n = -2000; n <= 2000; ++n) {
            integral += theory.dynamic_structure_factor(k, n * spacing) *
                        std::cos(n * spacing * t) * spacing;
        }
        CHECK_THAT(integral / (2 * std::numbers::pi * S),
                   near(theory.correlation(k, t)(0, 0).real() / S, 1e-4));
    }
}

TEST_CASE("the theory of a solver gives the time correlations that it runs with", "[long]") {
    Solver<D2Q9, MRT, ReversibleForce, FDBENoise> fluid(
        {{32, 1}, {0.8, 1.2, 1}, {Landau{1, 0.5, 0.14, 0.08}}, {1e-7, 1}});
    fluid.initialize(1.0);
    const auto theory = langevin_theory(fluid);
    const std::array k{2 * std::numbers::pi / 32, 0.0};
    fluid.step(3000);

    constexpr std::size_t interval = 10;
    std::array<std::vector<std::complex<double>>, 3> series;
    detail::Fourier<2> fourier({32, 1});
    for (int sample = 0; sample < 400'000; ++sample) {
        fluid.step(interval);
        const auto moments = fluid.moments();
        for (std::size_t a = 0; a < series.size(); ++a) {
            series[a].push_back(detail::fluctuation_modes(moments[a], fourier)[1]);
        }
    }
    for (const int a : {0, 1, 2}) {
        for (const std::size_t lag : {2U, 6U, 12U, 30U}) {
            const auto& m = series[static_cast<std::size_t>(a)];
            const double variance = theory.covariance(k)(a, a).real();
            TimeAverage measured;
            for (std::size_t t = lag; t < m.size(); ++t) {
                measured.add((m[t] * std::conj(m[t - lag])).real() / (32 * variance));
            }
            // The lattice departs from continuous time at order k^2.
            const double expected =
                theory.correlation(k, static_cast<double>(lag * interval))(a, a).real() / variance;
            CAPTURE(a, lag);
            CHECK(measured.estimate().error < 0.015);
            CHECK_THAT(measured.estimate().value,
                       near(expected, 4 * measured.estimate().error + k[0] * k[0] / 4));
        }
    }
}

TEST_CASE("the theory refuses what has no equilibrium") {
    using Theory = LangevinTheory<D2Q9>;
    const auto swift = [](double c2, double bulk_rate) {
        return Theory({1,
                       1e-7,
                       {0, 0, 0, bulk_rate, 1, 1, 1, 1, 1},
                       [=](const auto& /*k*/) { return c2; },
                       Interaction::equilibrium});
    };
    const std::array k{0.1, 0.2};
    CHECK(swift(0.59, 1).noise_is_covariance(k));
    CHECK_FALSE(swift(0.61, 1).noise_is_covariance(k));
    test::check_refused<NoCovarianceError>([&] { return swift(0.05, 100).noise(k); },
                                           {"not a covariance", "rates"});
    test::check_refused([&] { return swift(-0.01, 1).covariance(k); }, {"c2 is -0.01", "spinodal"});
    test::check_refused([&] { return swift(0.1, 0); }, {"rate of e is 0"});
}
