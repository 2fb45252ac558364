// All that needs no solver: policies, units, shapes, and the analysis of fields.
#include <fluctlb/analysis/interface_heights.hpp>
#include <fluctlb/analysis/layers.hpp>
#include <fluctlb/analysis/sessile_drop.hpp>
#include <fluctlb/analysis/tension.hpp>
#include <fluctlb/initial/shapes.hpp>
#include <fluctlb/thermo/units.hpp>

#include "policies.hpp"

namespace fluctlb::python {
namespace {

template <class Accumulator>
nb::class_<Accumulator> bind_accumulator(nb::module_& module, const char* name) {
    return nb::class_<Accumulator>(module, name)
        .def("clone", [](const Accumulator& self) { return self; })
        .def(
            "attached_as",
            [](Accumulator& self, const std::string& key) { return Attachment(key, self); },
            nb::keep_alive<0, 1>());
}

template <class Lattice>
void bind_capillary_spectrum(nb::module_& core) {
    using Spectrum = CapillarySpectrum<Lattice>;
    constexpr std::size_t D = Lattice::dimension - 1;
    static const std::string name = "CapillarySpectrum" + std::string(Lattice::name);
    bind_accumulator<Spectrum>(core, name.c_str())
        .def("__init__", [](Spectrum* self, const Site<D>& size, double kT, double tension,
                            double length) { new (self) Spectrum({size, kT, tension, length}); })
        .def("sample",
             [](Spectrum& self, const std::vector<FieldArray<D>>& arrays) {
                 std::vector<Field<D>> heights;
                 std::ranges::transform(arrays, std::back_inserter(heights), field_of<D>);
                 self.sample(heights);
             })
        .def("samples", &Spectrum::samples)
        .def("modes", &Spectrum::modes)
        .def("by_band", &Spectrum::by_band)
        .def("tension", &Spectrum::tension);
}

template <std::size_t D>
void bind_fields(nb::module_ module) {
    using Array = FieldArray<D>;
    module.def("structure_factor", [](const Array& a) { return structure_factor(field_of<D>(a)); })
        .def("drop_position",
             [](const Array& a, int axis) { return drop_position(field_of<D>(a), axis); });
}

template <std::size_t D>
void bind_interfaces(nb::module_ module) {
    using Array = FieldArray<D>;
    using Spheres = std::vector<std::tuple<std::array<double, D>, double>>;
    module.def("require_box", [](const Site<D>& size) { detail::require_box(size); })
        .def("slab",
             [](const Site<D>& size, const FlatInterface& profile, int axis, double center,
                double thickness) { return slab(size, profile, {axis, center, thickness}); })
        .def("spheres",
             [](const Site<D>& size, const FlatInterface& profile, const Spheres& given,
                bool liquid) {
                 std::vector<Sphere<D>> all;
                 for (const auto& [center, radius] : given) {
                     all.push_back({center, radius});
                 }
                 return liquid ? drops(size, profile, all) : bubbles(size, profile, all);
             })
        .def("interface_heights",
             [](const Array& a, const FlatInterface& profile, int axis, HeightRule rule) {
                 return interface_heights(field_of<D>(a), profile, axis, rule);
             })
        .def("tension_from_profile",
             [](const Array& a, const NamedOptions& energy, int axis) {
                 return with_energy(energy, [&](const auto& f) {
                     return tension_from_profile(field_of<D>(a), f, axis);
                 });
             })
        .def("laplace_law",
             [](const Array& a, const NamedOptions& energy) {
                 const auto law = with_energy(
                     energy, [&](const auto& f) { return laplace_law(field_of<D>(a), f); });
                 return std::tuple(law.radius, law.pressure_jump, law.tension);
             })
        .def("sessile_drop", [](const Array& a, const FlatInterface& profile, int axis, double at) {
            const SessileDrop drop = sessile_drop(field_of<D>(a), profile, {axis, at});
            return std::tuple(drop.contact_angle_degrees, drop.radius);
        });
}

void bind_units(nb::module_& core) {
    nb::enum_<Quantity> quantities(core, "Quantity");
    int number = 0;
    for (const char* name : {"length", "time", "mass", "density", "velocity", "kinematic_viscosity",
                             "dynamic_viscosity", "tension", "force", "force_density", "pressure",
                             "energy", "temperature", "acceleration", "potential", "energy_density",
                             "gradient_coefficient", "mobility", "conductivity"}) {
        quantities.value(name, static_cast<Quantity>(number++));
    }
    nb::class_<Units>(core, "Units")
        .def("__init__",
             [](Units* self, double spacing, double time_step, double density) {
                 new (self) Units({spacing, time_step, density}, {});
             })
        .def("to_lattice", &Units::to_lattice)
        .def("to_si", &Units::to_si);
    core.def("range_warning",
             [](Quantity quantity, double value) { return range_warning(quantity, value); });
}

} // namespace

void bind_analysis(nb::module_& core, const std::array<nb::module_, 3>& by_dimension) {
    bind_policies(core);
    bind_units(core);
    nb::enum_<HeightRule>(core, "HeightRule")
        .value("fit", HeightRule::fit)
        .value("crossing", HeightRule::crossing);
    bind_accumulator<TimeAverage>(core, "TimeAverage")
        .def(nb::init<>())
        .def("add", &TimeAverage::add)
        .def("estimate", &TimeAverage::estimate);
    bind_capillary_spectrum<D2Q9>(core);
    bind_capillary_spectrum<D3Q15>(core);
    bind_capillary_spectrum<D3Q19>(core);
    bind_capillary_spectrum<D3Q27>(core);
    bind_fields<1>(by_dimension[0]);
    bind_fields<2>(by_dimension[1]);
    bind_fields<3>(by_dimension[2]);
    bind_interfaces<2>(by_dimension[1]);
    bind_interfaces<3>(by_dimension[2]);
}

} // namespace fluctlb::python
