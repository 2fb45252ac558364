#include <fluctlb/lattice/interpolation.hpp>
