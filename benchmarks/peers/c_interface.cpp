// The variants as C functions, so that Python can time them in turns with a peer.
#include <cstdint>
#include <cstdio>
#include <exception>
#include <string_view>

#include "../variant.hpp"

extern "C" {

/// `role` is "step", "limit" or "prefetching limit". On failure it prints why and returns null.
Run* run_open(const char* name, const char* role, int length, int threads) {
    try {
        for (const Variant& variant : all_variants()) {
            if (variant.name == name) {
                const std::string_view wanted = role;
                const MakeRun make = wanted == "step"    ? variant.make
                                     : wanted == "limit" ? variant.make_limit
                                                         : variant.make_prefetching_limit;
                return new Run(make(length, threads));
            }
        }
        std::fprintf(stderr, "No variant is named %s. Add it to benchmarks/variants_*.cpp.\n",
                     name);
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
    }
    return nullptr;
}

void run_close(Run* run) {
    delete run;
}

void run_step(const Run* run, std::int64_t steps) {
    run->step(steps);
}

double run_bytes(const Run* run) {
    return run->bytes;
}

double run_temperature(const Run* run) {
    return run->temperature();
}

double run_kT() {
    return benchmark_kT;
}

} // extern "C"
