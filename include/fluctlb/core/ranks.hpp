#include <fluctlb/parallel/ranks.hpp>
