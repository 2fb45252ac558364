#include "variant_of.hpp"

std::vector<Variant> variants_3d() {
    using namespace fluctlb;
    return {
        variant_of<D3Q19, MRT, NoForce, FDBENoise>(),
        variant_of<D3Q19, MRT, NoForce, FDBENoise, float>(),
        variant_of<D3Q19, MRT, NoForce, BasicFDBENoise<GaussianVariate>>(),
        variant_of<D3Q19, MRT, LeeFischerForce, FDBENoise>(),
        variant_of<D3Q19, MRT, ReversibleForce, FDBENoise>(),
        variant_of<D3Q19, MRT, BalancedForce, FDBENoise>(),
        variant_of<D3Q19, MRT, MixtureForce, FDBENoise>(),
        variant_of<D3Q19, MRT, ThermalForce, FDBENoise>(),
        variant_of<D3Q15, MRT, NoForce, FDBENoise>(),
        variant_of<D3Q27, MRT, NoForce, FDBENoise>(),
        variant_in<D3Q19, NoForce, Box::channel>(),
        variant_in<D3Q19, NoForce, Box::walls_across_x>(),
        variant_in<D3Q19, NoForce, Box::driven>(),
        variant_in<D3Q19, NoForce, Box::sheared>(),
        variant_in<D3Q19, ReversibleForce, Box::channel>(),
        variant_in<D3Q19, ReversibleForce, Box::walls_across_x>(),
        variant_in<D3Q19, ReversibleForce, Box::driven>(),
        variant_in<D3Q19, ReversibleForce, Box::sheared>(),
        variant_in<D3Q19, BalancedForce, Box::channel>(),
    };
}
