// Which scheme should I use? The worst error and the stability of each, with no simulation.
#include <cmath>
#include <cstdio>
#include <stdexcept>
#include <string>
#include <vector>

#include <fluctlb/fluctlb.hpp>

#include "support/command_line.hpp"
#include "support/models.hpp"

namespace {

struct Verdict {
    const char* status;
    double worst_error = NAN;
};

Verdict judge(const std::string& model, const example::Settings& settings) {
    try {
        return example::with_model(model, settings, [](const auto& fluid) {
            const auto prediction = fluctlb::predict_equilibration(fluid);
            return prediction.stable() ? Verdict{"stable", std::abs(prediction.worst().ratio - 1)}
                                       : Verdict{"unstable"};
        });
    } catch (const fluctlb::NoCovarianceError&) { // Swift's model, when it is too stiff.
        return {"no-noise"};
    }
}

void compare(example::Job& job) {
    example::Settings settings = job.settings;
    const std::vector<double> taus{0.51, 0.55, 0.6, 0.7, 0.8, 1, 1.25, 1.5, 2, 3, 5};
    const std::vector<double> kappas{0.005, 0.01, 0.02, 0.04, 0.06, 0.08, 0.1, 0.12, 0.15, 0.2};

    std::printf("The largest |ratio - 1| at kappa = 0.08\n%-15s", "tau");
    for (const double tau : taus) {
        std::printf(" %8g", tau);
    }
    for (const std::string& model : settings.models) {
        std::printf("\n%-15s", model.c_str());
        for (const double tau : taus) {
            for (const double kappa : kappas) {
                settings.tau = tau;
                settings.kappa = kappa;
                const Verdict verdict = judge(model, settings);
                job.table.row(model, tau, kappa, verdict.status, verdict.worst_error);
                if (kappa == 0.08 && std::isnan(verdict.worst_error)) {
                    std::printf(" %8s", verdict.status);
                } else if (kappa == 0.08) {
                    std::printf(" %8.4f", verdict.worst_error);
                }
            }
            std::fflush(stdout);
        }
    }
    std::printf("\n");
}

} // namespace

int main(int argc, char** argv) {
    return example::run(
        argc, argv,
        {.name = "compare_schemes",
         .purpose = "Predicts each scheme's worst error over a range of tau and kappa.",
         .columns = {"model", "tau", "kappa", "status", "worst_error"},
         .resumable = false,
         .takes_ranks = false},
        {.size = {32, 32},
         .models = {"he-shan-doolen", "lee-fischer", "reversible", "balanced", "swift",
                    "swift-spectral"},
         .tau = 0,
         .kappa = 0},
        compare);
}
