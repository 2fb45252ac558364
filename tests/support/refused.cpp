// With POLICIES defined on the command line, a solver that must not compile.
#include <random>

#include <fluctlb/collision/mrt.hpp>
#include <fluctlb/collision/swift_mrt.hpp>
#include <fluctlb/force/reversible.hpp>
#include <fluctlb/noise/fdbe_noise.hpp>
#include <fluctlb/noise/spectral_noise.hpp>
#include <fluctlb/solver.hpp>

using namespace fluctlb;

struct NoRates {};

struct ScalarRates {
    [[nodiscard]] static double relaxation_time(const Mode& /*mode*/, double rho) { return rho; }
};

struct NoCurvature {
    double kappa = 0;
    [[nodiscard]] static auto energy(const auto& rho) { return rho * rho; }
    [[nodiscard]] static auto potential(const auto& rho) { return 2 * rho; }
};

struct ScalarEnergy : NoCurvature {
    [[nodiscard]] static double curvature(double /*rho*/) { return 2; }
};

struct NoRadius {
    [[nodiscard]] static auto force_density(const auto& site) { return site.density().gradient(); }
};

struct MutableStages : NoRadius {
    static constexpr int radius = 1;
    void stages(auto& /*plan*/) {}
};

struct CarriesBlindly : NoForce {
    static constexpr Carried carried{Slot<0>{}};
};

struct LateKicks : FDBENoise {
    static bool kicks(const Mode& /*mode*/) { return true; }
};

using BareDistribution = BasicFDBENoise<std::normal_distribution<>>;

#ifdef POLICIES
int main() {
    Solver<POLICIES> fluid({});
    fluid.initialize(1.0);
    fluid.step();
}
#endif
