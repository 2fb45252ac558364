// The processes that share a box. Without mpi.hpp there is just one.
#pragma once

#include <cstdint>
#include <functional>
#include <type_traits>

#include <fluctlb/parallel/collectives.hpp>

namespace fluctlb {

/// How many ranks lie along each axis; 0 leaves it to the library. A rank always has all of x.
struct RankGrid {
    int along_y = 0;
    int along_z = 0;
};

/// Which sites a field covers. In one process the two are the same.
enum class Sites : std::uint8_t {
    all, ///< the whole box, on every rank
    own  ///< this rank's block
};

namespace detail {
struct RanksAccess;
} // namespace detail

/// By default this process alone. `ranks_of` in mpi.hpp makes one from a communicator.
class Ranks {
public:
    Ranks() = default;

    [[nodiscard]] int rank() const { return collectives_.rank(); }
    [[nodiscard]] int count() const { return collectives_.count(); }

    /// Whether the flag is true on some rank. All must call it.
    [[nodiscard]] bool any(bool flag) const { return collectives_.any(flag); }

    /// Every rank runs its action, which may call the library. If one throws, all do.
    void together(const std::function<void()>& action) const { collectives_.together(action); }

private:
    friend detail::RanksAccess;

    detail::Collectives collectives_;
    RankGrid grid_;
    bool may_thread_ = true; ///< false under MPI_THREAD_SINGLE
};

namespace detail {

struct RanksAccess {
    static auto& collectives(auto& ranks) { return ranks.collectives_; }
    static auto& grid(auto& ranks) { return ranks.grid_; }
    static auto& may_thread(auto& ranks) { return ranks.may_thread_; }
};

/// Of ranks, or of a solver. Anything else lives in one process.
template <class T>
Collectives collectives_of(const T& object) {
    if constexpr (std::is_same_v<T, Ranks>) {
        return RanksAccess::collectives(object);
    } else if constexpr (requires { Ranks(object.ranks()); }) {
        return RanksAccess::collectives(object.ranks());
    } else {
        return {};
    }
}

} // namespace detail
} // namespace fluctlb
