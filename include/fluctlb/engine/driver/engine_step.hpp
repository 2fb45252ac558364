// The engine's members that make a step, and keep its books.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <fluctlb/engine/driver/engine_declaration.hpp>
#include <fluctlb/force/balanced_forcing.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
[[gnu::noinline]] void Engine<Lattice, Real>::step(std::int64_t count) {
    collectives().synchronize("step(", count, ")");
    require_step_count(count);
    for (std::int64_t n = 0; n < count; ++n) {
        step_once();
    }
}

template <class Lattice, class Real>
void Engine<Lattice, Real>::step_once() {
    require_run();
    if (bodies_) {
        bodies()->begin_step(*this);
    }
    kernels_->begin_step(time());
    const double mass = state_.densities.mean * static_cast<double>(boundaries_.fluid_sites());
    for (std::size_t axis = 0; axis < D; ++axis) {
        acceleration_[axis] = balances_momentum() ? -state_.excess_momentum[axis] / mass : 0;
    }
    const auto shear_time = [&](double density) { return kernels_->shear_time(density); };
    const HeatBath bath{traits_.kT, traits_.seed, time(), shear_time, traits_.uniform_rates};
    const BoundaryStep<Lattice, Real> step{populations_,
                                           boundaries_.conditions(),
                                           collectives(),
                                           bath,
                                           slabs(),
                                           state_.supplied,
                                           state_.started_at_rest && !state_.stepped ? 0.5 : 1};
    auto* held = boundaries_.held();
    if (held != nullptr) {
        held->begin_step(step);
    }
    pipeline_.run(
        *domain_, boundaries_, time(), kernels_->summing(populations_),
        [this](int slab, const View& view) { collide(static_cast<std::size_t>(slab), view); },
        [this] { exchange_.send(*domain_, populations_, slabs()); });
    populations_.stream();
    if (!collectives().serial()) {
        exchange_.receive(*domain_, populations_, slabs());
    }
    if (const auto bad = first_bad_site(bad_sites_, collectives())) {
        failure_ = describe(*bad);
    }
    require_run();
    if (held != nullptr) {
        held->end_step(step);
    }
    const auto taken = bodies_ ? bodies()->exchange(*this) : std::array<double, D>{};
    boundaries_.apply_rules(step);
    if (bodies_) {
        bodies()->move(*this, boundaries_);
    }
    ++state_.time;
    state_.couplings = 0;
    state_.stepped = true;
    state_.wall_forces = {};
    populations_.scaling.excess = 0;
    if (traits_.rescales_mass) {
        rescale_mass();
    }
    for (std::size_t axis = 0; axis < D; ++axis) {
        double& excess = state_.excess_momentum[axis];
        // After a NaN, spreading it over the box would hide the site where it arose.
        const double gain = balances_momentum() ? total_of_rows(1 + axis) + taken[axis] : -excess;
        excess += is_finite(gain) ? gain : 0;
    }
}

template <class Lattice, class Real>
void Engine<Lattice, Real>::collide(std::size_t slab, const View& view) {
    const Row next = pipeline_.next_summed(view.row);
    RowBooks<D> books{bad_sites_[slab], balances_momentum(), acceleration_};
    const auto collide = [&] { kernels_->collide(populations_, view, next, books); };
    if (auto* held = boundaries_.held()) {
        using FindLinks = typename HeldSites<Lattice, Real>::FindLinks;
        const auto find_links = [&](auto&&... site) { kernels_->find_links(view, site...); };
        const bool forced = traits_.has_force || boundaries_.force().exists() ||
                            boundaries_.outside().accelerates();
        held->collide(populations_, boundaries_.solids(), view.row,
                      forced ? FindLinks(find_links) : FindLinks(), collide);
    } else {
        collide();
    }
    if (traits_.weighs_links) {
        boundaries_.note_weights(view.index(), view.bulk.layer(BalancedSlots::half_weight.id, 0) +
                                                   view.bulk.lines[0]);
    }
    if (!row_totals_.empty()) {
        double* totals = row_totals_.data() + (1 + D) * grid().own_index(view.row);
        totals[0] = books.mass;
        std::copy_n(books.momentum_gain.begin(), D, totals + 1);
    }
}

template <class Lattice, class Real>
FLUCTLB_SETUP std::vector<double> Engine<Lattice, Real>::supplied() const {
    std::vector<double> masses = state_.supplied;
    if (const auto* held = boundaries_.held()) {
        held->add_arrived(masses, -1, populations_, collectives());
    }
    return masses;
}

template <class Lattice, class Real>
FLUCTLB_SETUP void Engine<Lattice, Real>::set_supplied(std::vector<double> masses) {
    masses.resize(static_cast<std::size_t>(boundaries_.walls().count()) + 1);
    if (const auto* held = boundaries_.held()) {
        held->add_arrived(masses, 1, populations_, collectives());
    }
    state_.supplied = std::move(masses);
}

/// It ignores the threads and the ranks.
template <class Lattice, class Real>
[[gnu::noinline]] double Engine<Lattice, Real>::total_of_rows(std::size_t column) const {
    ExactSum rows;
    for (std::size_t n = column; n < row_totals_.size(); n += 1 + D) {
        rows.add(row_totals_[n]);
    }
    return rows.total(collectives());
}

template <class Lattice, class Real>
void Engine<Lattice, Real>::rescale_mass() {
    const double stored = total_of_rows(0);
    Scaling& scaling = populations_.scaling;
    const double mass = stored + scaling.reference * static_cast<double>(boundaries_.fluid_sites());
    // After a NaN, spreading it over the box would hide the site where it arose.
    scaling.excess = is_positive(mass) ? (state_.stored_mass - stored) / mass : 0;
}

} // namespace fluctlb::detail
