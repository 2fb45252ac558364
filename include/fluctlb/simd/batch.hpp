// The SIMD value type: one number for each of several sites that follow each other along x.
#pragma once

#include <array>
#include <cmath>

#include <fluctlb/simd/xsimd.hpp>
#include <fluctlb/support/unroll.hpp>

// Among x86's CPUs, only AMD's have SSE4a.
#if XSIMD_WITH_AVX && !defined(__SSE4A__)
#define FLUCTLB_FOR_INTEL 1
#else
#define FLUCTLB_FOR_INTEL 0
#endif

namespace fluctlb::detail {

// Clang has no macro for -fassociative-math.
#if defined(__clang__) || defined(__ASSOCIATIVE_MATH__) || defined(__FAST_MATH__)
constexpr bool may_reassociate = true;
#else
constexpr bool may_reassociate = false;
#endif

#if defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__
constexpr bool assumes_finite = true;
#else
constexpr bool assumes_finite = false;
#endif

/// Mixes with plain doubles in either precision, so site code reads as scalar code does.
template <class Real>
class Batch {
public:
    using Register = xsimd::batch<Real>;
    static constexpr int width = static_cast<int>(Register::size);

    Batch() = default;
    // NOLINTNEXTLINE(google-explicit-constructor): constants in formulas convert by themselves
    FLUCTLB_INLINE Batch(double value) : lanes_(static_cast<Real>(value)) {}
    FLUCTLB_INLINE explicit Batch(Register lanes) : lanes_(lanes) {}

    FLUCTLB_INLINE static Batch load(const Real* from) {
        return Batch(Register::load_unaligned(from));
    }
    FLUCTLB_INLINE void store(Real* to) const { lanes_.store_unaligned(to); }
    [[nodiscard]] FLUCTLB_INLINE Register lanes() const { return lanes_; }

    FLUCTLB_INLINE friend Batch operator+(Batch a, Batch b) { return Batch(a.lanes_ + b.lanes_); }
    FLUCTLB_INLINE friend Batch operator-(Batch a, Batch b) { return Batch(a.lanes_ - b.lanes_); }
    FLUCTLB_INLINE friend Batch operator*(Batch a, Batch b) { return Batch(a.lanes_ * b.lanes_); }
    FLUCTLB_INLINE friend Batch operator/(Batch a, Batch b) { return Batch(a.lanes_ / b.lanes_); }
    FLUCTLB_INLINE friend Batch operator-(Batch a) { return empty_sum - a; }
    FLUCTLB_INLINE Batch& operator+=(Batch b) { return *this = *this + b; }
    FLUCTLB_INLINE Batch& operator-=(Batch b) { return *this = *this - b; }
    FLUCTLB_INLINE Batch& operator*=(Batch b) { return *this = *this * b; }
    FLUCTLB_INLINE Batch& operator/=(Batch b) { return *this = *this / b; }

    FLUCTLB_INLINE friend Batch sqrt(Batch a) { return Batch(xsimd::sqrt(a.lanes_)); }
    // xsimd rounds, and converts an exponent, by adding and taking away a constant. If the compiler
    // may reassociate, that cancels.
    FLUCTLB_INLINE friend Batch exp(Batch a) {
        if constexpr (may_reassociate) {
            return a.by_lane([](Real x) { return std::exp(x); });
        } else {
            return Batch(xsimd::exp(a.lanes_));
        }
    }
    // Its logarithm also names infinity and NaN, and Clang then takes the whole for undefined.
    FLUCTLB_INLINE friend Batch log(Batch a) {
        if constexpr (assumes_finite || (may_reassociate && sizeof(Real) == 8)) {
            return a.by_lane([](Real x) { return std::log(x); });
        } else {
            return Batch(xsimd::log(a.lanes_));
        }
    }
    FLUCTLB_INLINE friend Batch min(Batch a, Batch b) {
        return Batch(xsimd::min(a.lanes_, b.lanes_));
    }
    FLUCTLB_INLINE friend Batch max(Batch a, Batch b) {
        return Batch(xsimd::max(a.lanes_, b.lanes_));
    }
    /// `if_set` in the lanes where the flag is not 0, and else `otherwise`.
    FLUCTLB_INLINE friend Batch choose(Batch flag, Batch if_set, Batch otherwise) {
        return Batch(xsimd::select(flag.lanes_ == Register(0), otherwise.lanes_, if_set.lanes_));
    }

    FLUCTLB_INLINE friend double sum_of_lanes(Batch a) {
        std::array<Real, Register::size> lanes;
        a.store(lanes.data());
        double sum = 0;
        unroll<Register::size>([&](auto lane) { sum += lanes[lane]; });
        return sum;
    }

private:
    [[nodiscard]] FLUCTLB_INLINE Batch by_lane(const auto& function) const {
        std::array<Real, Register::size> lanes;
        store(lanes.data());
        for (Real& lane : lanes) {
            lane = function(lane);
        }
        return load(lanes.data());
    }

    Register lanes_;
};

} // namespace fluctlb::detail
