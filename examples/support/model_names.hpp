#pragma once

#include <string>
#include <vector>

namespace example {

/// What `--model` takes. `with_model` makes each of them.
inline std::vector<std::string> model_names() {
    return {"ideal",      "stress-noise", "he-shan-doolen", "lee-fischer",
            "reversible", "swift",        "swift-spectral"};
}

} // namespace example
