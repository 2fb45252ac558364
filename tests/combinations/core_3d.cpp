// The 3D solvers of the quick tier, which come precompiled.
#include "../support/adapter.hpp"

using namespace fluctlb;
using test::entry;

static const test::Listed core_3d{
    entry<D3Q19, MRT, NoForce, FDBENoise>("MRT NoForce FDBENoise"),
    entry<D3Q19, MRT, ReversibleForce, FDBENoise>("MRT ReversibleForce FDBENoise"),
    entry<D3Q19, MRT, BalancedForce, FDBENoise>("MRT BalancedForce FDBENoise"),
};
