// Figure 1 of the paper: does every mode have the set temperature at every wavevector?
#include "equilibration.hpp"

#include <algorithm>
#include <stdexcept>
#include <string>

#include "support/command_line.hpp"

namespace {

void run_models(example::Job& job) {
    const example::Settings& settings = job.settings;
    if (const int longest = std::ranges::max(settings.size); longest < 3) {
        throw std::invalid_argument("the longest side of the box is " + std::to_string(longest) +
                                    ", but waves need 3 sites or more. Raise --size.");
    }
    if (settings.size.size() == 3) {
        std::ranges::for_each(settings.models, example::require_3d_model);
    }
    job.for_each_model([&](const std::string& model) {
        if (settings.size.size() == 3) {
            example::measure_model_in_3d(job, model);
        } else {
            example::measure_model<fluctlb::D2Q9>(job, model);
        }
    });
}

} // namespace

int main(int argc, char** argv) {
    return example::run(
        argc, argv,
        {.name = "equilibration",
         .purpose = "Measures and predicts the equilibration ratio of every mode.",
         .columns = {"model", "mode", "against", "ring", "position", "ratio", "error", "predicted"},
         .takes_3d = true},
        {.steps = 40'000, .snapshots = 400, .models = {"lee-fischer", "reversible"}}, run_models);
}
