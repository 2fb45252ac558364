// The 3D solvers of the equilibration example.
#include "../equilibration.hpp"

template void example::measure_model<fluctlb::D3Q19>(Job&, const std::string&);
