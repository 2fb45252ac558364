#include "fields_3d.hpp"

namespace fluctlb::detail {
template class SchemeCode<SchemeFor<D3Q19, MRT, MixtureForce, FDBENoise>, double>;
template class SchemeCode<SchemeFor<D3Q19, MRT, ThermalForce, FDBENoise>, double>;
} // namespace fluctlb::detail
