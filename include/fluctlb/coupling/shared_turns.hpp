// Particles take their turns across ranks, with the result that one process would get.
//
// Each rank whose rows a particle touches gets a copy of it. Only particles that share a site need
// an order, so a rank goes through its own until one needs foreign sites. The ranks then trade the
// flow at those sites, and each takes that particle's turn. Those that come after it on its sites
// wait for the next round.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <fluctlb/coupling/friction.hpp>
#include <fluctlb/engine/division.hpp>

namespace fluctlb::detail {

template <class T>
using Piles = std::vector<std::vector<T>>;

template <class T>
Piles<T> pile_for_each(const Peers& peers) {
    return Piles<T>(static_cast<std::size_t>(peers.count()));
}

inline void add_once(std::vector<std::size_t>& ranks, int rank) {
    if (std::ranges::count(ranks, rank) == 0) {
        ranks.push_back(static_cast<std::size_t>(rank));
    }
}

/// The particles of any rank that touch this one's rows, in the order of their identities.
template <std::size_t D>
std::vector<Particle<D>> guests_of(const Division<D>& part, const std::vector<Particle<D>>& own,
                                   Interpolation kind) {
    auto identities = pile_for_each<std::uint64_t>(part.peers);
    auto copies = pile_for_each<Particle<D>>(part.peers);
    std::vector<std::size_t> touched;
    for (Particle<D> particle : own) {
        identities[particle.identity % identities.size()].push_back(particle.identity);
        particle.home = static_cast<std::size_t>(part.peers.rank());
        touched.clear();
        for_each_stencil_row(particle.position, kind, part.layout.whole(),
                             [&](Row row, double /*image*/, double /*weight*/) {
                                 add_once(touched, part.partition.owner(row));
                             });
        for (const std::size_t rank : touched) {
            copies[rank].push_back(particle);
        }
    }
    auto checked_here = part.peers.deal(identities);
    std::ranges::sort(checked_here);
    require_distinct(checked_here);
    auto guests = part.peers.deal(copies);
    std::ranges::sort(guests, {}, &Particle<D>::identity);
    return guests;
}

template <std::size_t D>
class SharedTurns {
public:
    SharedTurns(const Division<D>& part, Friction<D>& friction)
        : part_(part), friction_(friction), stencils_(friction.stencils),
          turns_(friction.particles.size()), blocked_in_round_(stencils_.sites().size()) {}

    void take_all() {
        std::vector<std::size_t> waiting;
        for (std::size_t n = 0; n < turns_.size(); ++n) {
            if (std::ranges::any_of(stencils_.of(n), is_own())) {
                waiting.push_back(n);
            }
        }
        for (round_ = 1;; ++round_) {
            offers_ = pile_for_each<Offer>(part_.peers);
            std::vector<std::size_t> later;
            for (const std::size_t n : waiting) {
                if (!try_turn(n)) {
                    later.push_back(n);
                }
            }
            waiting = std::move(later);
            if (!part_.peers.any(!waiting.empty())) {
                return;
            }
            for (const Offer& offer : part_.peers.deal(offers_)) {
                const auto& guests = friction_.particles;
                const auto n =
                    std::ranges::lower_bound(guests, offer.identity, {}, &Particle<D>::identity) -
                    guests.begin();
                turns_.data()[n].received.push_back(offer);
            }
        }
    }

    /// The rank that owns a particle's first site sends it home.
    [[nodiscard]] std::vector<Particle<D>> sent_home() const {
        auto piles = pile_for_each<Particle<D>>(part_.peers);
        for (std::size_t n = 0; n < turns_.size(); ++n) {
            if (stencils_.is_own(stencils_.of(n).front())) {
                piles[friction_.particles[n].home].push_back(friction_.particles[n]);
            }
        }
        return part_.peers.deal(piles);
    }

private:
    /// The flow at one node of a particle's stencil, once all before it have had their turn there.
    struct Offer {
        std::uint64_t identity;
        std::size_t node;
        SiteFlow<D> flow;
    };

    struct Turn {
        bool offered = false;
        std::vector<Offer> received;
    };

    [[nodiscard]] auto is_own() const {
        return [this](const Node& node) { return stencils_.is_own(node); };
    }

    bool try_turn(std::size_t n) {
        const auto nodes = stencils_.of(n);
        const bool first_in_line = std::ranges::none_of(nodes, [&](const Node& node) {
            return stencils_.is_own(node) && blocked_in_round_[node.site] == round_;
        });
        const std::size_t foreign =
            nodes.size() - static_cast<std::size_t>(std::ranges::count_if(nodes, is_own()));
        if (first_in_line && foreign > 0 && !std::exchange(turns_[n].offered, true)) {
            offer(n);
        }
        if (!first_in_line || turns_[n].received.size() < foreign) {
            for (const Node& node : nodes) {
                blocked_in_round_[node.site] = round_;
            }
            return false;
        }
        for (const Offer& offer : turns_[n].received) {
            friction_.flows[nodes[offer.node].site] = offer.flow;
        }
        friction_.relax_slip(n);
        return true;
    }

    void offer(std::size_t n) {
        const auto nodes = stencils_.of(n);
        const RowLayout<D>& layout = part_.layout;
        std::vector<std::size_t> others;
        for (const Node& node : nodes) {
            if (!stencils_.is_own(node)) {
                const std::size_t held = stencils_.sites()[node.site] - layout.own_sites();
                const Row row = layout.row_at(held / layout.sites_in(1));
                add_once(others, part_.partition.owner(layout.share.in_whole(row)));
            }
        }
        for (const std::size_t rank : others) {
            for (std::size_t k = 0; k < nodes.size(); ++k) {
                if (stencils_.is_own(nodes[k])) {
                    offers_[rank].push_back(
                        {friction_.particles[n].identity, k, friction_.flows[nodes[k].site]});
                }
            }
        }
    }

    const Division<D>& part_;
    Friction<D>& friction_;
    const Stencils& stencils_;
    std::vector<Turn> turns_;
    std::vector<std::size_t>
        blocked_in_round_; ///< for each site, when a particle last waited on it
    std::size_t round_ = 0;
    Piles<Offer> offers_;
};

} // namespace fluctlb::detail
