# Flags for the project's own examples, tests and benchmarks. Users of the library get none of them.
set(FLUCTLB_ARCH "native" CACHE STRING "The -march of the project's own programs; may be empty")

set(CMAKE_CXX_EXTENSIONS OFF)
add_library(fluctlb_own INTERFACE)
target_link_libraries(fluctlb_own INTERFACE fluctlb::fluctlb)
# Clang fuses a * b + c across inlined operators only with -ffp-contract=fast.
target_compile_options(fluctlb_own INTERFACE
  -Wall -Wextra -Wpedantic -Wconversion -Wshadow -ffp-contract=fast)
if(FLUCTLB_ARCH)
  target_compile_options(fluctlb_own INTERFACE -march=${FLUCTLB_ARCH})
endif()

# GCC is done sooner if it seldom collects its garbage. It may take a third of a core's memory.
if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  cmake_host_system_information(RESULT machine QUERY TOTAL_PHYSICAL_MEMORY NUMBER_OF_LOGICAL_CORES)
  list(JOIN machine " / " megabytes_for_a_core)
  math(EXPR kilobytes "${megabytes_for_a_core} * 1024 / 3")
  if(kilobytes GREATER 2097152)
    set(kilobytes 2097152)
  endif()
  target_compile_options(fluctlb_own INTERFACE --param=ggc-min-heapsize=${kilobytes})
  # No complex number here is infinite, and a Fourier transform is faster without that check.
  target_compile_options(fluctlb_own INTERFACE -fcx-limited-range)
endif()

# The solvers that the examples and the tests share. Each is compiled once, if a program needs it.
fluctlb_precompile(solvers_2d SOLVERS
  "D2Q9, MRT, NoForce, FDBENoise"
  "D2Q9, MRT, NoForce, StressNoise"
  "D2Q9, MRT, HeShanDoolenForce, FDBENoise"
  "D2Q9, MRT, LeeFischerForce, FDBENoise"
  "D2Q9, MRT, ReversibleForce, FDBENoise"
  "D2Q9, SwiftMRT, NoForce, FDBENoise"
  "D2Q9, SwiftMRT, NoForce, SpectralNoise")
fluctlb_precompile(solvers_3d SOLVERS
  "D3Q19, MRT, NoForce, FDBENoise"
  "D3Q19, MRT, ReversibleForce, FDBENoise")
foreach(solvers solvers_2d solvers_3d)
  target_link_libraries(${solvers} PUBLIC fluctlb_own)
  set_target_properties(${solvers} PROPERTIES EXCLUDE_FROM_ALL ON UNITY_BUILD OFF)
endforeach()
