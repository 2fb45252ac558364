// A wall, a potential and a checkpoint, for the oldest compiler and for another standard library.
#include <fluctlb/fluid.hpp>
#include <fluctlb/io/checkpoint.hpp>

int main() {
    using namespace fluctlb;
    Solver<D2Q9, TRT, NoForce, FDBENoise> fluid({{8, 8}, {0.7}, {}, {.kT = 1e-7, .seed = 1}});
    fluid.add_wall([](Site<2> site) { return site[1] == 0; });
    fluid.set_potential([](Site<2> site) { return 1e-3 * site[1]; });
    fluid.initialize(1.0);
    fluid.step(10);
    save_checkpoint(fluid, "walled.checkpoint");
    const auto loaded = load_checkpoint<decltype(fluid)>("walled.checkpoint");
    return loaded.options().collision.tau == 0.7 && loaded.density() == fluid.density() ? 0 : 1;
}
