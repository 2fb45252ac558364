// docs/tutorial.md as one program. It fails if a result disagrees with theory.
#include <cmath>
#include <cstdio>
#include <filesystem>

#include <fluctlb/fluctlb.hpp>

using namespace fluctlb;
using Fluid = Solver<D2Q9, MRT, BalancedForce, FDBENoise>;

namespace {

constexpr double kT = 1e-7;

Fluid make_fluid(const Landau& energy) {
    return Fluid({
        .size = {64, 48},
        .collision = {.tau_shear = 1.0, .tau_bulk = 1.0, .tau_ghost = 1.0},
        .force = {.free_energy = energy},
        .noise = {.kT = kT, .seed = 1},
    });
}

bool bulk_has_the_set_temperature(const Landau& energy) {
    Fluid fluid = make_fluid(energy);
    fluid.initialize(energy.liquid);
    const Prediction prediction = predict_equilibration(fluid);
    std::printf("worst mode, predicted: %.4f\n", prediction.worst().ratio);

    fluid.step(std::llround(5 * prediction.slowest_relaxation_time()));
    EquilibrationSpectrum spectrum(fluid);
    run(fluid, 20'000, {every(20, [&] { spectrum.sample(fluid); })});
    const Bin shortest = spectrum.by_shell(0, 1.0).back();
    std::printf("density at |k| = %.1f: %.3f +- %.3f\n", shortest.position, shortest.ratio,
                shortest.error);

    return std::abs(prediction.worst().ratio - 1) < 0.0053 &&
           std::abs(shortest.ratio - 1) < 4 * shortest.error;
}

bool waves_show_the_tension(Fluid& fluid, const FlatInterface& profile) {
    fluid.initialize(slab<2>({64, 48}, profile, {.axis = 1, .center = 24, .thickness = 24}));
    const double worst = predict_layers(fluid, 1, {{4}, {16}}).worst().ratio;
    std::printf("worst layer, predicted: %.4f\n", worst);
    fluid.step(5000);

    CapillarySpectrum<D2Q9> waves({.size = {64}, .kT = kT, .tension = profile.tension()});
    run(fluid, 40'000,
        {every(40, [&] { waves.sample(interface_heights(fluid.density(), profile, 1)); })});
    const auto [tension, error] = waves.tension(0.5, 2.0);
    std::printf("tension: %.5f +- %.5f\n", tension, error);

    return std::abs(worst - 1) < 0.0002 &&
           std::abs(tension - profile.tension()) < 4 * error + 0.01 * profile.tension();
}

bool resumes_with_the_same_bits(Fluid& fluid, const std::filesystem::path& folder) {
    write_vti(fluid, folder / "slab.vti");
    write_npy(fluid.density(), folder / "density.npy");
    save_checkpoint(fluid, folder / "slab.checkpoint");

    Fluid resumed = load_checkpoint<Fluid>(folder / "slab.checkpoint");
    resumed.step(100);
    fluid.step(100);
    return resumed.density() == fluid.density();
}

} // namespace

int main() try {
    const std::filesystem::path folder = "results/tutorial";
    std::filesystem::create_directories(folder);

    const Landau energy =
        Landau::from_interface({.liquid = 1, .vapor = 0.5, .tension = 0.003, .width = 5});
    Fluid fluid = make_fluid(energy);
    const bool agrees = bulk_has_the_set_temperature(energy) &&
                        waves_show_the_tension(fluid, FlatInterface(energy)) &&
                        resumes_with_the_same_bits(fluid, folder);
    std::puts(agrees ? "All agrees with theory." : "That disagrees with theory.");
    return agrees ? 0 : 1;
} catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
}
