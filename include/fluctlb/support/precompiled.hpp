// Lets a program take solvers from the library that CMake's fluctlb_precompile builds. Without that
// library these macros are empty.
//
// A class that they name defines its long members outside its body. The compiler would instantiate
// the others all the same, in case it can inline them.
#pragma once

#ifdef FLUCTLB_PRECOMPILED
#include <fluctlb_precompiled.hpp> // It lists what the library holds, as the three macros below.
#else
#define FLUCTLB_PRECOMPILE_BY_SCHEME(Class)  // for a Class<Scheme, Real>
#define FLUCTLB_PRECOMPILE_BY_ENGINE(Class)  // for a Class<Lattice, Real>
#define FLUCTLB_PRECOMPILE_BY_LATTICE(Class) // for a Class<Lattice>
#endif
