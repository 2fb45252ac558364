// Run by check.py: writes files for other programs to read, and copies the .npy files that they
// wrote.
#include <cstdio>
#include <filesystem>
#include <locale>

#include <fluctlb/analysis/waves.hpp>
#include <fluctlb/collision/mrt.hpp>
#include <fluctlb/core/field_parts.hpp>
#include <fluctlb/io/checkpoint.hpp>
#include <fluctlb/io/colloids.hpp>
#include <fluctlb/io/csv.hpp>
#include <fluctlb/io/npy.hpp>
#include <fluctlb/io/vtk_series.hpp>
#include <fluctlb/lattice/d3q15.hpp>

namespace {

using namespace fluctlb;
namespace fs = std::filesystem;

const std::string odd_name = "é & <b> \"x\" 'y'";

template <class Lattice>
void write_files(const fs::path& folder, const Site<Lattice::dimension>& size) {
    constexpr std::size_t D = Lattice::dimension;
    using Fluid = Solver<Lattice, MRT, NoForce, FDBENoise>;
    Fluid fluid({.size = size, .collision = {0.75}, .noise = {0}});
    const auto number = [](const Site<D>& s) {
        return s[0] + 10 * s[1] + (D == 3 ? 100 * s[D - 1] : 0);
    };
    fluid.initialize(2.0);
    write_vti(fluid, folder / "start.vti");
    fluid.initialize(
        [&](const Site<D>& s) { return 1 + 1e-3 * number(s); },
        [&](const Site<D>& s) { return typename Fluid::Vector{1e-4 * number(s), -0.01}; });
    write_vti(fluid, folder / "start.vti");
    write_npy(fluid.density(), folder / (odd_name + ".npy"));
    write_npy(slice(fluid.density(), 0, 2), folder / "slice.npy");
    write_csv(fluid.density(), folder / "density.csv");
    Site<D> corner{};
    corner.fill(1);
    const Field<D> box = crop(fluid.density(), corner, detail::scaled(corner, 2));
    write_vti<D>({{odd_name, box}, {"pair", {box, box}}}, folder / "box.vti", {0.5, {1.5, 2, 0}});

    // It resumes from step 1, after it had reached step 3.
    const fs::path series = folder / (odd_name + ".pvd");
    for (int step = 0; step < 4; ++step, fluid.step()) {
        write_frame(fluid, fluid.time(), series);
        if (step == 1) {
            save_checkpoint(fluid, folder / "run.checkpoint");
        }
    }
    fluid = load_checkpoint<Fluid>(folder / "run.checkpoint");
    fluid.step();
    write_frame(fluid, fluid.time(), series);
    write_npy(fluid.density(), folder / "last.npy");
    write_csv(std::vector<Bin>{{0.5, 1.25, 1e-3, 1200}}, folder / "bins.csv");

    fluid.add_wall([](const Site<D>& s) { return s[1] == 2; }, {.velocity = {0.02}});
    write_vti(fluid, folder / "walled.vti");
}

void write_colloids(const fs::path& folder) {
    Solver<D2Q9, MRT, NoForce, FDBENoise> fluid({.size = {12, 8}, .noise = {0}});
    fluid.add_colloid({.position = {-2, 3}, .radius = 1.5, .mass = 1, .velocity = {0.01, 0.02}});
    fluid.add_colloid({.position = {4.5, 3}, .radius = 2, .mass = 1, .spin = 0.03});
    write_colloid_frame(fluid, 7, folder / "colloids.pvd", {0.5, {1, 0, 0}});
}

template <std::size_t D>
void copy_arrays(const fs::path& folder) {
    for (const auto& file : fs::directory_iterator(folder / "given")) {
        write_npy(read_npy<D>(file), folder / "copied" / file.path().filename());
    }
}

} // namespace

int main(int /*argc*/, char** argv) {
    std::locale::global(std::locale(""));
    std::printf("%.1f\n", 0.5);
    const fs::path folder = argv[1];
    write_files<D2Q9>(folder / "2", {5, 3});
    write_files<D3Q19>(folder / "3", {5, 3, 2});
    write_colloids(folder);
    copy_arrays<2>(folder / "2");
    copy_arrays<3>(folder / "3");
}
