// The quick tier's single precision and Gaussian variates.
#include "../support/adapter.hpp"

using namespace fluctlb;

static const test::Listed core_float{
    test::entry<D2Q9, MRT, LeeFischerForce, BasicFDBENoise<GaussianVariate>, float>(
        "MRT LeeFischerForce Gaussian float"),
};
