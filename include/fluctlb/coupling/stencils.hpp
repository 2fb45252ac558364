// Which sites each particle touches.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include <fluctlb/coupling/host_arrays.hpp>
#include <fluctlb/engine/boundaries/boundary_handling.hpp>
#include <fluctlb/engine/geometry/point_stencil.hpp>

namespace fluctlb::detail {

/// One site of a particle's stencil.
struct Node {
    /// Its index in the own block. Ghost sites follow the own, by their index among those held.
    std::size_t site;
    double weight;
};

/// The `site` of a Node at the start of a held row.
template <std::size_t D>
std::size_t first_node_site(const RowLayout<D>& grid, Row row) {
    return grid.subdomain.owns(row) ? grid.sites_in(grid.own_index(row))
                                    : grid.own_sites() + grid.first_site(row);
}

/// Appends the sites around a position, and returns true, unless one is solid, lies across a
/// sliding plane or would come twice.
template <class Lattice, class Real, std::size_t D>
FLUCTLB_KERNEL bool append_in_the_clear(Buffer<Node>& nodes, const std::array<double, D>& at,
                                        Interpolation kind,
                                        const BoundaryHandling<Lattice, Real>& boundaries) {
    const auto& grid = boundaries.grid();
    const auto points = static_cast<std::size_t>(kind);
    const AxisWeights x = axis_weights(at[0], kind);
    const auto places = sites_from(x.first, grid.width());
    const std::size_t first = nodes.size();
    nodes.resize(first + most_corners<D>);
    Node* next = nodes.data() + first;
    bool clear = std::ranges::min(grid.whole()) >= static_cast<int>(kind);
    for_each_stencil_row(at, kind, grid.whole(), [&](Row whole, double image, double row_weight) {
        const Row row = grid.subdomain.holding(whole);
        const WallLabel* walls = boundaries.walls().from(grid.first_site(row));
        const std::size_t start = first_node_site(grid, row);
        clear = clear && (image == 0 || !boundaries.plane().exists());
        for (std::size_t i = 0; i < points; ++i) {
            clear = clear && (walls == nullptr || walls[places[i]] == 0);
            *next = {start + static_cast<std::size_t>(places[i]), x.of[i] * row_weight};
            next += next->weight > 0 ? 1 : 0;
        }
    });
    nodes.resize(clear ? static_cast<std::size_t>(next - nodes.data()) : first);
    return clear;
}

/// Appends the fluid sites around a position, once each. Returns what walls and shear add to the
/// velocity that their weights give. One of their rows must be an own one.
template <class Lattice, class Real, std::size_t D>
std::array<double, D> append_stencil(Buffer<Node>& nodes, const std::array<double, D>& at,
                                     Interpolation kind,
                                     const BoundaryHandling<Lattice, Real>& boundaries) {
    if (append_in_the_clear(nodes, at, kind, boundaries)) {
        return {};
    }
    const auto& grid = boundaries.grid();
    PointStencil<D> stencil(at, kind, grid.whole(), boundaries.plane());
    for (auto& corner : stencil.corners()) {
        corner.row = grid.subdomain.holding(corner.row);
        corner.wall =
            boundaries.walls().at(grid.first_site(corner.row) + static_cast<std::size_t>(corner.x));
    }
    const auto drift = stencil.mirror(boundaries.walls());

    const auto first = std::ssize(nodes);
    const bool may_repeat = std::ranges::min(grid.whole()) < static_cast<int>(kind);
    for (const auto& corner : stencil.corners()) {
        if (corner.weight == 0 || corner.wall != 0) {
            continue;
        }
        const std::size_t site =
            first_node_site(grid, corner.row) + static_cast<std::size_t>(corner.x);
        const auto twin =
            may_repeat ? std::ranges::find(nodes.begin() + first, nodes.end(), site, &Node::site)
                       : nodes.end();
        (twin != nodes.end() ? *twin : nodes.emplace_back(Node{site, 0})).weight += corner.felt;
    }
    std::for_each(nodes.begin() + first, nodes.end(),
                  [&](Node& node) { node.weight /= stencil.total(); });
    return drift;
}

/// The stencils of all particles, over one list of the sites that they touch.
template <std::size_t D>
class Stencils {
public:
    template <class Boundaries>
    Stencils(const std::vector<Particle<D>>& particles, Interpolation kind,
             const Boundaries& boundaries) {
        nodes_.reserve(particles.size() * most_corners<D>);
        parts_.reserve(particles.size());
        for (const Particle<D>& particle : particles) {
            const std::size_t first = nodes_.size();
            const auto drift = append_stencil(nodes_, particle.position, kind, boundaries);
            if (nodes_.size() == first) {
                refuse(
                    "particle ", particle.identity, " is at ", particle.position,
                    ", inside a wall, but must have a fluid site within reach. Walls do not stop "
                    "particles: give the host code a repulsion from them.");
            }
            parts_.push_back({first, nodes_.size() - first, drift});
        }
        const auto& grid = boundaries.grid();
        number_sites(grid.own_sites() + (grid.subdomain.split() ? grid.sites() : 0));
        own_ = static_cast<std::size_t>(std::ranges::lower_bound(sites_, grid.own_sites()) -
                                        sites_.begin());
    }

    /// Numbered as in a Node, in rising order. So the own ones come first.
    [[nodiscard]] const std::vector<std::size_t>& sites() const { return sites_; }
    [[nodiscard]] std::span<const std::size_t> own_sites() const { return {sites_.data(), own_}; }
    [[nodiscard]] bool is_own(const Node& node) const { return node.site < own_; }
    /// Their `site` is a place in `sites()`.
    [[nodiscard]] std::span<const Node> of(std::size_t n) const {
        return {nodes_.data() + parts_[n].first, parts_[n].count};
    }
    [[nodiscard]] const std::array<double, D>& drift(std::size_t n) const {
        return parts_[n].drift;
    }

private:
    struct Part {
        std::size_t first;
        std::size_t count;
        std::array<double, D> drift;
    };

    /// A bit for each site of the box orders them faster than a sort would.
    void number_sites(std::size_t box_sites) {
        constexpr std::size_t bits = 64;
        std::vector<std::uint64_t> touched(box_sites / bits + 1);
        for (const Node& node : nodes_) {
            touched[node.site / bits] |= std::uint64_t{1} << node.site % bits;
        }
        std::vector<std::size_t> before(touched.size());
        sites_.reserve(std::min(nodes_.size(), box_sites));
        for (std::size_t word = 0; word < touched.size(); ++word) {
            before[word] = sites_.size();
            for (std::uint64_t rest = touched[word]; rest != 0; rest &= rest - 1) {
                sites_.push_back(word * bits + static_cast<std::size_t>(std::countr_zero(rest)));
            }
        }
        for (Node& node : nodes_) {
            const std::uint64_t lower = (std::uint64_t{1} << node.site % bits) - 1;
            node.site = before[node.site / bits] +
                        static_cast<std::size_t>(std::popcount(touched[node.site / bits] & lower));
        }
    }

    Buffer<Node> nodes_;
    std::vector<Part> parts_;
    std::vector<std::size_t> sites_;
    std::size_t own_ = 0;
};

} // namespace fluctlb::detail
