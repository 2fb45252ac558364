// The engine's members that start a run, change it and look at it.
#pragma once

#include <algorithm>
#include <optional>
#include <stdexcept>
#include <utility>

#include <fluctlb/engine/driver/engine_step.hpp>
#include <fluctlb/simd/instruction_set.hpp>
#include <fluctlb/support/precompiled.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
FLUCTLB_SETUP Engine<Lattice, Real>::Engine(const Site<D>& size, std::size_t stored_numbers,
                                            MakeKernels make_kernels)
    : Engine(std::make_shared<const Decomposition<D>>(size), stored_numbers, make_kernels) {}

template <class Lattice, class Real>
FLUCTLB_SETUP Engine<Lattice, Real>::Engine(const Site<D>& size, std::size_t stored_numbers,
                                            MakeKernels make_kernels, const Ranks& ranks,
                                            int halo_depth)
    : Engine(std::make_shared<const Decomposition<D>>(size, ranks, Lattice::velocities, halo_depth),
             stored_numbers, make_kernels) {}

template <class Lattice, class Real>
FLUCTLB_SETUP Engine<Lattice, Real>::Engine(Domain domain, std::size_t stored_numbers,
                                            MakeKernels make_kernels)
    : threads_(domain->may_thread ? default_threads() : 1), domain_(std::move(domain)),
      populations_(Grid<D, Real>(domain_->layout), stored_numbers),
      kernels_(make_kernels(domain_->layout)), traits_(kernels_->traits()),
      boundaries_(Grid<D, Real>(domain_->layout)),
      pipeline_(kernels_->plan(false), *domain_, threads_, true), exchange_(*domain_),
      row_totals_(row_total_count()), bad_sites_(static_cast<std::size_t>(slabs())) {
    require_one_simd_width<Real>();
    collectives().require_memory(populations_.bytes());
    kernels_->set_threads(threads_);
    collectives().synchronize("a new engine");
}

template <class Lattice, class Real>
Engine<Lattice, Real>::Engine(const Engine&) = default;
template <class Lattice, class Real>
Engine<Lattice, Real>::Engine(Engine&&) noexcept = default;
template <class Lattice, class Real>
Engine<Lattice, Real>& Engine<Lattice, Real>::operator=(const Engine&) = default;
template <class Lattice, class Real>
Engine<Lattice, Real>& Engine<Lattice, Real>::operator=(Engine&&) noexcept = default;
template <class Lattice, class Real>
Engine<Lattice, Real>::~Engine() = default;

template <class Lattice, class Real>
FLUCTLB_SETUP void Engine<Lattice, Real>::set_threads(int threads) {
    const auto set = [&] {
        threads = std::min(checked_threads(threads), domain_->may_thread ? threads : 1);
        pipeline_ = {kernels_->plan(false), *domain_, threads, true};
        kernels_->set_threads(threads);
        bad_sites_ = BadSites(static_cast<std::size_t>(slabs()));
        threads_ = threads;
    };
    collectives().call(set, "set_threads");
}

template <class Lattice, class Real>
FLUCTLB_SETUP void
Engine<Lattice, Real>::initialize(const InitialState& state, bool uniform,
                                  FunctionRef<void(const std::vector<SiteFlow<D>>&)> check) {
    const auto checked = [&](const Site<D>& site) {
        const SiteFlow<D> given = state(site);
        require_initial(given, site, traits_.transports);
        kernels_->require_usable(given.density);
        return given;
    };
    const bool checks_first = holds_a_run() || check;
    std::vector<SiteFlow<D>> known(uniform ? 1 : checks_first ? grid().own_sites() : 0);
    if (uniform) {
        known[0] = checked(grid().block().first);
    } else if (checks_first) {
        grid().for_each_own_site([&](const Site<D>& site, std::size_t held, std::size_t own) {
            // Colloids will cover other sites once a sliding plane is back at its start.
            const bool may_be_fluid = boundaries_.plane().exists()
                                          ? boundaries_.walls().at(held) == 0
                                          : boundaries_.is_fluid(held);
            known[own] = may_be_fluid ? checked(site) : SiteFlow<D>{};
        });
    }
    if (!known.empty()) { // A colored noise may refuse the mean, so ask before the run is lost.
        double mass = 0;
        for (const SiteFlow<D>& flow : known) {
            mass += flow.density;
        }
        kernels_->set_mean_density(mass / static_cast<double>(known.size()));
    }
    collectives().synchronize("a new run");
    if (check) {
        check(known);
    }
    boundaries_.rewind_plane();
    attach_bodies();
    if (bodies_) {
        bodies()->begin_run(*this, boundaries_);
    }
    RunState clock;
    clock.stream = seed_is_unused_ ? 0 : state_.stream + 1;
    start_from(
        [&](const Site<D>& site, std::size_t own) {
            return known.empty() ? checked(site) : known[uniform ? 0 : own];
        },
        clock);
    seed_is_unused_ = false;
    tell_of_inaccuracy();
}

template <class Lattice, class Real>
FLUCTLB_SETUP void Engine<Lattice, Real>::tell_of_inaccuracy() {
    if (!has_told_ && holds_a_run() && traits_.kT > 0 && collectives().rank() == 0) {
        const std::string reason = kernels_->inaccuracy(state_.densities);
        has_told_ = !reason.empty();
        if (has_told_) {
            tell("warning: " + reason);
        }
    }
}

template <class Lattice, class Real>
FLUCTLB_SETUP void Engine<Lattice, Real>::choose_options(const RunStart& start) {
    if (kernels_->choose(start, !boundaries_.walls().empty())) {
        adopt_plan();
    }
}

/// The stages hold copies of the options.
template <class Lattice, class Real>
void Engine<Lattice, Real>::adopt_plan() {
    traits_ = kernels_->traits();
    if (traits_.reads_fields) {
        if (auto plan = kernels_->plan(false); !pipeline_.swap_plan(plan)) {
            pipeline_ = {std::move(plan), *domain_, threads_, true};
        }
    }
}

template <class Lattice, class Real>
FLUCTLB_SETUP void Engine<Lattice, Real>::restore(MakeBounded make_bounded, const RunState& state,
                                                  Boundaries boundaries,
                                                  std::unique_ptr<Bodies> bodies,
                                                  FunctionRef<void(Storage&)> read) {
    kernels_->set_mean_density(state.densities.mean);
    change_boundaries(make_bounded, false, [&](Boundaries& own) {
        own = std::move(boundaries);
        set_bodies(std::move(bodies));
    });
    initialized_ = false;
    seed_is_unused_ = false;
    populations_.clear(slabs());
    resting_.stop();
    choose_options(state.start);
    read(populations_);
    collectives().synchronize("a restored run");
    begin(state);
    state_.supplied.resize(static_cast<std::size_t>(boundaries_.walls().count()) + 1);
}

template <class Lattice, class Real>
void Engine<Lattice, Real>::change_boundaries(MakeBounded make_bounded, bool restart,
                                              FunctionRef<void(Boundaries&)> change) {
    if (!bounded_) {
        Cloned<Kernels> kernels(make_bounded(*kernels_));
        pipeline_ = {kernels->plan(false), *domain_, threads_, true};
        kernels_ = std::move(kernels);
        bounded_ = true;
    }
    const auto flow =
        restart && holds_a_run() && !is_under_way() ? own_flow() : std::vector<SiteFlow<D>>{};
    collectives().synchronize("new boundaries");
    const bool had_walls = !boundaries_.walls().empty();
    change(boundaries_);
    if (had_walls == boundaries_.walls().empty()) {
        choose_options(state_.start);
    }
    attach_bodies();
    resting_.follow(boundaries_);
    if (!flow.empty()) {
        start_from([&](const Site<D>& /*site*/, std::size_t own) { return flow[own]; }, state_);
    }
}

template <class Lattice, class Real>
void Engine<Lattice, Real>::change_kernels(Cloned<Kernels> kernels) {
    const SchemeTraits old = traits_;
    kernels_ = std::move(kernels);
    adopt_plan();
    if (traits_.seed != old.seed) {
        state_.stream = 0;
        seed_is_unused_ = true;
    }
    row_totals_.resize(row_total_count());
    attach_bodies(true);
    if (traits_.rescales_mass && !old.rescales_mass && holds_a_run()) {
        recount_mass();
    }
    if (traits_.kT > old.kT) {
        tell_of_inaccuracy();
    }
}

template <class Lattice, class Real>
FLUCTLB_SETUP void Engine<Lattice, Real>::recount_mass() {
    ExactSum sum;
    for (std::size_t n = 0; n < grid().own_rows(); ++n) {
        const Row row = grid().own_row(n);
        const auto p = populations_.row(row);
        for (std::size_t x = 0; x < grid().sites_in(1); ++x) {
            if (boundaries_.is_fluid(grid().first_site(row) + x)) {
                sum.add(density_at(p, static_cast<int>(x), 0));
            }
        }
    }
    const auto [reference, excess] = populations_.scaling;
    const auto sites = static_cast<double>(boundaries_.fluid_sites());
    state_.stored_mass = (1 + excess) * sum.total(collectives()) + excess * reference * sites;
    state_.densities.mean = reference + state_.stored_mass / sites;
}

template <class Lattice, class Real>
void Engine<Lattice, Real>::show(
    const typename Observation<Lattice, Real>::Request& request) const {
    require_run();
    const Observation<Lattice, Real> look{*kernels_, traits_, populations_, boundaries_,
                                          *domain_,  slabs(), noise_step()};
    if (const auto bad = look.show(request)) {
        throw DivergenceError(describe(*bad));
    }
}

template <class Lattice, class Real>
auto Engine<Lattice, Real>::own_flow() const -> std::vector<SiteFlow<D>> {
    std::vector<SiteFlow<D>> flow(grid().own_sites());
    observe([&](const ObservedRow& row) {
        for (std::size_t x = 0; x < row.width; ++x) {
            SiteFlow<D>& site = flow[row.first_site + x] = row.template flow<D>(x);
            if (traits_.has_field() && row.wall(x) == 0) {
                unroll<D>([&](auto axis) {
                    site.velocity[axis] = row.moment(1 + axis, x) / site.density;
                });
                site.field = base_value(traits_.transports) +
                             populations_.carried(0, grid().own_row(row.index))[x];
            }
        }
    });
    return flow;
}

template <class Lattice, class Real>
void Engine<Lattice, Real>::require_run() const {
    if (!initialized_) {
        throw std::logic_error("fluctlb: the fluid has no state yet. Call initialize first.");
    }
    if (!failure_.empty()) {
        throw DivergenceError(failure_);
    }
}

/// A measurement takes memory, so it is made only if some population sum is suspect.
template <class Lattice, class Real>
void Engine<Lattice, Real>::require_sound_densities() const {
    require_run();
    const double bound = state_.densities.lowest / 2 - populations_.scaling.reference;
    const auto is_fluid = [&](std::size_t index) { return boundaries_.is_fluid(index); };
    if (collectives().any(!populations_.sums_exceed(bound, is_fluid))) {
        observe([](const ObservedRow& /*row*/) {});
    }
}

template <class Lattice, class Real>
FLUCTLB_SETUP void Engine<Lattice, Real>::start_from(const FlowAt<D>& flow_at,
                                                     const RunState& clock) {
    initialized_ = false;
    populations_.clear(slabs());
    // A reservoir starts with what that flow would have brought it.
    std::vector<std::array<double, D>> velocities(boundaries_.held() != nullptr ? grid().sites()
                                                                                : 0);
    const auto noting = [&](const Site<D>& site, std::size_t own) {
        const SiteFlow<D> flow = flow_at(site, own);
        if (!velocities.empty()) {
            velocities[grid().first_site(grid().own_row(own / grid().sites_in(1))) +
                       own % grid().sites_in(1)] = flow.velocity;
        }
        return flow;
    };
    RunState state =
        store_flow(populations_, boundaries_, collectives(), noting, traits_.transports);
    if (traits_.transports == Transported::relative_temperature) { // K is a series about the mean.
        state = store_flow(populations_, boundaries_, collectives(), flow_at, traits_.transports,
                           state.densities.mean);
    }
    state.time = clock.time;
    state.couplings = clock.couplings;
    state.stream = clock.stream;
    resting_.stop();
    choose_options(state.start);
    populations_.scaling = state.scaling;
    kernels_->set_mean_density(state.densities.mean);
    Pipeline<Lattice, Real> pipeline(kernels_->plan(true), *domain_, threads_);
    collectives().synchronize("the first equilibrium");
    pipeline.run(
        *domain_, boundaries_, state.noise_step(), kernels_->summing(populations_, boundaries_),
        [this](int /*slab*/, const View& view) { kernels_->equilibrate(populations_, view); });
    if (const auto* held = boundaries_.held()) {
        domain_->fill_ghost_layers(velocities.data());
        held->open_links(populations_, boundaries_.walls(), nullptr, velocities);
    }
    begin(state);
    set_supplied({});
}

template <class Lattice, class Real>
FLUCTLB_SETUP void Engine<Lattice, Real>::begin(const RunState& state) {
    std::fill(bad_sites_.begin(), bad_sites_.end(), std::nullopt);
    state_ = state;
    populations_.scaling = state.scaling;
    failure_.clear();
    initialized_ = true;
}

template <class Lattice, class Real>
FLUCTLB_SETUP std::string Engine<Lattice, Real>::describe(const BadSite& bad) const {
    return text("fluctlb: the run diverged at step ", time(), ": the density at site ",
                site_of(bad.index, grid().whole()), " is ", bad.density,
                ", but must be finite and above ", 0 - traits_.density_margin,
                ". Likely cause: ", kernels_->likely_cause(state_.densities), ".");
}

FLUCTLB_PRECOMPILE_BY_ENGINE(Engine)

} // namespace fluctlb::detail
