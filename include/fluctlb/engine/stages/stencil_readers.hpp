// How a row kernel reads the fields around its sites. The bulk stencil serves the open, periodic
// fluid. The driven stencil adds what acts from outside. The boundary stencil also knows of walls
// and Lees-Edwards planes, and costs a little more.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <type_traits>

#include <fluctlb/force/falling.hpp>
#include <fluctlb/lattice/link_closure.hpp>
#include <fluctlb/lattice/stencil.hpp>
#include <fluctlb/noise/ladd_variate.hpp>
#include <fluctlb/simd/instructions.hpp>

namespace fluctlb::detail {

/// How a kernel reads its fields.
struct Reading {
    bool codes = false;  ///< the links' variates are stored as such
    bool shifts = false; ///< with `load_shifted`, for which a collision has no registers to spare
};

template <class Real>
FLUCTLB_INLINE auto* codes_in(Real* field) {
    using Code = std::conditional_t<std::is_const_v<Real>, const VariateCode, VariateCode>;
    return reinterpret_cast<Code*>(field);
}

/// Where the fields around one row lie in memory.
template <class Real>
struct BulkStencil {
    /// The start of each field's layer. The pointers of other layers lie `fields` apart.
    const Real* const* starts;
    std::ptrdiff_t fields;
    const std::size_t* field_of_slot; ///< 0 if no stage has written it
    /// lines[n] is the start, within a layer, of the line that is n ahead of this row's.
    const std::ptrdiff_t* lines;
    /// If the links' variates are codes, what to decode them with. Their fields then have the
    /// places of any other, counted in bytes.
    const double* code_amplitude;

    /// The layer that is so far ahead of this row's.
    [[nodiscard]] FLUCTLB_INLINE const Real* layer(std::size_t slot, std::ptrdiff_t ahead) const {
        return (starts + ahead * fields)[field_of_slot[slot]];
    }
};

/// A bulk stencil's pointers as local values, which the compiler can keep out of the loop over x.
template <class Lattice, class Real, int Radius, std::size_t Slots, Reading How>
class BulkFields {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr std::size_t span = 2 * std::max(Radius, 0) + 1;

public:
    struct Reader {
        using Value = Batch<Real>;
        const BulkFields& fields;
        std::ptrdiff_t x;

        FLUCTLB_INLINE Value operator()(std::size_t slot, const Site<D>& offset) const {
            const auto place = [](std::ptrdiff_t n) {
                return static_cast<std::size_t>(n + Radius);
            };
            const Real* layer = fields.layers_[slot][place(offset[D - 1])];
            const std::ptrdiff_t line = D > 2 ? fields.lines_[place(offset[1])] : 0;
            if (How.codes && slot >= first_variate_slot) {
                return decoded<Real>(codes_in(layer) + line + x + offset[0], fields.amplitude_);
            }
            return How.shifts ? load_shifted(layer + line + x, offset[0])
                              : Value::load(layer + line + x + offset[0]);
        }
    };

    FLUCTLB_INLINE explicit BulkFields(const BulkStencil<Real>& bulk)
        : amplitude_(How.codes ? *bulk.code_amplitude : 0) {
        if constexpr (Radius >= 0) {
            unroll<span>([&](auto n) {
                const std::ptrdiff_t ahead = static_cast<std::ptrdiff_t>(n) - Radius;
                lines_[n] = bulk.lines[ahead];
                // Unrolled, so that the slots that a kernel never reads cost nothing.
                unroll<Slots>([&](auto slot) { layers_[slot][n] = bulk.layer(slot, ahead); });
            });
        }
    }

    /// The batch of sites from x on.
    [[nodiscard]] FLUCTLB_INLINE Neighborhood<Lattice, Radius, Reader> at(std::ptrdiff_t x) const {
        return {{*this, x}};
    }

    [[nodiscard]] FLUCTLB_INLINE static Batch<Real>
    in_fluid(std::ptrdiff_t /*x*/, Batch<Real> value, double /*in_solid*/) {
        return value;
    }

private:
    std::array<std::array<const Real*, span>, Slots> layers_;
    std::array<std::ptrdiff_t, span> lines_;
    double amplitude_;
};

/// What acts on one row from outside.
template <std::size_t D, class Real>
struct Drive {
    const Real* potential;
    std::array<const Real*, D> body_force;
    std::array<const Real*, D> acceleration;

    [[nodiscard]] FLUCTLB_INLINE std::array<Batch<Real>, D> force(std::ptrdiff_t x,
                                                                  Batch<Real> density) const {
        return array_of<D>([&](auto axis) {
            return Batch<Real>::load(body_force[axis] + x) +
                   density * Batch<Real>::load(acceleration[axis] + x);
        });
    }
};

template <std::size_t D, class Real>
struct DrivenStencil {
    BulkStencil<Real> bulk;
    Drive<D, Real> drive;
};

template <class Lattice, class Real, int Radius, std::size_t Slots, Reading How>
class DrivenFields : public BulkFields<Lattice, Real, Radius, Slots, How> {
    static constexpr std::size_t D = Lattice::dimension;
    using Bulk = BulkFields<Lattice, Real, Radius, Slots, How>;

public:
    struct Reader : Bulk::Reader {
        const Drive<D, Real>& drive;

        [[nodiscard]] FLUCTLB_INLINE Batch<Real> wall_potential() const {
            return Batch<Real>::load(drive.potential + this->x);
        }
        [[nodiscard]] FLUCTLB_INLINE auto body_force() const {
            return drive.force(this->x, (*this)(density_estimate.id, {}));
        }
    };

    FLUCTLB_INLINE explicit DrivenFields(const DrivenStencil<D, Real>& rows)
        : Bulk(rows.bulk), drive_(rows.drive) {}

    [[nodiscard]] FLUCTLB_INLINE Neighborhood<Lattice, Radius, Reader> at(std::ptrdiff_t x) const {
        return {{{*this, x}, drive_}};
    }

private:
    Drive<D, Real> drive_;
};

/// A row of the ideal gas on which nothing acts but one acceleration. It has no fields to set up.
template <class Space, class Real>
struct FallingRow {
    std::array<double, Space::D> gravity;
    std::array<double, Space::Q> rates;
};

/// The same for one force density.
template <class Space, class Real>
struct PushedRow {
    PushedTerms<Space> terms;
};

template <class Space, class V>
struct FallingReader {
    using Value = V;
    const FallingTerms<Space, V>& falling;
    V density{}; ///< the kernel sets it
};

template <class Space, class V>
struct PushedReader {
    using Value = V;
    const PushedTerms<Space>& pushed;
};

/// Of a row all of whose sites read the same terms.
template <class Lattice, class Terms, class Reader>
struct UniformFields {
    using V = typename Reader::Value;

    Terms terms;

    [[nodiscard]] FLUCTLB_INLINE Neighborhood<Lattice, -1, Reader> at(std::ptrdiff_t /*x*/) const {
        return {{terms}};
    }

    [[nodiscard]] FLUCTLB_INLINE static V in_fluid(std::ptrdiff_t /*x*/, V value,
                                                   double /*in_solid*/) {
        return value;
    }
};

/// One site of a row, as plain numbers.
template <std::size_t D, class Real>
struct SiteReader {
    using Value = double;
    const BulkStencil<Real>& bulk;
    std::ptrdiff_t x;

    FLUCTLB_INLINE double operator()(std::size_t slot, const Site<D>& offset) const {
        return bulk.layer(slot, offset[D - 1])[bulk.lines[D > 2 ? offset[1] : 0] + x + offset[0]];
    }
};

/// Every row that a kernel of this radius may read around one row.
template <std::size_t D, class Real, int Radius, std::size_t Slots>
struct BoundaryStencil {
    static constexpr int reach = std::max(Radius, 0);
    static constexpr int span = 2 * reach + 1;
    using Pointers = std::array<const Real*, std::size_t{span} * (D > 2 ? span : 1)>;

    static constexpr std::size_t place(int lines, int layers) {
        const int number = layers + reach + (D > 2 ? span * (lines + reach) : 0);
        return static_cast<std::size_t>(number);
    }

    std::array<Pointers, Slots> fields;
    Pointers solid;
    Drive<D, Real> drive;
    // For a force that transports a field.
    HeldWalls<const Real*> held_walls;
    Triangle<const Real*, D> completion;
    Pointers potential; ///< that does work on a fluid with heat; without one the first is null
    std::array<double, D> gravity;
    Pointers hidden; ///< without colloids the first is null, and the others are not set
    /// The links' variates are among the `fields` only across a Lees-Edwards plane on this side.
    int sheared_side;
    BulkStencil<Real> bulk;
};

/// A stencil bounces back from a wall as a population does: a step into a solid stays on its site,
/// and turns around. So such a link adds nothing to a gradient, a Laplacian or the reversible
/// force, and Lee and Fischer's differences still balance the streaming.
template <class Lattice, class Real, int Radius, std::size_t Slots, Reading How>
class BoundaryFields {
    static constexpr std::size_t D = Lattice::dimension;
    using Rows = BoundaryStencil<D, Real, Radius, Slots>;
    using V = Batch<Real>;
    static constexpr bool has_variates = Slots > first_variate_slot;
    using Variates = BulkFields<Lattice, Real, has_variates ? Radius : -1, Slots, How>;

public:
    struct Reader {
        using Value = V;
        const Rows& rows;
        const Variates& variates;
        std::ptrdiff_t x;
        V density{}; ///< of a scheme that has no fields; the kernel sets it

        FLUCTLB_INLINE V operator()(std::size_t slot, const Site<D>& offset) const {
            if constexpr (has_variates) {
                if (slot >= first_variate_slot) {
                    return offset[1] != 0 && offset[1] == rows.sheared_side
                               ? load(rows.fields[slot], offset)
                               : variates.at(x).read(slot, offset);
                }
            }
            const V here = load(rows.fields[slot], {});
            Site<D> link{};
            int steps = 0;
            unroll<D>([&](auto axis) {
                link[axis] = int{offset[axis] > 0} - int{offset[axis] < 0};
                steps = std::max(steps, offset[axis] * link[axis]);
            });
            if (steps == 0) {
                return here;
            }
            const auto step = [&](const Site<D>& start, const Site<D>& way, const V& from) {
                return choose(closed(start, way), from, load(rows.fields[slot], moved(start, way)));
            };
            if (Radius < 2 || steps == 1) {
                return step({}, link, here);
            }
            return choose(closed({}, link), step({}, scaled(link, -1), here),
                          step(link, link, load(rows.fields[slot], link)));
        }

        [[nodiscard]] FLUCTLB_INLINE V closed(const Site<D>& start, const Site<D>& link) const {
            return closure<Lattice>(link, [&](const Site<D>& offset) {
                return load(rows.solid, moved(start, offset));
            });
        }

        [[nodiscard]] FLUCTLB_INLINE V wall_potential() const {
            return V::load(rows.drive.potential + x);
        }

        [[nodiscard]] FLUCTLB_INLINE V if_open(std::size_t i, const V& value) const {
            return choose(closed({}, Lattice::velocities[i]), 0.0, value);
        }

        [[nodiscard]] FLUCTLB_INLINE V completion(std::size_t n) const {
            return V::load(rows.completion[n] + x);
        }

        [[nodiscard]] FLUCTLB_INLINE bool climbs() const { return rows.potential[0] != nullptr; }
        [[nodiscard]] FLUCTLB_INLINE V climb(std::size_t i) const {
            return if_open(i,
                           load(rows.potential, Lattice::velocities[i]) - load(rows.potential, {}));
        }
        [[nodiscard]] FLUCTLB_INLINE std::array<V, D> acceleration_by_potential() const {
            return array_of<D>([&](auto axis) {
                return V::load(rows.drive.acceleration[axis] + x) - rows.gravity[axis];
            });
        }

        [[nodiscard]] FLUCTLB_INLINE bool hides() const { return rows.hidden[0] != nullptr; }
        [[nodiscard]] FLUCTLB_INLINE V hidden(std::size_t i) const {
            return load(rows.hidden, Lattice::velocities[i]);
        }

        [[nodiscard]] FLUCTLB_INLINE HeldWalls<V> held_walls() const {
            return {V::load(rows.held_walls.weight + x), V::load(rows.held_walls.value + x)};
        }

        [[nodiscard]] FLUCTLB_INLINE std::array<V, D> body_force() const {
            return rows.drive.force(x, Radius < 0 ? density
                                                  : load(rows.fields[density_estimate.id], {}));
        }

        [[nodiscard]] FLUCTLB_INLINE V load(const typename Rows::Pointers& from,
                                            const Site<D>& offset) const {
            return V::load(from[Rows::place(D > 2 ? offset[1] : 0, offset[D - 1])] + x + offset[0]);
        }
    };

    FLUCTLB_INLINE explicit BoundaryFields(const Rows& rows) : rows_(rows), variates_(rows.bulk) {}

    [[nodiscard]] FLUCTLB_INLINE Neighborhood<Lattice, Radius, Reader> at(std::ptrdiff_t x) const {
        return {{rows_, variates_, x}};
    }

    /// Stencils give nonsense at solid sites, which must not reach a sum or the guard.
    [[nodiscard]] FLUCTLB_INLINE V in_fluid(std::ptrdiff_t x, V value, double in_solid) const {
        return Radius < 0 ? value
                          : choose(V::load(rows_.solid[Rows::place(0, 0)] + x), in_solid, value);
    }

private:
    const Rows& rows_;
    Variates variates_;
};

template <class Lattice, int Radius, std::size_t Slots, Reading How, class Real>
FLUCTLB_INLINE auto fields_of(const BulkStencil<Real>& bulk) {
    return BulkFields<Lattice, Real, Radius, Slots, How>(bulk);
}

template <class Lattice, int Radius, std::size_t Slots, Reading How, class Real, class Space>
FLUCTLB_INLINE auto fields_of(const FallingRow<Space, Real>& row) {
    using V = Batch<Real>;
    return UniformFields<Lattice, FallingTerms<Space, V>, FallingReader<Space, V>>{
        {row.gravity, row.rates}};
}

template <class Lattice, int Radius, std::size_t Slots, Reading How, class Real, class Space>
FLUCTLB_INLINE auto fields_of(const PushedRow<Space, Real>& row) {
    return UniformFields<Lattice, PushedTerms<Space>, PushedReader<Space, Batch<Real>>>{row.terms};
}

template <class Lattice, int Radius, std::size_t Slots, Reading How, class Real>
FLUCTLB_INLINE auto fields_of(const DrivenStencil<Lattice::dimension, Real>& driven) {
    return DrivenFields<Lattice, Real, Radius, Slots, How>(driven);
}

template <class Lattice, int Radius, std::size_t Slots, Reading How, class Real>
FLUCTLB_INLINE auto
fields_of(const BoundaryStencil<Lattice::dimension, Real, Radius, Slots>& rows) {
    return BoundaryFields<Lattice, Real, Radius, Slots, How>(rows);
}

} // namespace fluctlb::detail
