// Linked beside the first program: a definition in a header that is not inline would then clash.
#include <fluctlb/fluctlb.hpp>

double mass_of_a_gas() {
    fluctlb::Solver<fluctlb::D2Q9, fluctlb::BGK> gas({.size = {4, 4}});
    gas.initialize(1.0);
    return gas.total_mass();
}
