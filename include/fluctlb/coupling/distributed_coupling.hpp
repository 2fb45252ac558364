// Couples particles across ranks, with the result that one process would get.
//
// Each rank whose rows a particle touches gets a copy of it. Only particles that share a site need
// an order, so a rank updates its own until one needs ghost sites. The ranks then exchange the flow
// at those sites, and each updates that particle. Those that come after it on its sites wait for
// the next round.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>
#include <vector>

#include <fluctlb/coupling/friction.hpp>
#include <fluctlb/engine/domain/decomposition.hpp>

namespace fluctlb::detail {

template <class T>
using PerRank = std::vector<std::vector<T>>;

template <class T>
PerRank<T> per_rank(const Collectives& collectives) {
    return PerRank<T>(static_cast<std::size_t>(collectives.count()));
}

inline void add_once(std::vector<std::size_t>& ranks, int rank) {
    if (std::ranges::count(ranks, rank) == 0) {
        ranks.push_back(static_cast<std::size_t>(rank));
    }
}

/// The particles of any rank that touch this one's rows, in the order of their identities.
template <std::size_t D>
std::vector<Particle<D>> particles_touching_block(const Decomposition<D>& domain,
                                                  const std::vector<Particle<D>>& own,
                                                  Interpolation kind) {
    auto identities = per_rank<std::uint64_t>(domain.collectives);
    auto copies = per_rank<Particle<D>>(domain.collectives);
    std::vector<std::size_t> touched;
    for (Particle<D> particle : own) {
        identities[particle.identity % identities.size()].push_back(particle.identity);
        particle.home = static_cast<std::size_t>(domain.collectives.rank());
        touched.clear();
        for_each_stencil_row(particle.position, kind, domain.layout.whole(),
                             [&](Row row, double /*image*/, double /*weight*/) {
                                 add_once(touched, domain.partition.owner(row));
                             });
        for (const std::size_t rank : touched) {
            copies[rank].push_back(particle);
        }
    }
    auto checked_here = domain.collectives.all_to_all(identities);
    std::ranges::sort(checked_here);
    require_distinct(checked_here);
    auto local = domain.collectives.all_to_all(copies);
    std::ranges::sort(local, {}, &Particle<D>::identity);
    return local;
}

template <std::size_t D>
class DistributedCoupling {
public:
    DistributedCoupling(const Decomposition<D>& domain, Friction<D>& friction)
        : domain_(domain), friction_(friction), stencils_(friction.stencils),
          progress_(friction.particles.size()), blocked_in_round_(stencils_.sites().size()) {}

    void update_all() {
        std::vector<std::size_t> waiting;
        for (std::size_t n = 0; n < progress_.size(); ++n) {
            if (std::ranges::any_of(stencils_.of(n), is_own())) {
                waiting.push_back(n);
            }
        }
        for (round_ = 1;; ++round_) {
            outgoing_ = per_rank<GhostFlow>(domain_.collectives);
            std::vector<std::size_t> later;
            for (const std::size_t n : waiting) {
                if (!try_update(n)) {
                    later.push_back(n);
                }
            }
            waiting = std::move(later);
            if (!domain_.collectives.any(!waiting.empty())) {
                return;
            }
            for (const GhostFlow& ghost : domain_.collectives.all_to_all(outgoing_)) {
                const auto& local = friction_.particles;
                const auto n =
                    std::ranges::lower_bound(local, ghost.identity, {}, &Particle<D>::identity) -
                    local.begin();
                progress_.data()[n].received.push_back(ghost);
            }
        }
    }

    /// The rank that owns a particle's first site sends it home.
    [[nodiscard]] std::vector<Particle<D>> return_to_owners() const {
        auto outgoing = per_rank<Particle<D>>(domain_.collectives);
        for (std::size_t n = 0; n < progress_.size(); ++n) {
            if (stencils_.is_own(stencils_.of(n).front())) {
                outgoing[friction_.particles[n].home].push_back(friction_.particles[n]);
            }
        }
        return domain_.collectives.all_to_all(outgoing);
    }

private:
    /// The flow at one node of a particle's stencil, once all before it have been updated there.
    struct GhostFlow {
        std::uint64_t identity;
        std::size_t node;
        SiteFlow<D> flow;
    };

    struct Progress {
        bool sent = false;
        std::vector<GhostFlow> received;
    };

    [[nodiscard]] auto is_own() const {
        return [this](const Node& node) { return stencils_.is_own(node); };
    }

    bool try_update(std::size_t n) {
        const auto nodes = stencils_.of(n);
        const bool first_in_line = std::ranges::none_of(nodes, [&](const Node& node) {
            return stencils_.is_own(node) && blocked_in_round_[node.site] == round_;
        });
        const std::size_t ghosts =
            nodes.size() - static_cast<std::size_t>(std::ranges::count_if(nodes, is_own()));
        if (first_in_line && ghosts > 0 && !std::exchange(progress_[n].sent, true)) {
            send_flows(n);
        }
        if (!first_in_line || progress_[n].received.size() < ghosts) {
            for (const Node& node : nodes) {
                blocked_in_round_[node.site] = round_;
            }
            return false;
        }
        for (const GhostFlow& ghost : progress_[n].received) {
            friction_.flows[nodes[ghost.node].site] = ghost.flow;
        }
        friction_.relax_slip(n);
        return true;
    }

    void send_flows(std::size_t n) {
        const auto nodes = stencils_.of(n);
        const RowLayout<D>& layout = domain_.layout;
        std::vector<std::size_t> others;
        for (const Node& node : nodes) {
            if (!stencils_.is_own(node)) {
                const std::size_t held = stencils_.sites()[node.site] - layout.own_sites();
                const Row row = layout.row_at(held / layout.sites_in(1));
                add_once(others, domain_.partition.owner(layout.subdomain.in_whole(row)));
            }
        }
        for (const std::size_t rank : others) {
            for (std::size_t k = 0; k < nodes.size(); ++k) {
                if (stencils_.is_own(nodes[k])) {
                    outgoing_[rank].push_back(
                        {friction_.particles[n].identity, k, friction_.flows[nodes[k].site]});
                }
            }
        }
    }

    const Decomposition<D>& domain_;
    Friction<D>& friction_;
    const Stencils<D>& stencils_;
    std::vector<Progress> progress_;
    std::vector<std::size_t>
        blocked_in_round_; ///< for each site, when a particle last waited on it
    std::size_t round_ = 0;
    PerRank<GhostFlow> outgoing_;
};

} // namespace fluctlb::detail
