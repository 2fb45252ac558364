// A solver of one dimension. Its few long calls release the interpreter's lock; the package holds
// one of its own for each solver.
#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <tuple>
#include <variant>
#include <vector>

#include <fluctlb/analysis/fluid_modes.hpp>
#include <fluctlb/analysis/layers.hpp>
#include <fluctlb/io/colloids.hpp>
#include <fluctlb/runtime/any_solver.hpp>

#include "casters.hpp"

namespace fluctlb::python {

using Unlocked = nb::call_guard<nb::gil_scoped_release>;

template <std::size_t D>
class SolverBinding {
    using Fluid = AnySolver<D>;
    using Vector = std::array<double, D>;
    using Numbers = std::variant<double, FieldArray<D>>;
    using Vectors = std::array<Numbers, D>;
    using Path = std::filesystem::path;
    using Class = nb::class_<Fluid>;
    using WallParts = std::tuple<Vector, double, Vector, Axial<D>, double, std::optional<double>>;
    using ReservoirParts = std::tuple<std::optional<double>, std::optional<Vector>>;
    using ColloidParts =
        std::tuple<Vector, double, double, Vector, Axial<D>, bool, double, Vector, Axial<D>>;

public:
    static void bind(nb::module_& module) {
        Class fluid(module, "Solver");
        bind_run(fluid);
        bind_boundaries(fluid);
        bind_bodies(fluid);
        bind_measurements(fluid);
        bind_files(fluid);
    }

private:
    static std::function<double(const Site<D>&)> at(const Fluid& fluid, const Numbers& numbers) {
        if (const double* constant = std::get_if<double>(&numbers)) {
            return [value = *constant](const Site<D>& /*site*/) { return value; };
        }
        const auto& array = std::get<FieldArray<D>>(numbers);
        const Site<D> size = fluid.options().size;
        if (array.size() != detail::volume(size)) {
            detail::refuse("an array has ", array.size(), " numbers, but the box has the size ",
                           size, ".");
        }
        return [data = array.data(), size](const Site<D>& site) {
            return data[detail::index_of(site, size)];
        };
    }

    static std::function<Vector(const Site<D>&)> at(const Fluid& fluid, const Vectors& vectors) {
        const auto parts = detail::array_of<D>([&](auto axis) { return at(fluid, vectors[axis]); });
        return [parts](const Site<D>& site) {
            return detail::array_of<D>([&](auto axis) { return parts[axis](site); });
        };
    }

    static auto region(const Fluid& fluid, const Numbers& mask) {
        return [value = at(fluid, mask)](const Site<D>& site) { return value(site) != 0; };
    }

    static Wall<D> wall_of(const WallParts& parts) {
        const auto& [velocity, angle, center, rate, slip, warmth] = parts;
        return {velocity, angle, {center, rate}, slip, warmth};
    }

    static Reservoir<D> reservoir_of(const ReservoirParts& parts) {
        const auto& [density, velocity] = parts;
        return velocity ? Reservoir<D>{density, *velocity} : Reservoir<D>{density};
    }

    static Colloid<D> colloid_of(const ColloidParts& parts) {
        return std::apply([](const auto&... part) { return Colloid<D>{part...}; }, parts);
    }

    static void bind_run(Class& fluid) {
        fluid.def("clone", &Fluid::clone)
            .def("options", [](const Fluid& f) { return f.options().named; })
            .def("set_options", &Fluid::set_options)
            .def("modes",
                 [](const Fluid& f) {
                     std::vector<std::string_view> names;
                     for (const Mode& mode : f.modes()) {
                         names.push_back(mode.name);
                     }
                     return names;
                 })
            .def("transports", &Fluid::transports)
            .def("initialize",
                 [](Fluid& f, const Numbers& density, const Vectors& velocity) {
                     f.initialize(at(f, density), at(f, velocity));
                 })
            .def("initialize",
                 [](Fluid& f, const Numbers& density, const Vectors& velocity,
                    const Numbers& third) {
                     f.initialize(at(f, density), at(f, velocity), at(f, third));
                 })
            .def("set_time", &Fluid::set_time)
            .def("thermalize", &Fluid::thermalize, Unlocked())
            .def("step", &Fluid::step, Unlocked())
            .def("time", &Fluid::time)
            .def("set_threads", &Fluid::set_threads)
            .def("threads", &Fluid::threads)
            .def("predict_equilibration", &Fluid::predict_equilibration, Unlocked())
            .def("equilibration_spectrum", &Fluid::equilibration_spectrum);
    }

    static void bind_boundaries(Class& fluid) {
        fluid
            .def("add_wall",
                 [](Fluid& f, const Numbers& mask, const WallParts& wall) {
                     return f.add_wall(region(f, mask), wall_of(wall));
                 })
            .def("set_wall",
                 [](Fluid& f, int n, const WallParts& wall) { f.set_wall(n, wall_of(wall)); })
            .def("remove_wall", &Fluid::remove_wall)
            .def("walls", &Fluid::walls)
            .def("wall_force", &Fluid::wall_force)
            .def("wall_torque", &Fluid::wall_torque)
            .def("add_reservoir",
                 [](Fluid& f, const Numbers& mask, const ReservoirParts& held) {
                     return f.add_reservoir(region(f, mask), reservoir_of(held));
                 })
            .def("set_reservoir",
                 [](Fluid& f, int n, const ReservoirParts& held) {
                     f.set_reservoir(n, reservoir_of(held));
                 })
            .def("remove_reservoir", &Fluid::remove_reservoir)
            .def("reservoirs", &Fluid::reservoirs)
            .def("mass_from_reservoir", &Fluid::mass_from_reservoir)
            .def("set_gravity", &Fluid::set_gravity)
            .def("gravity", &Fluid::gravity)
            .def("set_potential", [](Fluid& f, const Numbers& u) { f.set_potential(at(f, u)); })
            .def("set_uniform_force",
                 [](Fluid& f, const Vector& force) { f.set_body_force(force); })
            .def("set_body_force",
                 [](Fluid& f, const Vectors& force) { f.set_body_force(at(f, force)); })
            .def("set_shear_rate", &Fluid::set_shear_rate)
            .def("shear_rate", &Fluid::shear_rate)
            .def("shear_offset", &Fluid::shear_offset);
    }

    static void bind_bodies(Class& fluid) {
        using Flat = nb::ndarray<double, nb::c_contig, nb::device::cpu>;
        using Identities = nb::ndarray<std::int64_t, nb::c_contig, nb::device::cpu>;
        fluid
            .def("add_colloid",
                 [](Fluid& f, const ColloidParts& c) { return f.add_colloid(colloid_of(c)); })
            .def("set_colloid",
                 [](Fluid& f, int n, const ColloidParts& c) { f.set_colloid(n, colloid_of(c)); })
            .def("set_colloid_force", &Fluid::set_colloid_force)
            .def("colloids", &Fluid::colloids)
            .def("colloid",
                 [](const Fluid& f, int number) {
                     const Colloid<D> c = f.colloid(number);
                     return ColloidParts(c.position, c.radius, c.mass, c.velocity, c.spin, c.fixed,
                                         c.contact_angle_degrees, c.force, c.torque);
                 })
            .def("couple",
                 [](Fluid& f, double friction, int points, double dt, const Flat& positions,
                    const Flat& velocities, const Flat& masses, const Identities& ids) {
                     const auto all = [](const auto& array) {
                         return std::span(array.data(), array.size());
                     };
                     couple_particles(f, {friction, static_cast<Interpolation>(points), dt},
                                      all(positions), all(velocities), all(masses), all(ids));
                 });
    }

    static void bind_measurements(Class& fluid) {
        using Points = std::vector<Vector>;
        fluid.def("moment", [](const Fluid& f, int a) { return f.moment(a); })
            .def("moments", [](const Fluid& f) { return f.moments(); })
            .def("velocity", [](const Fluid& f, int axis) { return f.velocity(axis); })
            .def("flow",
                 [](const Fluid& f) {
                     auto [density, velocity] = f.flow();
                     std::vector<Field<D>> fields;
                     fields.push_back(std::move(density));
                     std::ranges::move(velocity, std::back_inserter(fields));
                     return fields;
                 })
            .def("composition", [](const Fluid& f) { return f.composition(); })
            .def("relative_temperature", [](const Fluid& f) { return f.relative_temperature(); })
            .def("stress", [](const Fluid& f, int a, int b) { return f.stress(a, b); })
            .def("solid", [](const Fluid& f) { return f.solid(); })
            .def("density_at", [](const Fluid& f, const Points& at) { return f.density_at(at); })
            .def("velocity_at", [](const Fluid& f, const Points& at) { return f.velocity_at(at); })
            .def("total_mass", &Fluid::total_mass)
            .def("total_momentum", &Fluid::total_momentum)
            .def("restored_mass", &Fluid::restored_mass)
            .def("total_energy", &Fluid::total_energy)
            .def("temperature", &Fluid::temperature)
            .def("layer_temperatures",
                 [](const Fluid& f, int axis) { return layer_temperatures(f, axis); })
            .def("structure_factor",
                 [](const Fluid& f, const FieldArray<D>& field) {
                     return structure_factor(f, field_of<D>(field));
                 })
            .def("wavevector_of",
                 [](const Fluid& f, const Site<D>& n) { return wavevector_of(f, n); });
    }

    static void bind_files(Class& fluid) {
        using Origin = std::array<double, 3>;
        fluid
            .def("save", [](const Fluid& f, const Path& path,
                            const Attachments& more) { save_checkpoint(f, path, more); })
            .def(
                "load", [](Fluid& f, const Path& path) { load_checkpoint(f, path); }, Unlocked())
            .def("write_vti", [](const Fluid& f, const Path& path, double h,
                                 const Origin& at) { write_vti(f, path, {h, at}); })
            .def("write_vtp", [](const Fluid& f, const Path& path, double h,
                                 const Origin& at) { write_vtp(f, path, {h, at}); })
            .def("write_frame", [](const Fluid& f, std::int64_t step, const Path& path, double h,
                                   const Origin& at) { write_frame(f, step, path, {h, at}); })
            .def("write_colloid_frame",
                 [](const Fluid& f, std::int64_t step, const Path& path, double h,
                    const Origin& at) { write_colloid_frame(f, step, path, {h, at}); });
    }
};

} // namespace fluctlb::python
