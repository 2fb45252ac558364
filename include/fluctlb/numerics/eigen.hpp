// Eigen, also where it is installed under eigen3/ and only `-I include` was given.
#pragma once

#include <type_traits>

#include <fluctlb/simd/xsimd.hpp> // It must be the first to include the intrinsics.

#if __has_include(<Eigen/Core>)
#include <Eigen/Core>
#include <Eigen/LU>
#include <unsupported/Eigen/FFT>
#elif __has_include(<eigen3/Eigen/Core>)
#include <eigen3/Eigen/Core>
#include <eigen3/Eigen/LU>
#include <eigen3/unsupported/Eigen/FFT>
#else
#error "fluctlb needs Eigen 3.4. Install it (Debian: libeigen3-dev), or give its folder with -I."
#endif

#if defined(EIGEN_VERSION_AT_LEAST)
#if !EIGEN_VERSION_AT_LEAST(3, 4, 0)
#include <fluctlb needs Eigen 3.4 or later. Install that, or give its folder with -I>
#endif
#endif

namespace fluctlb::detail {

/// T itself, but as a dependent type. Expressions on it then cost nothing in a program that does
/// not use the template that they stand in.
template <class T, class Parameter>
using Deferred = std::conditional_t<std::is_void_v<Parameter>, void, T>;

} // namespace fluctlb::detail
