// The forces that transport a field, in 3D.
#include "../support/fields_3d.hpp"

#include "../support/adapter.hpp"

using namespace fluctlb;
using test::entry;

static const test::Listed fields_3d{
    entry<D3Q15, MRT, MixtureForce, FDBENoise>("MRT MixtureForce FDBENoise"),
    entry<D3Q19, MRT, MixtureForce, FDBENoise>("MRT MixtureForce FDBENoise"),
    entry<D3Q19, MRT, ThermalForce, FDBENoise>("MRT ThermalForce FDBENoise"),
    entry<D3Q27, MRT, ThermalForce, FDBENoise>("MRT ThermalForce FDBENoise"),
};
