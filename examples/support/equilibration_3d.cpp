// The 3D solvers of the equilibration example.
#include "../equilibration.hpp"

void example::measure_model_in_3d(Job& job, const std::string& model) {
    measure_model<fluctlb::D3Q19>(job, model);
}
