// The engine's members that make a step, and keep its books.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include <fluctlb/engine/driver/engine_declaration.hpp>
#include <fluctlb/engine/driver/frozen_momenta.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
[[gnu::noinline]] void Engine<Lattice, Real>::step(std::int64_t count) {
    collectives().synchronize("step(", count, ")");
    require_step_count(count);
    if (boundaries_.held() != nullptr && count > 0) {
        require_free_passage(boundaries_.walls(), boundaries_.held_labels(), [&](double density) {
            return kernels_->sound_speed_squared(density);
        });
    }
    const std::optional<Wavefront> front = wavefront();
    while (count > 0) {
        require_run();
        if (front) {
            count -= step_in_one_trip(*front, count);
        } else {
            step_once(--count == 0);
        }
    }
}

template <class Lattice, class Real>
std::optional<Wavefront> Engine<Lattice, Real>::wavefront() const {
    if (traits_.reads_fields || !row_totals_.empty() || bodies_ || !collectives().serial() ||
        !boundaries_.is_local()) {
        return std::nullopt;
    }
    const std::size_t row_bytes =
        populations_.arrays() * static_cast<std::size_t>(grid().pitch()) * sizeof(Real);
    const Wavefront front({grid().lines(), grid().layers()}, slabs(), row_bytes);
    return front.most_passes() >= passes_in_a_step() ? std::optional(front) : std::nullopt;
}

template <class Lattice, class Real>
int Engine<Lattice, Real>::step_in_one_trip(const Wavefront& wavefront, std::int64_t count) {
    const int passes = passes_in_a_step();
    const auto steps =
        static_cast<int>(std::min<std::int64_t>(count, wavefront.most_passes() / passes));
    kernels_->begin_step(noise_step());
    const HeatBath bath{}; // No local rule has noise.
    const auto rules_step = [&](int ahead) {
        return BoundaryStep<Lattice, Real>{
            populations_, boundaries_.conditions(), collectives(), bath, 1, {}, ahead};
    };
    const NoiseKeys keys(traits_.seed);
    std::vector<BadSites> bad(static_cast<std::size_t>(steps), bad_sites_);
    wavefront.run(steps * passes, [&](int slab, int pass, Row row) {
        const int ahead = passes > 1 ? pass / 2 : pass;
        if (pass > ahead * passes) {
            boundaries_.apply_rules_to(rules_step(ahead + 1), row);
        } else {
            RowBooks<D> books{bad.data()[ahead].data()[slab]};
            kernels_->collide(populations_, {boundaries_, row, {}, nullptr, noise_step(), ahead},
                              {row, row}, books, resting_step(row, keys, ahead + 1 == count));
        }
    });
    for (const BadSites& found : bad) {
        populations_.stream();
        fail_on(found);
        count_step();
    }
    boundaries_.finish_rules(rules_step(0));
    return steps;
}

template <class Lattice, class Real>
void Engine<Lattice, Real>::step_once(bool last) {
    if (bodies_) {
        bodies()->begin_step(*this);
    }
    kernels_->begin_step(noise_step());
    const double mass = state_.densities.mean * static_cast<double>(boundaries_.fluid_sites());
    for (std::size_t axis = 0; axis < D; ++axis) {
        acceleration_[axis] =
            sink(axis) < unbounded_sink ? -state_.excess_momentum[axis] / mass : 0;
    }
    const auto shear_time = [&](double density) { return kernels_->shear_time(density); };
    const auto passing_phase = [&](double density) {
        return traits_.phases
                   ? PassingPhase(*traits_.phases, density,
                                  density * traits_.kT / kernels_->sound_speed_squared(density))
                   : PassingPhase();
    };
    const HeatBath bath{traits_.kT, traits_.seed,          noise_step(),
                        shear_time, traits_.uniform_rates, passing_phase};
    const BoundaryStep<Lattice, Real> step{
        populations_, boundaries_.conditions(), collectives(), bath, slabs(), state_.supplied};
    auto* held = boundaries_.held();
    if (held != nullptr) {
        held->begin_step(step);
    }
    const NoiseKeys keys(traits_.seed);
    pipeline_.run(
        *domain_, boundaries_, noise_step(), kernels_->summing(populations_, boundaries_),
        [&](int slab, const View& view) {
            collide(static_cast<std::size_t>(slab), view,
                    resting_step(view.row, keys, last || bodies_));
        },
        &populations_, [this] { exchange_.send(*domain_, populations_, slabs()); });
    populations_.stream();
    if (!collectives().serial()) {
        exchange_.receive(*domain_, populations_, slabs());
    }
    fail_on(bad_sites_);
    if (held != nullptr) {
        held->end_step(step);
    }
    const auto taken = bodies_ ? bodies()->exchange(*this) : std::array<double, D>{};
    boundaries_.apply_rules(step);
    if (bodies_) {
        bodies()->move(*this, boundaries_);
    }
    count_step();
    if (traits_.rescales_mass) {
        rescale_mass();
    }
    if (traits_.acts_on_sites && traits_.kT > 0 && boundaries_.walls().empty() &&
        !boundaries_.plane().exists() && state_.time % steps_between_clearings == 0) {
        clear_frozen_momenta(populations_, *domain_);
    }
    for (std::size_t axis = 0; axis < D; ++axis) {
        double& excess = state_.excess_momentum[axis];
        // After a NaN, spreading it over the box would hide the site where it arose.
        const double gain = sink(axis) < unbounded_sink ? total_of_rows(1 + axis) + taken[axis] : 0;
        excess += is_finite(gain) ? gain : 0;
        excess -= std::clamp(excess, -sink(axis), sink(axis));
    }
}

template <class Lattice, class Real>
auto Engine<Lattice, Real>::resting_step(Row row, const NoiseKeys& keys, bool records)
    -> RestingStep<D, Real> {
    if (resting_.rows.empty() || !resting_.enabled) {
        return {};
    }
    auto& own = resting_.rows[grid().own_index(row)];
    return {own.batches.empty() ? nullptr : &own, &keys, records};
}

template <class Lattice, class Real>
void Engine<Lattice, Real>::fail_on(const BadSites& found) {
    if (const auto bad = first_bad_site(found, collectives())) {
        failure_ = describe(*bad);
    }
    require_run();
}

template <class Lattice, class Real>
void Engine<Lattice, Real>::count_step() {
    ++state_.time;
    state_.couplings = 0;
    state_.stepped = true;
    seed_is_unused_ = false;
    state_.wall_forces = {};
    populations_.scaling.excess = 0;
}

template <class Lattice, class Real>
void Engine<Lattice, Real>::collide(std::size_t slab, const View& view,
                                    const RestingStep<D, Real>& resting) {
    const UpcomingRows next = D == 2 ? pipeline_.upcoming(view.row) : UpcomingRows{};
    RowBooks<D> books{bad_sites_[slab], acceleration_, boundaries_.mirror_notes()};
    const auto collide = [&] { kernels_->collide(populations_, view, next, books, resting); };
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
    state_.restored_mass += scaling.excess != 0 ? state_.stored_mass - stored : 0;
}

} // namespace fluctlb::detail
