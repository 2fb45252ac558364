// A scheme's site code on dual numbers, behind an interface. Whatever differentiates a scheme then
// needs no policy's type, and is compiled once for a lattice.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <functional>
#include <memory>
#include <vector>

#include <fluctlb/engine/driver/access.hpp>
#include <fluctlb/support/function_ref.hpp>
#include <fluctlb/theory/dual.hpp>

namespace fluctlb::detail {

/// What lies around one site.
template <std::size_t D>
struct DualReader {
    using Value = Dual;

    FunctionRef<Dual(std::size_t slot, const Site<D>& offset)> field;
    double wall = 0;
    std::array<double, D> force{};

    Dual operator()(std::size_t slot, const Site<D>& offset) const { return field(slot, offset); }
    [[nodiscard]] Dual wall_potential() const { return wall; }
    [[nodiscard]] std::array<Dual, D> body_force() const {
        std::array<Dual, D> components{};
        std::copy(force.begin(), force.end(), components.begin());
        return components;
    }
};

/// What a site stores.
template <std::size_t Q>
struct DualSite {
    std::array<Dual, Q> populations{};
    std::array<Dual, most_carried> carried{};
};

template <class Lattice>
class DualScheme {
public:
    using Reader = DualReader<Lattice::dimension>;
    using Stored = DualSite<Lattice::size>;
    using Moments = std::array<Dual, Lattice::size>;
    using Slots = std::array<Dual, slot_count>;
    using Variates = FunctionRef<Dual(std::size_t)>;

    struct Stage {
        std::size_t slot;
        std::function<Dual(const Reader&)> formula;
    };

    struct Collided {
        Stored sent;
        Moments observed; ///< before the collision
    };

    CarriedSlots carried_slots;
    std::size_t variates;

    virtual ~DualScheme() = default;

    /// The fields that the stages start from. The other slots keep their value in `fields`.
    [[nodiscard]] Slots sources(const Stored& site, Slots fields) const {
        Dual sum = 0;
        for (const Dual& population : site.populations) {
            sum += population;
        }
        fields[population_sum.id] = fields[density_estimate.id] = sum;
        for (std::size_t k = 0; k < carried_slots.size(); ++k) {
            fields[carried_slots[k]] = restored(carried_slots[k], site.carried[k], sum);
        }
        return fields;
    }

    [[nodiscard]] virtual std::vector<Stage> stages(bool density_is_given) const = 0;
    /// The site that is observed with this density and momentum, and has nothing to relax.
    [[nodiscard]] virtual Stored equilibrium(const Reader& around, const Moments& m) const = 0;
    [[nodiscard]] virtual Collided collide(const Reader& around, const Stored& site,
                                           Variates variate) const = 0;

protected:
    DualScheme(CarriedSlots carried, std::size_t count) : carried_slots(carried), variates(count) {}
};

template <class Scheme>
class DualSchemeOf final : public DualScheme<typename Scheme::Lattice> {
    using Lattice = typename Scheme::Lattice;
    using Base = DualScheme<Lattice>;
    using Reader = typename Base::Reader;
    using Stored = typename Base::Stored;
    using Moments = typename Base::Moments;
    using Neighbors = Neighborhood<Lattice, Scheme::radius, Reader>;

public:
    explicit DualSchemeOf(const Scheme& scheme)
        : Base(Scheme::carried_slots, Scheme::Kicked::count), scheme_(scheme) {}

    [[nodiscard]] std::vector<typename Base::Stage> stages(bool density_is_given) const override {
        Plan plan{density_is_given, {}};
        scheme_.add_stages(plan);
        return plan.stages;
    }

    [[nodiscard]] Stored equilibrium(const Reader& around, const Moments& m) const override {
        const Neighbors site{around};
        Moments shift = scheme_.equilibrate(site, m);
        Stored stored;
        std::ranges::copy(scheme_.carry(site, m, -shift[0]), stored.carried.begin());
        std::ranges::transform(m, shift, shift.begin(), std::plus{});
        stored.populations = to_populations<typename Scheme::Space>(shift);
        return stored;
    }

    [[nodiscard]] typename Base::Collided collide(const Reader& around, const Stored& stored,
                                                  typename Base::Variates variate) const override {
        const Neighbors site{around};
        const auto f = pair_up<Lattice>(stored.populations);
        typename Base::Collided result{{}, scheme_.observe(site, f)};
        const auto change = scheme_.collide(
            site, f, 0, [&](std::size_t k, double amplitude) { return amplitude * variate(k); });
        std::ranges::transform(stored.populations, join<Lattice>(change),
                               result.sent.populations.begin(), std::plus{});
        const Dual offset = result.observed[0] - around(population_sum.id, {});
        std::ranges::copy(scheme_.carry(site, result.observed, offset),
                          result.sent.carried.begin());
        return result;
    }

private:
    /// What a policy sees of a stage plan.
    struct Plan {
        bool given;
        std::vector<typename Base::Stage> stages;

        [[nodiscard]] bool density_is_given() const { return given; }

        template <int Radius, std::size_t Id, class Formula>
        void add(const detail::Stage<Radius, Id, Formula>& stage) {
            stages.push_back({Id, [formula = stage.formula](const Reader& around) -> Dual {
                                  return formula(Neighborhood<Lattice, Radius, Reader>{around});
                              }});
        }
    };

    Scheme scheme_;
};

/// Dual numbers are doubles at either precision, which is named only to fit the macro below.
template <class Scheme, class Real>
class DualCode {
public:
    static std::unique_ptr<DualScheme<typename Scheme::Lattice>> of(const Scheme& scheme);
};

template <class Scheme, class Real>
std::unique_ptr<DualScheme<typename Scheme::Lattice>>
DualCode<Scheme, Real>::of(const Scheme& scheme) {
    return std::make_unique<DualSchemeOf<Scheme>>(scheme);
}

FLUCTLB_PRECOMPILE_BY_SCHEME(DualCode)

template <class Fluid>
auto dual_scheme_of(const Fluid& fluid) {
    return DualCode<SchemeOf<Fluid>, typename EngineOf<Fluid>::Stored>::of(scheme_of(fluid));
}

} // namespace fluctlb::detail
