// Runs with callbacks at intervals, for probes, output, checkpoints and progress.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <type_traits>
#include <utility>
#include <vector>

#include <fluctlb/core/errors.hpp>

namespace fluctlb {

struct Observer {
    std::int64_t interval;
    std::function<bool()> call; ///< false stops the run
};

/// `callback()` returns nothing, or whether to go on: false or 0 stops the run.
template <class Callback>
Observer every(std::int64_t interval, Callback callback) {
    static_assert(std::is_invocable_v<Callback&>,
                  "fluctlb: an observer takes no arguments. Capture the fluid: [&] { ... }.");
    return {interval, [call = std::move(callback)]() mutable {
                if constexpr (std::is_convertible_v<std::invoke_result_t<Callback&>, bool>) {
                    return static_cast<bool>(call());
                } else {
                    call();
                    return true;
                }
            }};
}

namespace detail {

/// Returns the number of steps. Many at once are faster than one at a time.
template <class Fluid>
std::int64_t step_to_next_call(Fluid& fluid, std::int64_t most,
                               const std::vector<Observer>& observers) {
    if constexpr (requires { fluid.step(most); }) {
        for (const Observer& observer : observers) {
            most =
                std::min<std::int64_t>(most, observer.interval - fluid.time() % observer.interval);
        }
        fluid.step(most);
        return most;
    } else {
        fluid.step();
        return 1;
    }
}

} // namespace detail

/// Takes `steps` steps. After each, it calls in order the observers whose interval divides time(),
/// so a resumed run keeps its schedule. Returns false if one of them stopped the run, which it does
/// once the others of that step have been called.
template <class Fluid>
bool run(Fluid& fluid, std::int64_t steps, const std::vector<Observer>& observers) {
    detail::require_step_count(steps);
    for (const Observer& observer : observers) {
        if (observer.interval < 1) {
            detail::refuse("an observer's interval is ", observer.interval,
                           ", but must be 1 or more. Give it in steps.");
        }
    }
    bool go_on = true;
    while (steps > 0 && go_on) {
        steps -= detail::step_to_next_call(fluid, steps, observers);
        for (const Observer& observer : observers) {
            if (fluid.time() % observer.interval == 0 && !observer.call()) {
                go_on = false;
            }
        }
    }
    return go_on;
}

} // namespace fluctlb
