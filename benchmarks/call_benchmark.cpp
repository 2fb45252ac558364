// Calls other than the step, each timed in turns with a yardstick. The fastest turns count.
#include <cmath>
#include <cstdio>

#include <fluctlb/fluctlb.hpp>

#include "turns.hpp"

using namespace fluctlb;

namespace {

template <class Force>
void time_changes(const Force& force) {
    Solver<D2Q9, MRT, Force, FDBENoise> fluid(
        {.size = {128, 128}, .force = force, .noise = {.kT = 1e-7, .seed = 0}});
    fluid.set_threads(1);
    fluid.add_wall([](Site<2> site) { return site[1] == 0; }, {.velocity = {0.01, 0}});
    fluid.initialize(1.0);
    const auto percent = [&](const auto& change) {
        const auto with_change = [&] {
            change();
            fluid.step();
        };
        return 100 * (time_over(with_change, [&] { fluid.step(); }, 100, 20) - 1);
    };
    auto options = fluid.options();
    std::printf("%-16s %12.1f%%", Force::name.data(), percent([&] { fluid.set_options(options); }));
    std::printf("%10.1f%%", percent([&] { fluid.set_wall(0, {.velocity = {0.01, 0}}); }));
    std::printf("%10.1f%%", percent([&] {
                    options.noise.kT *= 1.00001;
                    fluid.set_options(options);
                }));
    std::printf(
        "%10.1f%%\n", percent([&] {
            fluid.set_wall(
                0, {.velocity = {0.01 * std::cos(0.01 * static_cast<double>(fluid.time())), 0}});
        }));
}

} // namespace

int main() try {
    std::puts("What a change in every step adds to it, at 128 x 128 with one wall\n"
              "                  same options  same wall     new kT  new speed");
    const Landau energy{1, 0.5, 0.1, 0.08};
    time_changes(NoForce{});
    time_changes(ReversibleForce{energy});
    time_changes(BalancedForce{energy});

    const Field<2> prime({1021, 1021});
    const Field<2> even({1024, 1024});
    std::printf(
        "structure_factor at 1021 x 1021 takes %.1f times as long as at 1024 x 1024\n",
        time_over([&] { structure_factor(prime); }, [&] { structure_factor(even); }, 10, 1));
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
