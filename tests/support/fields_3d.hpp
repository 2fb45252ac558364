// Two solvers that are compiled once, for the tests of laws and those of layers.
#pragma once

#include <fluctlb/fluid.hpp>

namespace fluctlb::detail {
extern template class SchemeCode<SchemeFor<D3Q19, MRT, MixtureForce, FDBENoise>, double>;
extern template class SchemeCode<SchemeFor<D3Q19, MRT, ThermalForce, FDBENoise>, double>;
} // namespace fluctlb::detail
