// The kinetic energy of one component of the velocity, in a fluid that solids cut up.
//
// A velocity with c.(u(x) + u(x + c)) = 0 on every open link is frozen: it only changes sign in
// each step, and keeps the energy that it happens to have. Such a field alternates along each run,
// which is a stretch of fluid sites along the component's own axis. So that one pattern is left out
// of each run, and then the uniform flow. With P for that projection, <j.Pu> = kT trace P.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include <fluctlb/core/site.hpp>
#include <fluctlb/parallel/exact_sum.hpp>

namespace fluctlb::detail {

/// Calls visit(index of its first site, stride, length) for each run. Runs end at the box's faces.
template <std::size_t D>
void for_each_run(const Site<D>& size, std::size_t axis, const auto& is_fluid, const auto& visit) {
    std::size_t stride = 1;
    for (std::size_t before = 0; before < axis; ++before) {
        stride *= static_cast<std::size_t>(size[before]);
    }
    const auto count = static_cast<std::size_t>(size[axis]);
    for (std::size_t line = 0; line < volume(size) / count; ++line) {
        const std::size_t first = line / stride * stride * count + line % stride;
        for (std::size_t begin = 0, end = 0; end <= count; ++end) {
            if (end == count || !is_fluid(first + end * stride)) {
                if (end > begin) {
                    visit(first + begin * stride, stride, end - begin);
                }
                begin = end + 1;
            }
        }
    }
}

class ThermalEnergy {
public:
    struct Total {
        double twice_energy = 0;
        double freedoms = 0;

        void operator+=(const Total& other) {
            twice_energy += other.twice_energy;
            freedoms += other.freedoms;
        }
    };

    void add_site(double j, double u) { add({j * u, j, u, 1, 1}); }

    /// The sums of j and of u along a run, with a sign that alternates from + at its first site.
    void add_run(std::int64_t length, double j, double u) {
        const auto n = static_cast<double>(length);
        const auto ones = static_cast<double>(length % 2);
        add({-j * u / n, -ones * j / n, -ones * u / n, -ones / n, -1});
    }

    [[nodiscard]] Total total(const Collectives& collectives = {}) const {
        const auto [product, j, u, ones, freedoms] = totals(sums_, collectives);
        return freedoms > 0 ? Total{product - j * u / ones, freedoms - 1} : Total{};
    }

private:
    void add(const std::array<double, 5>& terms) {
        for (std::size_t n = 0; n < terms.size(); ++n) {
            sums_[n].add(terms[n]);
        }
    }

    std::array<ExactSum, 5> sums_{};
};

} // namespace fluctlb::detail
