// Walls that are added one after another before a run. Their tables are built once, when the solver
// is next asked for anything else, so that thousands of them cost no more each than a few.
#pragma once

#include <optional>

#include <fluctlb/engine/driver/engine.hpp>

namespace fluctlb::detail {

template <class Lattice, class Real>
struct WaitingWalls {
    using Run = Engine<Lattice, Real>;

    std::optional<FlagField<Lattice>> walls; ///< with those that the engine has
    int next_number = 0;
    typename Run::MakeBounded make_bounded = nullptr;
    /// A pointer, so that only a program with walls compiles it.
    void (*install)(Run&, const WaitingWalls&) = nullptr;

    void settle(Run& engine) {
        if (walls) [[unlikely]] {
            install(engine, *this);
            walls.reset();
        }
    }
};

} // namespace fluctlb::detail
