// A fluid that varies along one axis only, as one site for each layer: its step, and that step
// linearized for a plane wave along the layers.
#pragma once

#include <array>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <fluctlb/boundary/wall.hpp>
#include <fluctlb/theory/site_derivatives.hpp>

namespace fluctlb::detail {

/// All sites of one layer.
template <std::size_t D>
struct Layer {
    bool solid = false;
    SiteFlow<D> flow{}; ///< in a solid, the wall's velocity
    double wall_potential = 0;
    std::array<double, D> force{};
    std::array<double, D> gravity{};
    HeldWalls<double> contact{};
    Triangle<double, D> completion{};
};

/// Vectors and matrices run over the fluid layers, and within each over its state or its
/// observables.
template <class Lattice>
class Column {
    static constexpr std::size_t D = Lattice::dimension;
    static constexpr int Q = Lattice::size;
    using Scheme = DualScheme<Lattice>;
    using Reader = typename Scheme::Reader;
    using Derivatives = SiteDerivatives<Lattice>;
    using Wavevector = std::array<double, D>;

public:
    using Vector = Deferred<Eigen::VectorXd, Lattice>;
    using Matrix = Deferred<
        Eigen::Matrix<std::complex<double>, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>,
        Lattice>;

    using Matrices = LinearStep<Matrix>;

    /// One step from a state, without noise.
    struct Step {
        Vector next;
        Vector observed;
        std::vector<std::array<double, Q>> link_weights;
        std::vector<typename Derivatives::Matrix> sources;
        std::vector<std::vector<typename Derivatives::Taps>> stages; ///< for each layer
        std::vector<typename Derivatives::Collision> collisions;
    };

    Column(const Scheme& scheme, std::vector<Layer<D>> layers, std::size_t axis)
        : scheme_(scheme), stages_(scheme.stages(false)), layers_(std::move(layers)), axis_(axis) {
        for (std::size_t y = 0; y < layers_.size(); ++y) {
            number_.push_back(layers_[y].solid ? -1 : count());
            if (!layers_[y].solid) {
                position_.push_back(static_cast<int>(y));
            }
        }
        for (int n = 0; n < count(); ++n) {
            mean_density_ += layer(n).flow.density / count();
        }
    }

    /// Of fluid layers. Everything below takes their numbers.
    [[nodiscard]] int count() const { return static_cast<int>(position_.size()); }
    [[nodiscard]] int position(int n) const { return position_.data()[n]; }
    [[nodiscard]] bool has_walls() const { return position_.size() < layers_.size(); }
    [[nodiscard]] int state_size() const { return size_; }
    [[nodiscard]] int observables() const { return scheme_.observables(); }

    /// Where a stencil ends up, and how far it has moved. A step into a solid turns around.
    [[nodiscard]] std::pair<int, Site<D>> reached(int n, Site<D> offset) const {
        const int steps = std::max(std::ranges::max(offset), -std::ranges::min(offset));
        for (int& x : offset) {
            x /= std::max(steps, 1);
        }
        Site<D> way{};
        for (int step = 0; step < steps; ++step) {
            if (const int next = number_[beside(n, offset)]; next < 0) {
                offset = scaled(offset, -1);
            } else {
                n = next;
                way = moved(way, offset);
            }
        }
        return {n, way};
    }

    /// Each layer in local equilibrium.
    [[nodiscard]] Vector first_state() const {
        Vector state = Vector::Zero(count() * size_);
        for (int n = 0; n < count(); ++n) {
            store(scheme_.given(layer(n).flow), state, n);
        }
        Fields fields = sources(state);
        for (const auto& stage : scheme_.stages(true)) {
            fields = after(stage, fields);
        }
        visit(fields, [&](int n, const Reader& around) {
            const auto& [density, velocity, field] = layer(n).flow;
            typename Scheme::Moments m{density};
            for (std::size_t axis = 0; axis < D; ++axis) {
                m[1 + axis] = density * velocity[axis];
            }
            store(scheme_.equilibrium(around, m), state, n);
        });
        return state;
    }

    [[nodiscard]] Step step(const Vector& state) const {
        Step result{state, Vector(count() * observables()), {}, {}, {}, {}};
        Fields fields = sources(state);
        for (const auto& stage : stages_) {
            auto& taps = result.stages.emplace_back();
            visit(fields, [&](int /*n*/, const Reader& around) {
                taps.push_back(Derivatives::of_stage(stage, around));
            });
            fields = after(stage, fields);
        }
        Vector sent = state;
        visit(fields, [&](int n, const Reader& around) {
            const auto site = load(state, n);
            const auto collided = scheme_.collide(around, site, [](std::size_t) { return Dual(); });
            store(collided.sent, sent, n);
            for (int a = 0; a < observables(); ++a) {
                result.observed(n * observables() + a) =
                    (a < Q ? collided.observed.data()[a] : collided.field).value;
            }
            result.sources.push_back(Derivatives::of_sources(scheme_, site, layer(n).completion));
            result.link_weights.push_back(scheme_.link_weights(around, collided.observed[0].value));
            result.collisions.push_back(Derivatives::of_collision(scheme_, around, site));
        });
        result.next = streamed(sent.template cast<std::complex<double>>(), {}).real();
        return result;
    }

    /// What the step does to a state. Without walls the momentum across the layers is held, as by
    /// `conserve_momentum`, so that a slab stays where it is.
    [[nodiscard]] Vector change(const Step& step, const Vector& state) const {
        const Vector change = step.next - state;
        Vector momentum = Vector::Zero(state.size());
        Vector push = momentum;
        for (int n = 0; n < count() * Q; ++n) {
            const int place = n / Q * size_ + n % Q;
            momentum(place) = Lattice::velocities.data()[n % Q][axis_];
            push(place) = momentum(place) * Lattice::weights.data()[n % Q] *
                          step.observed(n / Q * observables());
        }
        return change - (has_walls() ? 0 : momentum.dot(change) / momentum.dot(push)) * push;
    }

    /// For a k that lies along the layers. The variates of all links come before the collisions'.
    [[nodiscard]] Matrices at(const Step& step, const Wavevector& k) const {
        const int width = count() * size_;
        const auto variates = static_cast<int>(scheme_.variates);
        const int links = scheme_.link_variates();
        Matrix fields = Matrix::Zero(count() * slots_, width + count() * links);
        for (int n = 0; n < count(); ++n) {
            const auto& first = step.sources.data()[n];
            fields.block(n * slots_, n * size_, slots_, size_) = first.leftCols(size_);
            fields.block(n * slots_, width + n * links, slots_, links) = first.rightCols(links);
        }
        Matrix written(count(), fields.cols());
        for (std::size_t s = 0; s < stages_.size(); ++s) {
            for (int n = 0; n < count(); ++n) {
                written.row(n) = response(step.stages[s].data()[n], 1, n, fields, k);
            }
            for (int n = 0; n < count(); ++n) {
                fields.row(n * slots_ + static_cast<int>(stages_[s].slot)) = written.row(n);
            }
        }

        const int shown = observables();
        Matrix all = Matrix::Zero(width + count() * shown, fields.cols() + count() * variates);
        for (int n = 0; n < count(); ++n) {
            const auto& collision = step.collisions.data()[n];
            Matrix outputs = response(collision.by_field, size_ + shown, n, fields, k);
            outputs.middleCols(n * size_, size_) += collision.by_state;
            all.block(n * size_, 0, size_, fields.cols()) = outputs.topRows(size_);
            all.block(width + n * shown, 0, shown, fields.cols()) = outputs.bottomRows(shown);
            all.block(n * size_, fields.cols() + n * variates, size_, variates) =
                collision.by_variate;
        }
        return Matrices::from_blocks(streamed(all, k), width);
    }

private:
    using Fields = std::vector<typename Scheme::Slots>;

    [[nodiscard]] const Layer<D>& layer(int n) const { return layers_.data()[position(n)]; }

    /// The position of the layer that a link leads to.
    [[nodiscard]] std::size_t beside(int n, const Site<D>& c) const {
        return static_cast<std::size_t>(
            wrap(position(n) + c[axis_], static_cast<int>(layers_.size())));
    }

    [[nodiscard]] typename Scheme::Stored load(const Vector& state, int n) const {
        typename Scheme::Stored site;
        for (int i = 0; i < size_; ++i) {
            Derivatives::number(site, i) = state(n * size_ + i);
        }
        return site;
    }

    void store(const typename Scheme::Stored& site, Vector& state, int n) const {
        for (int i = 0; i < size_; ++i) {
            state(n * size_ + i) = Derivatives::number(site, i).value;
        }
    }

    [[nodiscard]] Fields sources(const Vector& state) const {
        Fields fields;
        for (int n = 0; n < count(); ++n) {
            fields.push_back(scheme_.sources(load(state, n), {}, layer(n).completion));
        }
        return fields;
    }

    void visit(const Fields& fields, FunctionRef<void(int, const Reader&)> work) const {
        for (int n = 0; n < count(); ++n) {
            const auto read = [&](std::size_t slot, const Site<D>& offset) {
                return fields.data()[reached(n, offset).first][slot];
            };
            std::uint32_t closed = 0;
            for (std::size_t i = 1; i < Q; ++i) {
                closed |= layers_[beside(n, Lattice::velocities[i])].solid ? 1U << i : 0;
            }
            const Layer<D>& own = layer(n);
            work(n, {read,
                     own.wall_potential,
                     own.force,
                     own.gravity,
                     {},
                     closed,
                     own.contact,
                     mean_density_,
                     own.completion});
        }
    }

    [[nodiscard]] Fields after(const typename Scheme::Stage& stage, const Fields& fields) const {
        Fields next = fields;
        visit(fields, [&](int n, const Reader& around) {
            next.data()[n][stage.slot] = stage.formula(around);
        });
        return next;
    }

    /// The outputs of one layer's site code, per unit of each part of the state.
    [[nodiscard]] Matrix response(const typename Derivatives::Taps& taps, int outputs, int n,
                                  const Matrix& fields, const Wavevector& k) const {
        Matrix symbol = Matrix::Zero(fields.rows(), outputs);
        for (const auto& tap : taps) {
            const auto [other, way] = reached(n, tap.offset);
            symbol.row(other * slots_ + static_cast<int>(tap.slot)) +=
                std::polar(1.0, phase(k, way)) * tap.slopes.transpose();
        }
        Matrix result = Matrix::Zero(outputs, fields.cols());
        for (Eigen::Index field = 0; field < symbol.rows(); ++field) {
            for (int output = 0; output < outputs; ++output) {
                if (symbol(field, output) != 0.0) {
                    result.row(output) += symbol(field, output) * fields.row(field);
                }
            }
        }
        return result;
    }

    /// Streaming and bounce-back, for each column of `sent`.
    [[nodiscard]] Matrix streamed(const Matrix& sent, const Wavevector& k) const {
        Matrix next = sent;
        for (int n = 0; n < count(); ++n) {
            for (int i = 1; i < Q; ++i) {
                const Site<D>& c = Lattice::velocities.data()[i];
                const int from = number_[beside(n, scaled(c, -1))];
                const auto back = static_cast<int>(opposites<Lattice>.data()[i]);
                next.row(n * size_ + i) = (from < 0 ? 1 : std::polar(1.0, -phase(k, c))) *
                                          sent.row(from < 0 ? n * size_ + back : from * size_ + i);
            }
            const Matrix density = next.middleRows(n * size_, Q).colwise().sum();
            for (std::size_t i = 1; i < Q; ++i) {
                if (const auto& wall = layers_[beside(n, scaled(Lattice::velocities[i], -1))];
                    wall.solid) {
                    next.row(n * size_ + static_cast<int>(i)) +=
                        sliding_gain<Lattice>(i, wall.flow.velocity) * density;
                }
            }
        }
        return next;
    }

    const Scheme& scheme_;
    int size_ = Derivatives::state_size(scheme_);
    int slots_ = scheme_.slots();
    double mean_density_ = 0;
    std::vector<typename Scheme::Stage> stages_;
    std::vector<Layer<D>> layers_;
    std::size_t axis_;
    std::vector<int> number_;   ///< of the layer at each position; -1 in a solid
    std::vector<int> position_; ///< of each fluid layer
};

} // namespace fluctlb::detail
