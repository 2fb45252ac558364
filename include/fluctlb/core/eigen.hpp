// Eigen, also where it is installed under eigen3/ and only `-I include` was given.
#pragma once

#if __has_include(<Eigen/Core>)
#include <Eigen/Core>
#include <Eigen/LU>
#include <unsupported/Eigen/FFT>
#else
#include <eigen3/Eigen/Core>
#include <eigen3/Eigen/LU>
#include <eigen3/unsupported/Eigen/FFT>
#endif
