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

# The solvers that the examples and the tests share. They make several libraries, so that a program
# waits only for those that it links.
set(folder ${PROJECT_BINARY_DIR}/precompiled)
_fluctlb_write_precompiled(${folder} THEORY D2Q9 D3Q15 D3Q19 D3Q27 SOLVERS
  "D2Q9, MRT, NoForce, FDBENoise"
  "D2Q9, MRT, NoForce, StressNoise"
  "D2Q9, MRT, HeShanDoolenForce, FDBENoise"
  "D2Q9, MRT, LeeFischerForce, FDBENoise"
  "D2Q9, MRT, ReversibleForce, FDBENoise"
  "D2Q9, MRT, BalancedForce, FDBENoise"
  "D2Q9, MRT, MixtureForce, FDBENoise"
  "D2Q9, MRT, ThermalForce, FDBENoise"
  "D2Q9, SwiftMRT, NoForce, FDBENoise"
  "D2Q9, SwiftMRT, NoForce, SpectralNoise"
  "D2Q9, MRT, ReversibleForce, FDBENoise, float"
  "D3Q19, MRT, NoForce, FDBENoise"
  "D3Q19, MRT, LeeFischerForce, FDBENoise"
  "D3Q19, MRT, ReversibleForce, FDBENoise"
  "D3Q19, MRT, BalancedForce, FDBENoise")

# The compiler also parses the library's headers just once.
add_library(own_headers OBJECT EXCLUDE_FROM_ALL ${folder}/empty.cpp)
file(CONFIGURE OUTPUT ${folder}/empty.cpp CONTENT "")
target_link_libraries(own_headers PRIVATE fluctlb_own)
target_include_directories(own_headers SYSTEM PRIVATE ${folder})
target_compile_definitions(own_headers PRIVATE FLUCTLB_PRECOMPILED)
target_precompile_headers(own_headers PRIVATE <fluctlb/fluctlb.hpp>)

# use_solvers(TARGET [LIBRARY...]), where a library is solvers_2d, solvers_3d or solvers_float.
function(use_solvers target)
  target_link_libraries(${target} PUBLIC fluctlb_own ${ARGN})
  target_include_directories(${target} SYSTEM PRIVATE ${PROJECT_BINARY_DIR}/precompiled)
  target_compile_definitions(${target} PRIVATE FLUCTLB_PRECOMPILED)
  target_precompile_headers(${target} REUSE_FROM own_headers)
  # A precompiled header loses the pragmas with which simd/xsimd.hpp quiets GCC's own intrinsics.
  target_compile_options(${target} PRIVATE
    "$<$<CXX_COMPILER_ID:GNU>:-Wno-uninitialized;-Wno-maybe-uninitialized>")
endfunction()

add_library(theory STATIC EXCLUDE_FROM_ALL ${folder}/theory.cpp)
use_solvers(theory)
set(libraries solvers_2d solvers_float solvers_3d)
set(engines D2Q9_double D2Q9_float D3Q19_double)
foreach(library engine IN ZIP_LISTS libraries engines)
  add_library(${library} STATIC EXCLUDE_FROM_ALL
              ${folder}/solvers_${engine}.cpp ${folder}/engine_${engine}.cpp)
  set_target_properties(${library} PROPERTIES UNITY_BUILD ON)
  use_solvers(${library} theory)
endforeach()
