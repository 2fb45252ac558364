// Owns the state of a run, and drives the row kernels through the pipeline.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <numeric>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <vector>

#include <fluctlb/engine/kernels.hpp>
#include <fluctlb/engine/pipeline.hpp>

namespace fluctlb::detail {

/// The observed moments of one row.
struct ObservedRow {
    std::size_t index;
    std::size_t first_site;
    std::size_t width;
    const double* values;
    std::size_t pitch;

    [[nodiscard]] double moment(std::size_t a, std::size_t x) const {
        return values[a * pitch + x];
    }
};

/// Called for different rows from several threads at once. It must not throw.
using RowObserver = std::function<void(const ObservedRow&)>;

template <std::size_t D>
struct InitialSite {
    double density;
    std::array<double, D> velocity;
};

template <class Scheme, class Real>
class Engine {
    using Lattice = typename Scheme::Lattice;
    using Space = typename Scheme::Space;
    using Sweep = Pipeline<Lattice, Real>;
    using Source = VariateSource<Scheme, Real>;
    static constexpr std::size_t D = Scheme::D;

public:
    using Stored = Real;
    static constexpr std::size_t stored_arrays = Scheme::Q + (Scheme::carries_offset ? 1 : 0);
    using InitialState = std::function<InitialSite<D>(const Site<D>&)>;

    Engine(const Scheme& scheme, const Site<D>& size)
        : kernels_{scheme, Grid<D, Real>(size), {}}, populations_(grid(), Scheme::carries_offset),
          source_(scheme, size), pipeline_(scheme, grid(), threads_),
          row_masses_(Scheme::can_rescale_mass ? grid().rows() : 0) {
        set_threads(threads_);
    }

    [[nodiscard]] const Scheme& scheme() const { return kernels_.scheme; }
    [[nodiscard]] const Grid<D, Real>& grid() const { return kernels_.grid; }
    [[nodiscard]] int threads() const { return threads_; }
    [[nodiscard]] std::uint64_t time() const { return time_; }
    [[nodiscard]] bool holds_a_run() const { return initialized_ && failure_.empty(); }

    void set_time(std::uint64_t time) { time_ = time; }

    void set_threads(int threads) {
        pipeline_ = Sweep(scheme(), grid(), threads);
        source_.set_threads(threads);
        bad_sites_.assign(static_cast<std::size_t>(pipeline_.slabs()), {});
        threads_ = threads;
    }

    /// Calls `state` once for each site, in order. If that throws, the run before it is kept.
    void initialize(const InitialState& state, bool uniform) {
        if (uniform) {
            const InitialSite<D> site = checked(state, 0);
            source_.set_mean_density(scheme(), site.density);
            start_from([&](std::size_t /*index*/) { return site; });
        } else if (holds_a_run()) {
            std::vector<InitialSite<D>> sites(grid().sites());
            double mass = 0;
            for (std::size_t index = 0; index < sites.size(); ++index) {
                sites[index] = checked(state, index);
                mass += sites[index].density;
            }
            source_.set_mean_density(scheme(), mass / static_cast<double>(sites.size()));
            start_from([&](std::size_t index) { return sites[index]; });
        } else {
            start_from([&](std::size_t index) { return checked(state, index); });
        }
    }

    void step() {
        require_run();
        source_.begin_step(time_);
        pipeline_.run(sum_row(), [this](int slab, Row row, const Window<Real>& window) {
            auto& bad = bad_sites_[static_cast<std::size_t>(slab)];
            const Row next{row.line, wrap(row.layer + pipeline_.depth() + 1, grid().layers())};
            const double mass = kernels_.collide_row(populations_, source_, row, next, window, bad);
            if constexpr (Scheme::can_rescale_mass) {
                row_masses_[grid().index(row)] = mass;
            }
        });
        failure_ = describe(bad_sites_);
        require_run();
        populations_.stream();
        ++time_;
        rescale_mass();
    }

    /// Shows every row to `observer`. It works in memory of its own and changes nothing.
    void observe(const RowObserver& observer) const { observe_with(observer); }

    /// The same, with the stress modes taken halfway through the next collision.
    void observe_midway(const RowObserver& observer) const {
        require_run();
        Source source = source_;
        source.begin_step(time_);
        observe_with(observer, source);
    }

    void require_run() const {
        if (!initialized_) {
            throw std::logic_error("fluctlb: the fluid has no state yet. Call initialize first.");
        }
        if (!failure_.empty()) {
            throw DivergenceError(failure_);
        }
    }

    /// Throws if the last step diverged, which otherwise only the next would notice. A measurement
    /// takes memory, so it is made only if some population sum is suspect.
    void require_sound_densities() const {
        require_run();
        if (!populations_.sums_exceed(densities_.lowest / 2 - kernels_.scaling.reference)) {
            observe([](const ObservedRow& /*row*/) {});
        }
    }

    [[nodiscard]] RunState state() const {
        return {time_, kernels_.scaling, stored_mass_, densities_};
    }

    void for_each_stored_row(const std::function<void(std::span<const Real>)>& visit) const {
        Populations<Lattice, Real>::for_each_row(populations_, visit);
    }

    /// Goes on from a saved run. `read` fills the rows in the order of `for_each_stored_row`.
    void restore(const RunState& state, const std::function<void(std::span<Real>)>& read) {
        source_.set_mean_density(scheme(), state.densities.mean);
        initialized_ = false;
        populations_.clear(pipeline_.slabs());
        Populations<Lattice, Real>::for_each_row(populations_, read);
        kernels_.scaling = state.scaling;
        stored_mass_ = state.stored_mass;
        densities_ = state.densities;
        begin_at(state.time);
    }

private:
    using BadSites = std::vector<std::optional<BadSite>>;

    [[nodiscard]] auto sum_row() const {
        return [this](Row row, Real* sum, Real* estimate) {
            kernels_.sum_row(populations_, row, sum, estimate);
        };
    }

    [[nodiscard]] InitialSite<D> checked(const InitialState& state, std::size_t index) const {
        const Site<D> site = site_of(index, grid().size);
        const InitialSite<D> given = state(site);
        if (!is_positive(given.density)) {
            refuse("the initial density at site ", site, " is ", given.density,
                   ", but must be finite and above 0. A liquid usually has density 1.");
        }
        if (!std::all_of(given.velocity.begin(), given.velocity.end(), is_finite)) {
            refuse("the initial velocity at site ", site, " is ", given.velocity,
                   ", but must be finite. Keep it below about 0.1.");
        }
        scheme().require_usable(given.density);
        return given;
    }

    void start_from(const std::function<InitialSite<D>(std::size_t)>& site_at) {
        initialized_ = false;
        populations_.clear(pipeline_.slabs());
        long double stored_mass = 0;
        for (Row row{0, 0}; row.layer < grid().layers(); ++row.layer) {
            for (row.line = 0; row.line < grid().lines(); ++row.line) {
                stored_mass += fill_row(row, site_at);
            }
        }
        stored_mass_ = static_cast<double>(stored_mass);
        densities_.mean =
            kernels_.scaling.reference + stored_mass_ / static_cast<double>(grid().sites());
        source_.set_mean_density(scheme(), densities_.mean);

        Sweep(scheme(), grid(), threads_, true)
            .run(sum_row(), [this](int /*slab*/, Row row, const Window<Real>& window) {
                kernels_.equilibrate_row(populations_, row, window);
            });
        begin_at(0);
    }

    void begin_at(std::uint64_t time) {
        std::fill(bad_sites_.begin(), bad_sites_.end(), std::nullopt);
        time_ = time;
        failure_.clear();
        initialized_ = true;
    }

    /// Stores the density and momentum of a row, and returns its stored mass.
    double fill_row(Row row, const std::function<InitialSite<D>(std::size_t)>& site_at) {
        const auto p = populations_.row(row);
        std::size_t index = grid().first_site(row);
        double stored_mass = 0;
        for (int x = 0; x < grid().width(); ++x, ++index) {
            const auto [density, velocity] = site_at(index);
            if (index == 0) {
                kernels_.scaling = {density, 0};
                densities_ = {density, density, density};
            }
            densities_.lowest = std::min(densities_.lowest, density);
            densities_.highest = std::max(densities_.highest, density);
            std::array<double, Scheme::Q> m{density - kernels_.scaling.reference};
            for (std::size_t axis = 0; axis < D; ++axis) {
                m[1 + axis] = density * velocity[axis];
            }
            const auto f = to_populations<Space>(m);
            for (std::size_t i = 0; i < Scheme::Q; ++i) {
                p[i][x] = static_cast<Real>(f[i]);
            }
            stored_mass += m[0];
        }
        return stored_mass;
    }

    /// Rows are summed in a fixed order, so the factor does not depend on the threads.
    void rescale_mass() {
        if constexpr (Scheme::can_rescale_mass) {
            if (scheme().force().rescale_mass) {
                const auto stored = static_cast<double>(
                    std::accumulate(row_masses_.begin(), row_masses_.end(), 0.0L));
                Scaling& scaling = kernels_.scaling;
                const double mass =
                    stored + scaling.reference * static_cast<double>(grid().sites());
                // After a NaN, spreading it over the box would hide the site where it arose.
                scaling.excess = is_positive(mass) ? (stored_mass_ - stored) / mass : 0;
            }
        }
    }

    template <class... MaybeSource>
    void observe_with(const RowObserver& observer, const MaybeSource&... source) const {
        require_run();
        Sweep sweep(scheme(), grid(), threads_);
        const auto pitch = static_cast<std::size_t>(grid().padded_width());
        BadSites bad(bad_sites_.size());
        std::vector<std::vector<double>> rows(bad.size(), std::vector<double>(Scheme::Q * pitch));
        sweep.run(sum_row(), [&](int slab, Row row, const Window<Real>& window) {
            const auto mine = static_cast<std::size_t>(slab);
            double* values = rows[mine].data();
            kernels_.observe_row(populations_, row, window, values, source...);
            find_bad_site(bad[mine], values, grid().width(), grid().first_site(row));
            observer({grid().index(row), grid().first_site(row),
                      static_cast<std::size_t>(grid().width()), values, pitch});
        });
        if (const std::string failure = describe(bad); !failure.empty()) {
            throw DivergenceError(failure);
        }
    }

    /// The message for the first bad site; empty if there is none.
    [[nodiscard]] std::string describe(const BadSites& bad_sites) const {
        for (const auto& bad : bad_sites) {
            if (bad) {
                return text("fluctlb: the run diverged at step ", time_, ": the density at site ",
                            site_of(bad->index, grid().size), " is ", bad->density,
                            ", but must be finite and above 0. Likely cause: ",
                            likely_cause(scheme(), densities_.lowest, densities_.highest), ".");
            }
        }
        return {};
    }

    int threads_ = default_threads();
    Kernels<Scheme, Real> kernels_;
    Populations<Lattice, Real> populations_;
    Source source_;
    Sweep pipeline_;
    std::vector<double> row_masses_;
    BadSites bad_sites_;

    std::uint64_t time_ = 0;
    double stored_mass_ = 0;
    DensityRange densities_;
    bool initialized_ = false;
    std::string failure_;
};

} // namespace fluctlb::detail
