// What a benchmark needs of a solver, with its policies hidden.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

/// A box that is ready to be timed.
struct Run {
    std::size_t sites = 0;
    double bytes = 0; ///< on the heap; NaN for a small box
    std::function<void(std::int64_t)> step;
    std::function<double()> temperature;
};

/// Makes a square or a cube.
using MakeRun = Run (*)(int length, int threads);

struct Variant {
    std::string name; ///< lattice/collision/force/noise/variate/precision, and any surroundings
    int dimension;
    MakeRun make;
    /// The yardsticks, on the same lattice and in the same precision.
    MakeRun make_ideal_gas;
    MakeRun make_limit;
    MakeRun make_prefetching_limit;
    /// The same policies in an open, periodic box. Null if that is what `make` makes.
    MakeRun make_periodic = nullptr;
};

inline constexpr double benchmark_kT = 1e-7;

std::vector<Variant> variants_2d();
std::vector<Variant> variants_3d();

inline std::vector<Variant> all_variants() {
    std::vector<Variant> all = variants_2d();
    for (const Variant& variant : variants_3d()) {
        all.push_back(variant);
    }
    return all;
}
