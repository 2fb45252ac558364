#include "two_phase_solvers.hpp"

template std::unique_ptr<fluctlb::AnySolver<3>>
example::make_two_phase_fluid_in<3, double>(const std::string&, const Settings&);
