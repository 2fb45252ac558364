#include "two_phase_solvers.hpp"

template std::unique_ptr<fluctlb::AnySolver<2>>
example::make_two_phase_fluid_in<2, double>(const std::string&, const Settings&);
