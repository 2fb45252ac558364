// The ideal gas out of cache, in turns with a box of the same width that fits a core's own cache.
#include <cstdio>

#include "turns.hpp"
#include "variant_of.hpp"

using namespace fluctlb;

namespace {

constexpr int steps = 24;

/// The speed of a site in one box over that in another.
double speed_over(const Run& own, const Run& other) {
    const auto repeats = static_cast<int>(std::max<std::size_t>(own.sites / other.sites, 1));
    const double time = time_over([&] { own.step(steps); },
                                  [&] { other.step(std::int64_t{steps} * repeats); }, 3, 1);
    return static_cast<double>(own.sites) / static_cast<double>(other.sites) / repeats / time;
}

template <class Lattice>
void time_boxes(const Site<Lattice::dimension>& small, const Site<Lattice::dimension>& large) {
    using Gas = Solver<Lattice, MRT, NoForce, FDBENoise>;
    std::printf("%-6s", Lattice::name.data());
    for (const int threads : {1, 2}) {
        auto cached = small;
        cached.back() *= threads;
        std::printf("%12.2f", speed_over(make_box<Gas>(large, threads, {}),
                                         make_box<Gas>(cached, threads, {})));
    }
    std::puts("");
}

} // namespace

int main() try {
    std::puts("Speed at 2048^2 and 128^3 over that in cache\n        one thread         two");
    time_boxes<D2Q9>({2048, 4}, {2048, 2048});
    time_boxes<D3Q19>({128, 6, 6}, {128, 128, 128});

    using Gas = Solver<D3Q19, MRT, NoForce, FDBENoise>;
    const Run tenfold = make_fluid<Gas>(276, 1);
    std::printf("Speed at 276^3 over that at 128^3: %.2f, with %.0f bytes a site\n",
                speed_over(tenfold, make_fluid<Gas>(128, 1)),
                tenfold.bytes / static_cast<double>(tenfold.sites));
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
