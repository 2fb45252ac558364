// The sites that colloids cover and uncover as they move.
//
// A covered site gives its momentum to the colloid. An uncovered one starts as a sample of
// equilibrium at the surface's velocity, and the colloid pays for its momentum. Both count in the
// frame that goes with the colloid's center.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include <fluctlb/engine/colloids/mixture/composition.hpp>
#include <fluctlb/noise/normals.hpp>

namespace fluctlb::detail {

template <std::size_t D>
struct ChangedSite {
    std::size_t colloid;
    Site<D> site; ///< of the whole box
    std::array<double, D> arm;
    // Of the colloid's nearest image: that of its center, and that at the site.
    std::array<double, D> drift;
    std::array<double, D> velocity;
    double excess_density; ///< around the colloid

    static ChangedSite at(const Site<D>& site, std::size_t colloid, const RigidBody<D>& body,
                          const Site<D>& box, const LeesEdwardsPlane<D>& plane) {
        auto arm = plus(position_of(site), -1, body.position);
        const double image = plane.exists() ? std::round(arm[1] / box[1]) : 0;
        arm[0] -= image == 0 ? 0 : image * plane.offset();
        unroll<D>([&](auto axis) { arm[axis] -= box[axis] * std::round(arm[axis] / box[axis]); });
        auto drift = body.velocity;
        drift[0] += image * plane.jump();
        return {
            colloid, site, arm, drift, plus(drift, 1, cross(body.spin, arm)), body.excess_density};
    }
};

template <std::size_t D>
struct ChangedSites {
    std::vector<ChangedSite<D>> uncovered;
    std::vector<ChangedSite<D>> covered;
};

/// What a colloid takes from the fluid with the sites that change.
template <std::size_t D>
struct Turnover {
    double mass; ///< beyond the mean density
    Screw<D> impulse;
    double composition;
    std::int64_t in_interface; ///< how many of the sites were
};

template <class Lattice, class Real>
class SiteTurnover {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t Q = Lattice::size;
    static constexpr std::size_t N = D + rotations<D>;

public:
    /// While the labels are still the old ones.
    explicit SiteTurnover(Engine<Lattice, Real>& engine)
        : engine_(engine), density_(engine.mean_density()), fixed_(density_),
          angular_(2 * largest_colloid * density_) {
        if (engine.traits().has_field()) {
            mixture_.emplace(engine);
        }
    }

    /// A site may pass from one colloid to another. All ranks call it together.
    [[nodiscard]] std::vector<Turnover<D>>
    apply(const ChangedSites<D>& changed, std::span<const ColloidShape<D>> old_shapes) const {
        const std::size_t colloids = old_shapes.size();
        const std::vector<double> ambient =
            frees_enclosed_site(changed) ? mixture_->around(old_shapes) : std::vector<double>{};
        std::vector<Sums> sums(colloids);
        std::vector<ExactSum> compositions(mixture_ ? colloids : 0);
        const Subdomain& part = engine_.grid().subdomain;
        for (const int sign : {-1, 1}) {
            for (const ChangedSite<D>& site : sign < 0 ? changed.uncovered : changed.covered) {
                if (const auto row = part.owning(row_of(site.site))) {
                    if (sign < 0) {
                        fill(site, *row, ambient.empty() ? 0 : ambient[site.colloid]);
                    }
                    take(site, *row, sign, sums[site.colloid]);
                    if (mixture_) {
                        const double phi = engine_.populations().carried(0, *row)[site.site[0]];
                        compositions[site.colloid].add(sign * (phi - engine_.traits().origin));
                        sums[site.colloid].in_interface +=
                            engine_.kernels().mixture_energy(phi).curvature < 0 ? 1 : 0;
                    }
                }
            }
        }
        sum_over_ranks(sums, engine_.collectives());
        if (mixture_) {
            sum_over_ranks(compositions, engine_.collectives());
        }
        std::vector<Turnover<D>> taken;
        taken.reserve(colloids);
        for (std::size_t n = 0; n < colloids; ++n) {
            taken.push_back({fixed_.value(sums[n].mass), array_of<N>([&](auto m) {
                                 return (m < D ? fixed_ : angular_).value(sums[n].impulse[m]);
                             }),
                             mixture_ ? compositions[n].total({}) : 0, sums[n].in_interface});
        }
        return taken;
    }

private:
    struct Sums {
        FixedSum mass;
        Screw<D, FixedSum> impulse;
        std::int64_t in_interface;
    };

    /// Whether a site of a mixture comes free with no fluid beside it: deep in a colloid that
    /// jumps, or in a closed gap.
    [[nodiscard]] bool frees_enclosed_site(const ChangedSites<D>& changed) const {
        const auto is_enclosed = [&](const ChangedSite<D>& site) {
            const auto row = engine_.grid().subdomain.owning(row_of(site.site));
            return row && !mixture_->beside(site.site[0], *row);
        };
        return mixture_ &&
               engine_.collectives().any(std::ranges::any_of(changed.uncovered, is_enclosed));
    }

    /// An enclosed site takes the `ambient` composition.
    void fill(const ChangedSite<D>& changed, Row row, double ambient) const {
        auto& populations = engine_.populations();
        const auto p = populations.row(row);
        const double density = density_ + changed.excess_density;
        const int x = changed.site[0];
        const PhiloxKeys<std::uint64_t> keys(engine_.traits().seed);
        const NoiseAddress address{engine_.noise_step(),
                                   index_of(changed.site, engine_.grid().whole()),
                                   Stream::uncovered_sites};
        const double speed_squared = dot(changed.velocity, changed.velocity) / cs2;
        std::array<double, 4> z{};
        for (std::size_t i = 0; i < Q; ++i) {
            z = i % 4 == 0 ? normals(keys, address, i / 4) : z;
            const double w = Lattice::weights[i];
            const double along = phase(changed.velocity, Lattice::velocities[i]) / cs2;
            const double flow = along + (along * along - speed_squared) / 2;
            p[i][x] =
                static_cast<Real>(w * (density - populations.scaling.reference + density * flow) +
                                  std::sqrt(w * density * engine_.traits().kT / cs2) * z[i % 4]);
        }
        if (mixture_) { // It carries the composition, that of the last step, and the velocity.
            const std::size_t compositions = engine_.traits().stored_numbers - D;
            const double phi = mixture_->beside(x, row).value_or(ambient);
            for (std::size_t k = 0; k < compositions + D; ++k) {
                populations.carried(k, row)[x] =
                    static_cast<Real>(k == 0             ? phi
                                      : k < compositions ? phi - engine_.traits().origin
                                                         : changed.velocity[k - compositions]);
            }
        }
    }

    void take(const ChangedSite<D>& changed, Row row, int sign, Sums& sums) const {
        const auto& populations = engine_.populations();
        const auto p = populations.row(row);
        const int x = changed.site[0];
        double excess = populations.scaling.reference - density_;
        auto j = plus(std::array<double, D>{}, -density_, changed.drift);
        for (std::size_t i = 0; i < Q; ++i) {
            excess += p[i][x];
            j = plus(j, p[i][x], position_of(Lattice::velocities[i]));
        }
        sums.mass.add(fixed_(excess), sign);
        const Screw<D> impulse = screw_of<D>(j, cross(changed.arm, j));
        unroll<N>(
            [&](auto n) { sums.impulse[n].add((n < D ? fixed_ : angular_)(impulse[n]), sign); });
    }

    Engine<Lattice, Real>& engine_;
    double density_;
    FixedPoint fixed_;
    FixedPoint angular_;
    std::optional<Composition<Lattice, Real>> mixture_;
};

} // namespace fluctlb::detail
