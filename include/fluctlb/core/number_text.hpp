#include <fluctlb/support/number_text.hpp>
