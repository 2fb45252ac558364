// What all solvers of a lattice and a precision share. shared.cpp holds it, and the other sources
// refer to it. The compiler's command line defines LATTICE and REAL.
#pragma once

#include <fluctlb/engine/scheme/built_in_policies.hpp>

// NOLINTBEGIN(bugprone-macro-parentheses)
#define FLUCTLB_PRECOMPILE_BY_SCHEME(Class)

#ifdef HOLDS_THE_ENGINE
#define FLUCTLB_PRECOMPILE_BY_ENGINE(Class) template class Class<LATTICE, REAL>;
#else
#define FLUCTLB_PRECOMPILE_BY_ENGINE(Class) extern template class Class<LATTICE, REAL>;
#endif

#ifdef HOLDS_THE_THEORY
#define FLUCTLB_PRECOMPILE_BY_LATTICE(Class) template class Class<LATTICE>;
#else
#define FLUCTLB_PRECOMPILE_BY_LATTICE(Class) extern template class Class<LATTICE>;
#endif
// NOLINTEND(bugprone-macro-parentheses)
