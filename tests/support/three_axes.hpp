// Gives an AnySolver of either dimension the three axes of a test::Fluid.
#pragma once

#include <fluctlb/runtime/any_solver.hpp>

#include "fluid.hpp"

namespace test {

template <std::size_t To, class T, std::size_t From>
std::array<T, To> resized(const std::array<T, From>& from, T padding = {}) {
    std::array<T, To> to{};
    to.fill(padding);
    std::copy_n(from.begin(), std::min(To, From), to.begin());
    return to;
}

/// A solver, with what takes the knowledge of its type.
template <std::size_t D>
struct Erased {
    std::unique_ptr<fluctlb::AnySolver<D>> solver;
    fluctlb::NamedOptions (*options_of)(const Setup&);
    Moments (*scalar_run)(const fluctlb::AnySolver<D>&, const State&, int);
};

template <std::size_t D>
std::unique_ptr<Fluid> in_three_axes(Erased<D> erased);

} // namespace test
