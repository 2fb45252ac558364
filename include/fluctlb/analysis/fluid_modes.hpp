// Spectra that respect a fluid's walls and its Lees-Edwards plane.
//
// Under shear a field obeys p(x, y + height) = p(x - offset, y). The waves that do so have
// k_y = (2 pi n_y - k_x offset)/height, and so drift through k space as the plane slides.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <numbers>
#include <vector>

#include <fluctlb/analysis/structure_factor.hpp>
#include <fluctlb/solver.hpp>

namespace fluctlb {
namespace detail {

/// Of the waves that fit the displaced images, the nearest to 2 pi n / size.
template <std::size_t D>
std::array<double, D> sheared_wavevector(const Site<D>& n, const Site<D>& size, double offset) {
    auto k = wavevector(n, size);
    k[1] -= std::remainder(k[0] * offset, 2 * std::numbers::pi) / size[1];
    return k;
}

/// In place: sum_x p(x) exp(-i k.x) at the sheared wavevector of each n.
template <std::size_t D>
void sheared_transform(std::vector<Complex>& values, const Site<D>& size, double offset,
                       Fourier<D>& fourier) {
    fourier.transform(values, 0, 1);
    const auto width = static_cast<std::size_t>(size[0]);
    for (std::size_t nx = 0; nx < width && offset != 0; ++nx) {
        const double tilt = sheared_wavevector(Site<D>{static_cast<int>(nx)}, size, offset)[1];
        for (std::size_t row = 0; row < values.size() / width; ++row) {
            const auto y = static_cast<double>(row % static_cast<std::size_t>(size[1]));
            values[row * width + nx] *= std::polar(1.0, -tilt * y);
        }
    }
    fourier.transform(values, 1, D);
}

/// 1 in solids. In a mixture also on a colloid's soft surface, where a site counts only in part and
/// so fluctuates far more.
template <class Fluid>
auto left_out_of_spectra(const Fluid& fluid) {
    Field sites = fluid.solid();
    if constexpr (requires { fluid.composition(); }) {
        constexpr std::size_t D = std::tuple_size_v<typename Fluid::Vector>;
        for (int n = 0; n < fluid.colloids() && holds_field(fluid, Transported::composition); ++n) {
            const Colloid<D> colloid = fluid.colloid(n);
            ColloidShape<D> shape;
            shape.place(colloid, sites.shape(), LeesEdwardsPlane<D>(sites.shape()));
            shape.for_each_site_around(colloid.radius + 1, [&](const Site<D>& offset) {
                sites[shape.in_box(offset)] = 1;
            });
        }
    }
    return sites;
}

} // namespace detail

/// The wavevector that n stands for in `structure_factor(fluid, field)`, at this time.
template <class Fluid>
typename Fluid::Vector wavevector_of(const Fluid& fluid, const decltype(Fluid::Options::size)& n) {
    return detail::sheared_wavevector(n, fluid.options().size, fluid.shear_offset());
}

/// S(k) of a field that was read from the fluid at this time. The mean, the sum and the number of
/// sites leave solids and their soft surfaces out, and the waves are those of the sheared frame.
template <class Fluid, std::size_t D>
Field<D> structure_factor(const Fluid& fluid, const Field<D>& field) {
    if (field.shape() != fluid.options().size) {
        detail::refuse("the field has size ", field.shape(), ", but the fluid has size ",
                       fluid.options().size, ". Pass one of the fluid's own fields.");
    }
    const Field solid = detail::left_out_of_spectra(fluid);
    const auto sites = static_cast<double>(std::ranges::count(solid, 0));
    double sum = 0;
    for (std::size_t index = 0; index < field.size(); ++index) {
        sum += solid.data()[index] == 0 ? field.data()[index] : 0;
    }
    std::vector<detail::Complex> modes(field.size());
    for (std::size_t index = 0; index < field.size(); ++index) {
        modes[index] = solid.data()[index] == 0 ? field.data()[index] - sum / sites : 0;
    }
    detail::Fourier fourier(field.shape());
    detail::sheared_transform(modes, field.shape(), fluid.shear_offset(), fourier);
    modes[0] = 0;
    Field power(field.shape());
    std::ranges::transform(modes, power.begin(), [=](auto m) { return std::norm(m) / sites; });
    return power;
}

} // namespace fluctlb
