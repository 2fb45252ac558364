// The derivatives of site code at one site, found by running it on dual numbers.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include <fluctlb/numerics/eigen.hpp>
#include <fluctlb/theory/dual_scheme.hpp>

namespace fluctlb::detail {

/// state' = step * state + kicks * variates, and observed = observe * state + direct * variates.
template <class Matrix>
struct LinearStep {
    Matrix step;
    Matrix kicks;
    Matrix observe;
    Matrix direct; ///< half of the links' noise is in the transported field at once

    /// The state comes first among the rows, and among the columns.
    static LinearStep from_blocks(const Matrix& all, Eigen::Index state) {
        const Eigen::Index observed = all.rows() - state;
        const Eigen::Index variates = all.cols() - state;
        return {all.block(0, 0, state, state), all.block(0, state, state, variates),
                all.block(state, 0, observed, state), all.block(state, state, observed, variates)};
    }
};

/// A site's state is its populations, and then its carried numbers.
template <class Lattice>
struct SiteDerivatives {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr int Q = Lattice::size;
    using Scheme = DualScheme<Lattice>;
    using Reader = typename Scheme::Reader;
    using Stored = typename Scheme::Stored;
    using Slopes = Deferred<Eigen::VectorXd, Lattice>;
    using Matrix = Deferred<Eigen::MatrixXd, Lattice>;

    /// How the outputs of some site code depend on one field at one offset.
    struct Tap {
        std::size_t slot;
        Site<D> offset;
        Slopes slopes;
    };
    using Taps = std::vector<Tap>;

    /// Its outputs are the state after it, and then the observables.
    struct Collision {
        Taps by_field;
        Matrix by_state;
        Matrix by_variate;
    };

    static int state_size(const Scheme& scheme) {
        return Q + static_cast<int>(scheme.carried_slots.size());
    }

    static auto& number(auto& site, int n) {
        return n < Q ? site.populations.data()[n] : site.carried.data()[n - Q];
    }

    /// Each slot's first value, by each number of the state and then by each link's unit variate.
    static Matrix of_sources(const Scheme& scheme, const Stored& base,
                             const typename Scheme::Completion& completion = {}) {
        const int size = state_size(scheme);
        Matrix slopes = Matrix::Zero(scheme.slots(), size + scheme.link_variates());
        for (int n = 0; n < size; ++n) {
            const auto fields = scheme.sources(probed(base, n), {}, completion);
            for (int slot = 0; slot < scheme.slots(); ++slot) {
                slopes(slot, n) = fields.data()[slot].slope;
            }
        }
        for (int n = 0; n < scheme.link_variates(); ++n) {
            slopes(int{first_variate_slot} + n, size + n) = std::sqrt(scheme.kT());
        }
        return slopes;
    }

    static Taps of_stage(const typename Scheme::Stage& stage, const Reader& around) {
        return taps(around, [&](const Reader& reader) -> Slopes {
            return Slopes::Constant(1, stage.formula(reader).slope);
        });
    }

    static Collision of_collision(const Scheme& scheme, const Reader& around, const Stored& base) {
        const int size = state_size(scheme);
        const int outputs = size + scheme.observables();
        const auto slopes = [&](const Reader& reader, const Stored& site, std::size_t variate) {
            const auto [sent, observed, field] = scheme.collide(
                reader, site, [=](std::size_t k) { return Dual(0, k == variate ? 1 : 0); });
            Slopes result = Slopes::Constant(outputs, field.slope);
            for (int n = 0; n < size + Q; ++n) {
                result(n) = (n < size ? number(sent, n) : observed.data()[n - size]).slope;
            }
            return result;
        };
        const std::size_t none = scheme.variates;
        Collision found{taps(around, [&](const Reader& near) { return slopes(near, base, none); }),
                        Matrix(outputs, size), Matrix(size, static_cast<Eigen::Index>(none))};
        for (int n = 0; n < size; ++n) {
            found.by_state.col(n) = slopes(around, probed(base, n), none);
        }
        for (std::size_t k = 0; k < scheme.variates; ++k) {
            found.by_variate.col(static_cast<Eigen::Index>(k)) = slopes(around, base, k).head(size);
        }
        return found;
    }

private:
    static Stored probed(Stored site, int n) {
        number(site, n).slope = 1;
        return site;
    }

    /// Site code has no branches, so one run shows all that it reads.
    static Taps taps(const Reader& around, FunctionRef<Slopes(const Reader&)> slopes_for) {
        Taps found;
        const auto record = [&](std::size_t slot, const Site<D>& offset) {
            const auto same = [&](const Tap& tap) {
                return tap.slot == slot && tap.offset == offset;
            };
            if (std::ranges::none_of(found, same)) {
                found.push_back({slot, offset, {}});
            }
            return around(slot, offset);
        };
        Reader reader = around;
        reader.field = record;
        slopes_for(reader);
        for (Tap& tap : found) {
            const auto probe = [&](std::size_t slot, const Site<D>& offset) {
                return Dual(around(slot, offset).value,
                            slot == tap.slot && offset == tap.offset ? 1 : 0);
            };
            reader.field = probe;
            tap.slopes = slopes_for(reader);
        }
        return found;
    }
};

} // namespace fluctlb::detail
