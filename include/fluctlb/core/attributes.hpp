#include <fluctlb/support/attributes.hpp>
