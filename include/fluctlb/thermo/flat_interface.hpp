#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <functional>
#include <vector>

#include <fluctlb/thermo/coexistence.hpp>

namespace fluctlb {

/// The equilibrium interface of a free energy in the continuum. Its profile solves
///     (kappa/2) rho'^2 = f0(rho) - mu rho + p,
/// which for Landau's gives tanh(2y/w).
class FlatInterface {
public:
    template <FreeEnergy F>
    explicit FlatInterface(const F& f)
        : phases_(coexistence(f)),
          with_jump_([f](double jump) { return detail::phases_with_jump(f, jump); }) {
        detail::require_above("kappa", f.kappa, 0, "An interface needs a width; try 0.08.");
        const auto slope = [&](double rho) {
            const double excess = detail::excess_energy(f, phases_, rho);
            return std::sqrt(std::max(2 * excess / f.kappa, 0.0));
        };
        width_ = gap() / slope(detail::barrier_density(f, phases_));
        spacing_ = width_ / 256;

        trace(slope, -spacing_);
        std::reverse(nodes_.begin(), nodes_.end());
        nodes_.pop_back();
        middle_node_ = static_cast<double>(nodes_.size());
        trace(slope, spacing_);
        for (const Node& node : nodes_) {
            tension_ += f.kappa * node.slope * node.slope * spacing_;
        }
    }

    [[nodiscard]] double liquid() const { return phases_.liquid; }
    [[nodiscard]] double vapor() const { return phases_.vapor; }
    /// kappa times the integral of rho'^2
    [[nodiscard]] double tension() const { return tension_; }
    /// (liquid - vapor) over the steepest slope: the w of tanh(2y/w).
    [[nodiscard]] double width() const { return width_; }

    /// The density at a depth into the liquid, from where it is the mean of the two phases'.
    [[nodiscard]] double density(double depth) const { return at(depth).density; }

    /// The derivative of `density(depth)`.
    [[nodiscard]] double slope(double depth) const { return at(depth).slope; }

    /// The phases around a surface whose principal curvatures add up to `curvature`, which is
    /// positive for a drop. Laplace's pressure compresses both. The pressure is the vapor's.
    [[nodiscard]] Coexistence curved(double curvature) const {
        return with_jump_(tension_ * curvature);
    }

private:
    struct Node {
        double density;
        double slope;
    };

    [[nodiscard]] double gap() const { return liquid() - vapor(); }

    /// Runge-Kutta steps from the middle, until round-off in the free energy would take over.
    template <class Slope>
    void trace(const Slope& slope, double h) {
        const double margin = 1e-7 * gap();
        constexpr int most_steps = 1 << 16;
        double rho = (liquid() + vapor()) / 2;
        for (int n = 0; n < most_steps && rho > vapor() + margin && rho < liquid() - margin; ++n) {
            const double k1 = slope(rho);
            nodes_.push_back({rho, k1});
            const auto ahead = [&](double change) {
                return slope(std::clamp(rho + change, vapor(), liquid()));
            };
            const double k2 = ahead(h * k1 / 2);
            const double k3 = ahead(h * k2 / 2);
            rho += h * (k1 + 2 * k2 + 2 * k3 + ahead(h * k3)) / 6;
            if (k1 == 0) {
                break;
            }
        }
    }

    /// Hermite's cubic between two nodes.
    [[nodiscard]] Node at(double depth) const {
        detail::require_not_moved(!nodes_.empty(), "profile");
        const double place = middle_node_ + depth / spacing_;
        if (!(place > 0 && place < static_cast<double>(nodes_.size() - 1))) {
            return {depth > 0 ? liquid() : vapor(), 0};
        }
        const auto n = static_cast<std::size_t>(place);
        const double t = place - static_cast<double>(n);
        const Node& a = nodes_[n];
        const Node& b = nodes_[n + 1];
        const double rise = b.density - a.density;
        const double bow = std::lerp(a.slope * spacing_ - rise, rise - b.slope * spacing_, t);
        return {a.density + t * (rise + (1 - t) * bow), a.slope + t * (b.slope - a.slope)};
    }

    Coexistence phases_;
    std::function<Coexistence(double)> with_jump_;
    double tension_ = 0;
    double width_ = 0;
    double spacing_ = 0;
    double middle_node_ = 0;
    std::vector<Node> nodes_;
};

} // namespace fluctlb
