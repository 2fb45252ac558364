// The models that hold an interface, behind one type so that the examples share their kernels.
// Your own program would use a Solver directly: these are its own calls.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <type_traits>

#include <fluctlb/io/checkpoint.hpp>
#include <fluctlb/lattice/d2q9.hpp>
#include <fluctlb/lattice/d3q19.hpp>
#include <fluctlb/thermo/landau.hpp>

#include "settings.hpp"

namespace example {

template <std::size_t D>
using LatticeOf = std::conditional_t<D == 2, fluctlb::D2Q9, fluctlb::D3Q19>;

template <std::size_t D>
class TwoPhaseFluid {
public:
    using Vector = std::array<double, D>;
    using Region = std::function<bool(const fluctlb::Site<D>&)>;

    virtual ~TwoPhaseFluid() = default;
    virtual void initialize(const fluctlb::Field<D>& density, const Vector& velocity) = 0;
    virtual void add_wall(const Region& region, const fluctlb::Wall<D>& wall) = 0;
    virtual void set_body_force(const std::function<Vector(const fluctlb::Site<D>&)>& force) = 0;
    virtual void set_free_energy(const fluctlb::Landau& energy) = 0;
    virtual void thermalize() = 0;
    virtual void step() = 0;
    [[nodiscard]] virtual std::int64_t time() const = 0;
    [[nodiscard]] virtual fluctlb::Field<D> moment(int a) const = 0;
    [[nodiscard]] fluctlb::Field<D> density() const { return moment(0); }
    [[nodiscard]] virtual fluctlb::Field<D> velocity(int axis) const = 0;
    [[nodiscard]] virtual Vector total_momentum() const = 0;
    virtual void save(const std::filesystem::path& path,
                      const fluctlb::Attachments& more) const = 0;
    virtual void load(const std::filesystem::path& path) = 0;

    friend void save_checkpoint(const TwoPhaseFluid& fluid, const std::filesystem::path& path,
                                const fluctlb::Attachments& more) {
        fluid.save(path, more);
    }
    friend void load_checkpoint(TwoPhaseFluid& fluid, const std::filesystem::path& path) {
        fluid.load(path);
    }
};

inline fluctlb::Landau free_energy_of(const Settings& settings) {
    return {.liquid = 1, .vapor = settings.vapor, .beta = settings.beta, .kappa = settings.kappa};
}

/// Defined for each dimension and precision in a file of its own.
template <std::size_t D, class Real>
std::unique_ptr<TwoPhaseFluid<D>> make_two_phase_fluid_in(const std::string& model,
                                                          const Settings& settings);

template <std::size_t D>
std::unique_ptr<TwoPhaseFluid<D>> make_two_phase_fluid(const std::string& model,
                                                       const Settings& settings) {
    if constexpr (D == 2) {
        if (settings.single_precision) {
            return make_two_phase_fluid_in<D, float>(model, settings);
        }
    } else if (settings.single_precision) {
        throw std::invalid_argument(
            "--float is built into this example for 2D only. Leave it out.");
    }
    return make_two_phase_fluid_in<D, double>(model, settings);
}

} // namespace example
