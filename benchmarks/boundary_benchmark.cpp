// What each boundary and outside field costs a channel, in turns with a plain one.
#include <algorithm>
#include <cmath>
#include <cstdio>
#include <functional>
#include <utility>
#include <vector>

#include <fluctlb/fluctlb.hpp>

#include "turns.hpp"

using namespace fluctlb;

namespace {

template <class Fluid>
using Features = std::vector<std::pair<const char*, std::function<void(Fluid&)>>>;

/// The channel's walls are number 0, and lie across y. It runs `along` x or z.
template <class Fluid, std::size_t D = Fluid::Lattice::dimension>
Features<Fluid> features(int length, std::size_t along) {
    const auto slip = [](Fluid& fluid) { fluid.set_wall(0, {.slip_length = 5}); };
    const auto turn = [=](Fluid& fluid) {
        Rotation<D> rotation{};
        rotation.center.fill(length / 2.0);
        const double radius = length / 16.0;
        if constexpr (D == 2) {
            rotation.rate = 0.01 / radius;
        } else {
            rotation.rate = {0, 0, 0.01 / radius};
        }
        const auto is_ball = [&](const Site<D>& site) {
            const auto from_center = [&](std::size_t axis) { return site[axis] - length / 2.0; };
            return std::hypot(from_center(0), from_center(1), D > 2 ? from_center(D - 1) : 0) <
                   radius;
        };
        fluid.add_wall(is_ball, {.rotation = rotation});
    };
    const auto hold_ends = [=](Fluid& fluid) {
        fluid.add_reservoir([=](const Site<D>& site) { return site[along] == 0; },
                            {.density = 1.0001});
        fluid.add_reservoir([=](const Site<D>& site) { return site[along] == length - 1; },
                            {.density = 1});
    };
    const auto pull = [=](Fluid& fluid) {
        typename Fluid::Vector gravity{};
        gravity[along] = 1e-9;
        fluid.set_gravity(gravity);
    };
    const auto attract = [](Fluid& fluid) {
        fluid.set_potential([](const Site<D>& site) { return -1e-3 / std::pow(site[1] + 1, 3); });
    };
    return {{"slip", slip},
            {"turning", turn},
            {"reservoirs", hold_ends},
            {"g across", [](Fluid& fluid) { fluid.set_gravity({0, -1e-9}); }},
            {"g along", pull},
            {"potential", attract}};
}

template <class Lattice, class Force>
void time_channels(const Force& force, int length, std::size_t along = 0) {
    using Fluid = Solver<Lattice, TRT, Force, FDBENoise>;
    Site<Lattice::dimension> size{};
    size.fill(length);
    const auto channel = [&](const auto& add_feature) {
        Fluid fluid({.size = size, .force = force, .noise = {.kT = 1e-7, .seed = 0}});
        fluid.set_threads(1);
        fluid.add_wall([=](const auto& site) { return site[1] == 0 || site[1] == length - 1; });
        add_feature(fluid);
        fluid.initialize(1.0);
        return fluid;
    };
    Fluid plain = channel([](Fluid& /*fluid*/) {});
    const int steps = 2 * std::max(1, 100'000 / static_cast<int>(detail::volume(size)));
    std::printf("%-16s %-6s %4d along %c", Force::name.data(), Lattice::name.data(), length,
                "xyz"[along]);
    for (const auto& feature : features<Fluid>(length, along)) {
        Fluid own = channel(feature.second);
        const double ratio =
            time_over([&] { own.step(); }, [&] { plain.step(); }, steps > 2 ? 150 : 16, steps);
        std::printf("%10.0f%%", 100 / ratio);
    }
    std::puts("");
    std::fflush(stdout);
}

template <class Force>
void time_boxes(const Force& force) {
    time_channels<D2Q9>(force, 128);
    time_channels<D2Q9>(force, 1024);
    time_channels<D3Q19>(force, 128);
    time_channels<D3Q19>(force, 128, 2);
}

} // namespace

int main() try {
    std::printf("Speed over a plain channel's, on one core\n%36s", "");
    for (const auto& feature : features<Solver<D2Q9, TRT, NoForce, FDBENoise>>(1, 0)) {
        std::printf("%11s", feature.first);
    }
    std::puts("");
    const Landau energy{1, 0.5, 0.14, 0.03};
    time_boxes(NoForce{});
    time_boxes(ReversibleForce{energy});
    time_boxes(BalancedForce{energy});
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
