// Stands in for equilibration_3d.cpp in the program equilibration_2d.
#include <stdexcept>
#include <string>

namespace example {

class Job;

void measure_model_in_3d(Job& /*job*/, const std::string& /*model*/) {
    throw std::invalid_argument("the box has 3 axes, but this program was built for 2D. Use "
                                "examples/run equilibration, which builds the right one.");
}

} // namespace example
