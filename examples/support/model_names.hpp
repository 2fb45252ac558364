#pragma once

#include <string>
#include <vector>

namespace example {

/// What `--model` takes. `with_model` makes each of them.
inline std::vector<std::string> model_names() {
    return {"ideal",      "stress-noise", "he-shan-doolen", "lee-fischer",
            "reversible", "balanced",     "swift",          "swift-spectral"};
}

/// Those of the examples with one phase between walls or in shear. `with_simple_fluid` makes each
/// of them.
inline std::vector<std::string> simple_model_names() {
    return {"ideal", "reversible"};
}

/// Those that hold an interface. `make_two_phase_fluid` makes each of them.
inline std::vector<std::string> two_phase_model_names() {
    return {"he-shan-doolen", "lee-fischer", "reversible", "balanced", "swift"};
}

} // namespace example
