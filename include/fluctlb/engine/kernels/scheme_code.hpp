// Every entry into the code that is compiled for a scheme. A program compiles those that it calls.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <span>

#include <fluctlb/engine/kernels/scheme_kernels.hpp>
#include <fluctlb/support/precompiled.hpp>

namespace fluctlb::detail {

/// What the stress needs of the policies.
template <class Lattice, class Real>
struct StressMethod {
    using Storage = Populations<Lattice, Real>;

    /// For each (alpha, beta), the share of each mode before the ghosts in sum_i c_alpha c_beta
    /// f_i.
    std::span<const double> shares;
    /// It gets room for a copy of the row.
    void (*add_half_collision)(const KernelInterface<Lattice, Real>&, const Storage&, Storage&,
                               const RowView<Lattice, Real>&, double*);
};

template <class Space>
inline constexpr auto stress_shares = [] {
    std::array<double, Space::D * Space::D * Space::first_ghost> table{};
    for (std::size_t entry = 0; entry < Space::D * Space::D; ++entry) {
        for (std::size_t a = 0; a < Space::first_ghost; ++a) {
            table[entry * Space::first_ghost + a] = Space::project(a, [=](std::size_t i) {
                const auto& c = Space::Lattice::velocities[i];
                return c[entry / Space::D] * c[entry % Space::D] / Space::modes[a].norm;
            });
        }
    }
    return table;
}();

template <class Scheme, class Real>
class SchemeCode {
public:
    using Lattice = typename Scheme::Lattice;
    using Interface = KernelInterface<Lattice, Real>;

    static std::unique_ptr<Interface> kernels(const Scheme& scheme,
                                              const RowLayout<Scheme::D>& layout);
    static typename Interface::MakeBounded make_bounded();
    static StressMethod<Lattice, Real> stress_method();
    /// How many rows away a step, or the start of a run, reads the populations.
    static int halo_depth(const Scheme& scheme);
};

template <class Scheme, class Real>
FLUCTLB_SETUP auto SchemeCode<Scheme, Real>::kernels(const Scheme& scheme,
                                                     const RowLayout<Scheme::D>& layout)
    -> std::unique_ptr<Interface> {
    return std::make_unique<SchemeKernels<Scheme, Real>>(scheme, layout);
}

template <class Scheme, class Real>
auto SchemeCode<Scheme, Real>::make_bounded() -> typename Interface::MakeBounded {
    return &BoundedKernels<Scheme, Real>::from;
}

template <class Scheme, class Real>
auto SchemeCode<Scheme, Real>::stress_method() -> StressMethod<Lattice, Real> {
    return {stress_shares<typename Scheme::Space>,
            &SchemeKernels<Scheme, Real>::add_half_collision};
}

template <class Scheme, class Real>
FLUCTLB_SETUP int SchemeCode<Scheme, Real>::halo_depth(const Scheme& scheme) {
    using Plan = StagePlan<Lattice, Real>;
    return std::max(Plan::template of<false>(scheme, false).depth(),
                    Plan::template of<false>(scheme, true).depth());
}

FLUCTLB_PRECOMPILE_BY_SCHEME(SchemeCode)

} // namespace fluctlb::detail
