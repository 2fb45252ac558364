// With POLICIES defined on the command line, a solver that must not compile.
#include <fluctlb/fluctlb.hpp>

#ifdef POLICIES
using namespace fluctlb;
static_assert(sizeof(Solver<POLICIES>) > 0);
#endif
