// A mixture and a thermal fluid, in turns with the reversible force.
#include <cstdio>

#include "turns.hpp"
#include "variant_of.hpp"

using namespace fluctlb;

namespace {

template <class Lattice, class Force>
Run start(int length) {
    return make_fluid<Solver<Lattice, MRT, Force, FDBENoise>>(length, 1);
}

template <class Lattice>
void time_box(int length) {
    const Run reversible = start<Lattice, ReversibleForce>(length);
    const int steps = std::max(2, 400'000 / static_cast<int>(reversible.sites));
    const auto show = [&](const Run& own) {
        const double ratio =
            time_over([&] { own.step(1); }, [&] { reversible.step(1); }, steps > 2 ? 40 : 6, steps);
        std::printf("%10.2f %7.0f", 1 / ratio, own.bytes / static_cast<double>(own.sites));
    };
    std::printf("%-6s %4d", Lattice::name.data(), length);
    show(start<Lattice, MixtureForce>(length));
    show(start<Lattice, ThermalForce>(length));
    std::puts("");
    std::fflush(stdout);
}

} // namespace

int main() try {
    std::puts("Speed over ReversibleForce's on one core, and bytes a site. It takes 7 GB.\n"
              "              mixture   bytes   thermal   bytes");
    for (const int length : {128, 2048}) {
        time_box<D2Q9>(length);
    }
    for (const int length : {32, 128, 256}) {
        time_box<D3Q19>(length);
    }
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
