#include <fluctlb/simd/batch.hpp>

/// Under fast math and without SSE4, xsimd's own exp would be far off.
double exponential(double x) {
    return exp(fluctlb::detail::Batch<double>(x)).lanes().get(0);
}

/// And with Clang its log would be undefined.
double logarithm(double x) {
    return log(fluctlb::detail::Batch<float>(x)).lanes().get(0);
}
