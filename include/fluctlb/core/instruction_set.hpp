#include <fluctlb/simd/instruction_set.hpp>
