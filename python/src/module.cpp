// The extension fluctlb._core. What depends on the dimension is in its parts d1, d2 and d3.
#include <cstring>
#include <variant>

#include <dlfcn.h>

#include "../fluctlb/cpp/plugin.hpp"
#include "solver.hpp"

namespace fluctlb::python {
namespace {

using AnyChannel = std::variant<Momentum, Transported, int>;

detail::Channel channel_of(const AnyChannel& channel) {
    return std::visit([](auto which) { return detail::Channel(which); }, channel);
}

/// The library stays loaded, since its solvers may live as long as the process.
template <std::size_t D>
Plugin<D> open_plugin(const std::filesystem::path& path, const std::string& symbol) {
    void* library = dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL);
    void* entry = library != nullptr ? dlsym(library, symbol.c_str()) : nullptr;
    if (entry == nullptr) {
        detail::refuse<FileError>(
            "cannot load a compiled solver: ", dlerror(),
            ". The compiler's libraries are probably newer than those that Python has "
            "loaded. Set CXX to the system's compiler, or put the folder of its libraries "
            "first in LD_LIBRARY_PATH.");
    }
    const auto& plugin =
        *static_cast<const Plugin<D>*>(reinterpret_cast<const void* (*)()>(entry)());
    if (std::strcmp(plugin.string_type, Plugin<D>{}.string_type) != 0) {
        detail::refuse<std::runtime_error>(
            "the compiler has another standard library than the "
            "package was built with. Set CXX to that one's compiler.");
    }
    return plugin;
}

/// What a prediction and a spectrum have in common.
template <std::size_t D, class Ratios>
nb::class_<Ratios> bind_ratios(nb::module_& module, const char* name) {
    return nb::class_<Ratios>(module, name)
        .def("damped", &Ratios::damped)
        .def("ratio", [](const Ratios& r, AnyChannel a,
                         const Site<D>& n) { return r.ratio(channel_of(a), n); })
        .def("by_shell", [](const Ratios& r, AnyChannel a,
                            double width) { return r.by_shell(channel_of(a), width); })
        .def("by_angle",
             [](const Ratios& r, AnyChannel a, double k_min, double k_max, int sectors) {
                 return r.by_angle(channel_of(a), k_min, k_max, sectors);
             });
}

template <std::size_t D>
void bind_theory(nb::module_& module) {
    using P = AnyPrediction<D>;
    bind_ratios<D, P>(module, "Prediction")
        .def("stable", &P::stable)
        .def("growth_factor", &P::growth_factor)
        .def("fastest_growing", &P::fastest_growing)
        .def("slowest_relaxation_time", &P::slowest_relaxation_time)
        .def("ratio_after_jump",
             [](const P& p, AnyChannel a, const Site<D>& n, std::int64_t steps, double kT) {
                 return p.ratio_after_jump(channel_of(a), n, steps, kT);
             })
        .def("line_shape", [](const P& p, AnyChannel a, const Site<D>& n,
                              double omega) { return p.line_shape(channel_of(a), n, omega); })
        .def("worst", [](const P& p) {
            const auto [moment, n, ratio] = p.worst();
            return std::tuple(moment, n, ratio);
        });
    bind_ratios<D, AnySpectrum<D>>(module, "Spectrum")
        .def("clone", &AnySpectrum<D>::clone)
        .def("sample", &AnySpectrum<D>::sample)
        .def("samples", &AnySpectrum<D>::samples)
        .def("attached_as", &AnySpectrum<D>::attached_as, nb::keep_alive<0, 1>());
    nb::class_<AnyLayers<D>>(module, "Layers")
        .def("stable", &AnyLayers<D>::stable)
        .def("profile", &AnyLayers<D>::profile, nb::arg().none())
        .def("waves", &AnyLayers<D>::waves)
        .def("variance", &AnyLayers<D>::variance)
        .def("ratio", &AnyLayers<D>::ratio, nb::arg(), nb::arg(), nb::arg().none())
        .def("worst", &AnyLayers<D>::worst)
        .def("capillary_spectrum", &AnyLayers<D>::capillary_spectrum);
    nb::class_<AnySheared<D>>(module, "Sheared")
        .def("clone", &AnySheared<D>::clone)
        .def("sample", &AnySheared<D>::sample)
        .def("samples", &AnySheared<D>::samples)
        .def("ratio", &AnySheared<D>::ratio)
        .def("predicted", &AnySheared<D>::predicted)
        .def("attached_as", &AnySheared<D>::attached_as, nb::keep_alive<0, 1>());
}

template <std::size_t D>
void bind_dimension(nb::module_& module) {
    using Path = std::filesystem::path;
    SolverBinding<D>::bind(module);
    bind_theory<D>(module);
    nb::class_<Plugin<D>>(module, "Plugin")
        .def(
            "make", [](const Plugin<D>& p, const NamedOptions& options) { return p.make(options); },
            Unlocked())
        .def(
            "load", [](const Plugin<D>& p, const Path& path) { return p.load(path); }, Unlocked())
        .def(
            "predict_layers",
            [](const Plugin<D>& p, const AnySolver<D>& fluid, int axis,
               const std::vector<Site<D - 1>>& waves) {
                return p.predict_layers(fluid, axis, waves);
            },
            Unlocked())
        .def("sheared_spectrum", [](const Plugin<D>& p, const AnySolver<D>& fluid) {
            return p.sheared_spectrum(fluid);
        });
    module.def("open_plugin", &open_plugin<D>);
}

/// An array of the caller's, as an attachment.
template <class T>
struct Numbers {
    std::vector<T> values;

    static void bind(nb::module_& core, const char* name) {
        using Flat = nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
        nb::class_<Numbers>(core, name)
            .def("__init__",
                 [](Numbers* self, const Flat& flat) {
                     new (self) Numbers{{flat.data(), flat.data() + flat.size()}};
                 })
            .def_ro("values", &Numbers::values)
            .def(
                "attached_as",
                [](Numbers& self, const std::string& key) { return Attachment(key, self.values); },
                nb::keep_alive<0, 1>());
    }
};

/// libc++ compares types by address, and each compiled solver has its own copy of this one.
template <class Error>
void bind_error(nb::module_& core, const char* name, nb::handle base) {
    const auto translate = [](const std::exception_ptr& thrown, void* type) {
        try {
            std::rethrow_exception(thrown);
        } catch (const std::exception& error) {
            if (std::strcmp(typeid(error).name(), typeid(Error).name()) != 0) {
                throw;
            }
            PyErr_SetString(static_cast<PyObject*>(type), error.what());
        }
    };
    nb::register_exception_translator(translate, nb::exception<Error>(core, name, base).ptr());
}

void bind_checkpoints(nb::module_& core) {
    const nb::class_<Attachment> attachment(core, "Attachment");
    Numbers<double>::bind(core, "Numbers_f8");
    Numbers<std::int64_t>::bind(core, "Numbers_i8");
    Numbers<std::uint64_t>::bind(core, "Numbers_u8");
    core.def(
        "attachment_types", [](const std::filesystem::path& path, std::vector<std::string> names) {
            const detail::ContainerReader file(path);
            for (std::string& name : names) {
                name = file.holds_array("attached." + name) ? file.peek("attached." + name) : "";
            }
            return names;
        });
    core.def("checkpoint_options", &checkpoint_options);
    core.def("load_attachments", [](const std::filesystem::path& path, const Attachments& wanted) {
        load_attachments(path, wanted);
    });
}

} // namespace
} // namespace fluctlb::python

NB_MODULE(_core, core) {
    using namespace fluctlb;
    using namespace fluctlb::python;
    bind_error<DivergenceError>(core, "DivergenceError", PyExc_ArithmeticError);
    bind_error<NoCovarianceError>(core, "NoCovarianceError", PyExc_ValueError);
    bind_error<FileError>(core, "FileError", PyExc_OSError);
    nb::enum_<Momentum>(core, "Momentum")
        .value("longitudinal", Momentum::longitudinal)
        .value("transverse", Momentum::transverse);
    nb::enum_<Transported>(core, "Transported")
        .value("nothing", Transported::nothing)
        .value("composition", Transported::composition)
        .value("relative_temperature", Transported::relative_temperature);

    std::array parts{core.def_submodule("d1"), core.def_submodule("d2"), core.def_submodule("d3")};
    bind_checkpoints(core);
    bind_analysis(core, parts);
    bind_dimension<2>(parts[1]);
    bind_dimension<3>(parts[2]);
}
