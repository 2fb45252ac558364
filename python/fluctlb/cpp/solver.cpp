// One solver. The compiler's command line defines LATTICE, THREE_POLICIES and REAL.
#include <fluctlb/noise/spectral_noise.hpp>
#include <fluctlb/runtime/solver_model.hpp>

#include "plugin.hpp"

namespace {

using namespace fluctlb;
using Fluid = Solver<LATTICE, THREE_POLICIES, REAL>;

const python::Plugin<Fluid::Lattice::dimension> plugin{
    .make =
        [](const NamedOptions& options) {
            return any_solver(Fluid(detail::with_named<Fluid>({}, options)));
        },
    .load =
        [](const std::filesystem::path& path) { return any_solver(load_checkpoint<Fluid>(path)); }};

} // namespace

extern "C" [[gnu::visibility("default")]] const void* fluctlb_solver() {
    return &plugin;
}
