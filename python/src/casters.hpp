// How the library's types cross into Python. The package has checked and converted what it passes.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <optional>
#include <tuple>
#include <utility>

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/array.h>
#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/unique_ptr.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include <fluctlb/analysis/capillary_spectrum.hpp>
#include <fluctlb/core/field.hpp>

namespace fluctlb::python {

namespace nb = nanobind;

/// An array in Fortran's order is indexed [x, y, z], with x fastest as in a Field.
template <std::size_t D>
using FieldArray = nb::ndarray<const double, nb::ndim<D>, nb::f_contig, nb::device::cpu>;

template <std::size_t D>
Field<D> field_of(const FieldArray<D>& array) {
    Site<D> shape{};
    for (std::size_t axis = 0; axis < D; ++axis) {
        shape[axis] = static_cast<int>(std::min<std::size_t>(array.shape(axis), 1U << 30U));
    }
    Field<D> field(shape);
    std::copy_n(array.data(), field.size(), field.data());
    return field;
}

void bind_analysis(nb::module_& core, const std::array<nb::module_, 3>& by_dimension);

inline auto parts_of_estimate(const Estimate& e) {
    return std::tuple(e.value, e.error, e.reliable);
}
inline auto parts_of_bin(const Bin& b) {
    return std::tuple(b.position, b.ratio, b.error, b.wavevectors, b.reliable);
}
template <std::size_t D>
auto parts_of_mode(const CapillaryMode<D>& m) {
    return std::tuple(m.n, m.k, parts_of_estimate(m.power), m.theory);
}

} // namespace fluctlb::python

namespace nanobind::detail {

/// The array owns the field, and so outlives any solver.
template <std::size_t D>
struct type_caster<fluctlb::Field<D>> {
    using Value = fluctlb::Field<D>;
    using Array = ndarray<numpy, double, ndim<D>, f_contig>;
    static constexpr auto Name = const_name("numpy.ndarray");

    static handle from_cpp(Value field, rv_policy /*policy*/, cleanup_list* cleanup) {
        std::array<std::size_t, D> shape{};
        std::ranges::copy(field.shape(), shape.begin());
        auto* kept = new Value(std::move(field));
        const capsule owner(kept, [](void* p) noexcept { delete static_cast<Value*>(p); });
        return make_caster<Array>::from_cpp(Array(kept->data(), D, shape.data(), owner),
                                            rv_policy::reference, cleanup);
    }
};

/// Hands a struct to Python as the tuple that `Parts` makes of it.
template <class T, auto Parts>
struct TupleCaster {
    NB_TYPE_CASTER(T, const_name("tuple"))

    static handle from_cpp(const T& given, rv_policy policy, cleanup_list* cleanup) noexcept {
        return make_caster<decltype(Parts(given))>::from_cpp(Parts(given), policy, cleanup);
    }
};

template <>
struct type_caster<fluctlb::Estimate>
    : TupleCaster<fluctlb::Estimate, fluctlb::python::parts_of_estimate> {};
template <>
struct type_caster<fluctlb::Bin> : TupleCaster<fluctlb::Bin, fluctlb::python::parts_of_bin> {};
template <std::size_t D>
struct type_caster<fluctlb::CapillaryMode<D>>
    : TupleCaster<fluctlb::CapillaryMode<D>, fluctlb::python::parts_of_mode<D>> {};

} // namespace nanobind::detail
