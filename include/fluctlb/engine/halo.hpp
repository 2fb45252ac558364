// Rows that travel between ranks: which ones, and the buffers that carry them.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <vector>

#include <fluctlb/core/threads.hpp>
#include <fluctlb/engine/partition.hpp>

namespace fluctlb::detail {

struct Passage {
    Row row;
    std::size_t direction = 0; ///< if a population travels
};

/// One message for each neighbor, whose passages follow each other.
struct Traffic {
    std::vector<Route> routes;
    std::vector<Passage> passages;
};

struct Halo {
    Traffic out;
    Traffic in;
};

/// What a rank needs at a row that it holds, and the row of the whole box where that comes from.
struct Need {
    Passage at;
    Row source;
};

/// Each rank works out its neighbors' needs as well as its own, so planning takes no message. A
/// halo may be deeper than a block, and then reaches further ranks or comes around to this one.
inline Halo plan_halo(const Partition& partition, int rank,
                      FunctionRef<std::vector<Need>(const Share&)> needs_of) {
    const Share own = partition.share_of(rank);
    std::map<int, std::vector<Passage>> by_owner;
    for (const Need& need : needs_of(own)) {
        by_owner[partition.owner(need.source)].push_back(need.at);
    }
    Halo halo;
    for (const auto& [peer, passages] : by_owner) {
        halo.in.routes.push_back({peer, passages.size()});
        halo.in.passages.insert(halo.in.passages.end(), passages.begin(), passages.end());
        Route& out = halo.out.routes.emplace_back(Route{peer, 0});
        for (const Need& need : needs_of(partition.share_of(peer))) {
            if (partition.owner(need.source) == rank) {
                halo.out.passages.push_back({own.holding(need.source), need.at.direction});
                ++out.items;
            }
        }
    }
    return halo;
}

/// Carries this many numbers for each passage of a halo.
template <class T>
class Mail {
public:
    [[gnu::noinline]] Mail(const Halo& halo, std::size_t length)
        : length_(length), out_(halo.out.passages.size() * length),
          in_(halo.in.passages.size() * length) {}

    /// Calls pack(passage, to) for all that leaves, and returns while the messages travel.
    [[gnu::noinline]] void post(const Peers& peers, const Halo& halo, int threads,
                                FunctionRef<void(const Passage&, T*)> pack) {
        for_each(halo.out, out_, threads, pack);
        peers.team().post({halo.out.routes, out_.data()}, {halo.in.routes, in_.data()},
                          length_ * sizeof(T));
    }

    /// Waits, and calls unpack(passage, from) for all that came.
    [[gnu::noinline]] void receive(const Peers& peers, const Halo& halo, int threads,
                                   FunctionRef<void(const Passage&, T*)> unpack) {
        peers.team().wait();
        for_each(halo.in, in_, threads, unpack);
    }

    /// After the team's `wait`.
    [[nodiscard]] const T* received(std::size_t passage) const {
        return in_.data() + passage * length_;
    }

private:
    void for_each(const Traffic& traffic, std::vector<T>& buffer, int threads,
                  FunctionRef<void(const Passage&, T*)> visit) const {
        share_out(traffic.passages.size(), threads, [&](std::size_t n, std::size_t /*thread*/) {
            visit(traffic.passages[n], buffer.data() + n * length_);
        });
    }

    std::size_t length_;
    std::vector<T> out_;
    std::vector<T> in_;
};

} // namespace fluctlb::detail
