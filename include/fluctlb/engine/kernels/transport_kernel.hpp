// The collision of a batch of sites, for a force that transports a field.
#pragma once

#include <array>
#include <cstddef>

#include <fluctlb/engine/kernels/batch_access.hpp>
#include <fluctlb/engine/scheme/transport.hpp>
#include <fluctlb/noise/philox.hpp>

namespace fluctlb::detail {

/// In 3D the stencils and the collision together overflow the registers. So the stencils of a whole
/// block come first, in a loop of their own.
template <class Scheme>
constexpr bool looks_around_first = Scheme::has_field && Scheme::D > 2;

template <class Scheme, class Real>
using SurroundingsBlock =
    std::array<SurroundingsOf<Scheme, Batch<Real>>,
               looks_around_first<Scheme> ? block_sites / Batch<Real>::width : 0>;

template <class Scheme, class Real>
struct TransportKernel {
    using V = Batch<Real>;
    using Stored = BatchAccess<Scheme, Real>;
    using Rule = Transport<Scheme, V>;
    using Surroundings = SurroundingsOf<Scheme, V>;
    using Block = SurroundingsBlock<Scheme, Real>;

    FLUCTLB_INLINE static void begin_block(const Rule& rule, const auto& fields,
                                           std::ptrdiff_t start, std::ptrdiff_t count,
                                           Block& block) {
        if constexpr (looks_around_first<Scheme>) {
            for (std::ptrdiff_t n = 0; n < count; n += V::width) {
                copy(rule.look_around(fields.at(start + n)), block[batch_of(n)]);
            }
        }
    }

    /// For the sites from n on in the block. note(k, value, in_solid) takes the density, and then
    /// `Summed` components of the force.
    template <std::size_t Summed>
    FLUCTLB_INLINE static void collide(const Rule& rule, const auto& site, const Block& block,
                                       std::ptrdiff_t n, const typename Stored::Place& at,
                                       const auto& variate, const auto& note) {
        const auto load = [&](auto i) { return V::load(at.p[i] + at.x); };
        const auto send = [&](auto i, auto j, const V& forward, const V& backward) {
            forward.store(at.p[j] + at.x);
            Stored::look_ahead(at.p[j] + at.x);
            if constexpr (i != j) {
                backward.store(at.p[i] + at.x);
                Stored::look_ahead(at.p[i] + at.x);
            }
        };
        const auto keep = [&](std::size_t k, const V& value) { value.store(at.carried[k] + at.x); };
        const Surroundings& around = surroundings(rule, site, block, n);
        rule.collide(site, around, load, send, keep, variate);
        note(0, around.density, 1);
        unroll<Summed>([&](auto axis) { note(1 + axis, around.force[axis], 0); });
        if constexpr (!FLUCTLB_FOR_INTEL) { // On Intel's CPUs these hints cost more than they save.
            Stored::look_ahead(at.carried, at.x);
        }
    }

private:
    static constexpr std::size_t batch_of(std::ptrdiff_t n) {
        return static_cast<std::size_t>(n) / V::width;
    }

    FLUCTLB_INLINE static decltype(auto) surroundings(const Rule& rule, const auto& site,
                                                      const Block& block, std::ptrdiff_t n) {
        if constexpr (looks_around_first<Scheme>) {
            return block[batch_of(n)];
        } else {
            return rule.look_around(site);
        }
    }

    /// For an assignment GCC would call memcpy.
    FLUCTLB_INLINE static void copy(const Surroundings& from, Surroundings& to) {
        to.density = from.density;
        to.inverse_density = from.inverse_density;
        to.noise_size = from.noise_size;
        unroll<Scheme::D>([&](auto axis) { to.force[axis] = from.force[axis]; });
        unroll<Stored::Carried - Scheme::D>([&](auto k) { to.numbers[k] = from.numbers[k]; });
    }
};

} // namespace fluctlb::detail
