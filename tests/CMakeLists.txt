option(FLUCTLB_FEW_SOLVERS "Test the quick tier's solvers, without the long tests" OFF)
option(FLUCTLB_LAWS_ONLY "Build only the tests of laws, on a few solvers" OFF)
option(FLUCTLB_LONG_TESTS "Run the tests that are tagged [long]" ON)
option(FLUCTLB_BOCHS "Run the tests on an emulated CPU with AVX-512" OFF)

find_package(Catch2 REQUIRED)
find_package(Boost REQUIRED)
include(register.cmake)

add_library(test_support INTERFACE)
target_link_libraries(test_support INTERFACE fluctlb_own Catch2::Catch2 Boost::boost)
target_compile_definitions(test_support INTERFACE TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
add_library(test_main STATIC EXCLUDE_FROM_ALL support/main.cpp)
target_link_libraries(test_main PRIVATE test_support)
target_compile_options(test_main PRIVATE -O0)
if(TARGET Catch2::Catch2WithMain AND NOT CMAKE_CROSSCOMPILING)
  target_link_libraries(test_support INTERFACE Catch2::Catch2WithMain)
  set(main)
else()
  set(main test_main)
endif()

# add_part(NAME SOLVERS SOURCE...): files that compile as one, and so share Catch2. SOLVERS lists the
# precompiled libraries that they draw on, if any.
function(add_part name solvers)
  add_library(${name} OBJECT ${ARGN})
  target_link_libraries(${name} PRIVATE test_support)
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  if(solvers AND NOT FLUCTLB_LAWS_ONLY)
    use_solvers(${name} ${solvers})
  endif()
endfunction()

# Each solver is compiled once, in combinations/, and the tests of laws reach it through
# support/fluid.hpp. The other tests use the library directly.
add_part(scalar_solver theory support/scalar_solver.cpp support/three_axes.cpp)
if(FLUCTLB_LAWS_ONLY)
  add_part(core "" combinations/few.cpp)
  set(core core scalar_solver)
else()
  add_part(core_2d "solvers_2d;solvers_float" combinations/core_2d.cpp)
  add_part(core_3d solvers_3d combinations/core_3d.cpp)
  set(core core_2d core_3d scalar_solver)
endif()
set(all_solvers ${core})
if(NOT FLUCTLB_FEW_SOLVERS)
  add_part(more_2d "solvers_2d;solvers_float" combinations/pairs.cpp combinations/two_rates.cpp
           combinations/user.cpp combinations/fields_2d.cpp)
  add_part(more_3d solvers_3d combinations/cubic.cpp)
  add_part(fields_3d solvers_3d support/fields_3d.cpp combinations/fields_3d.cpp)
  list(APPEND all_solvers more_2d more_3d fields_3d)
endif()

set(laws balanced capillary change conservation drop engine equilibration field force gravity heat mixture noise
         particle prediction probe reference_values reservoir resume shear slip soak start transport
         trip turning wall wall_change wetting)
list(TRANSFORM laws APPEND _test.cpp)
add_part(laws theory ${laws})
set(test_parts laws)
if(NOT FLUCTLB_LAWS_ONLY)
  set(direct analysis arithmetic average boundaries concepts field_calls host interface_analysis manual
             options partition runtime units variate)
  list(TRANSFORM direct APPEND _test.cpp)
  add_part(direct solvers_2d ${direct})
  add_part(discs solvers_2d colloid_test.cpp colloid_mixture_test.cpp colloid_refusal_test.cpp)
  add_part(boxes solvers_2d defaults_test.cpp long_wave_test.cpp outlet_test.cpp ringing_test.cpp wall_gradient_test.cpp)
  list(APPEND test_parts direct discs boxes)
endif()
# Only the precompiled solvers, which the long tests take, repay the time that -O2 takes.
foreach(part ${all_solvers} ${test_parts})
  target_compile_options(${part} PRIVATE -O1)
endforeach()

add_executable(fluctlb_tests)
target_link_libraries(fluctlb_tests PRIVATE ${all_solvers} ${test_parts} ${main})
register_tests(fluctlb_tests)
if(FLUCTLB_LAWS_ONLY)
  return()
endif()

# These have solvers of their own, or take long to compile.
add_part(more_direct "solvers_2d;solvers_float" divergence_test.cpp langevin_test.cpp
         policy_test.cpp two_phase_test.cpp)
target_link_libraries(fluctlb_tests PRIVATE more_direct)
if(NOT FLUCTLB_FEW_SOLVERS)
  target_sources(more_direct PRIVATE field_layers_test.cpp layered_test.cpp pairs_test.cpp permeability_test.cpp)
  target_link_libraries(more_direct PRIVATE solvers_3d)
  add_part(colloids "solvers_2d;solvers_3d;solvers_float" colloid_flow_test.cpp colloid_noise_test.cpp)
  target_compile_options(colloids PRIVATE -O1)
  target_link_libraries(fluctlb_tests PRIVATE colloids)
endif()

# These fork, so they stay apart from the tests that start threads.
add_part(files solvers_2d checkpoint_test.cpp file_system_test.cpp old_checkpoint_test.cpp output_test.cpp)
target_compile_options(files PRIVATE -O1)
add_executable(file_tests)
target_link_libraries(file_tests PRIVATE files ${main})
register_tests(file_tests LABEL quick)

add_executable(quick_tests EXCLUDE_FROM_ALL)
target_link_libraries(quick_tests PRIVATE ${core} ${test_parts} ${main})
catch_discover_tests(quick_tests TEST_SPEC "~[long]~[other-solvers]~[.]" TEST_PREFIX "quick: "
                     PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive LABELS quick)
add_custom_target(quick DEPENDS quick_tests file_tests)

add_part(fast_math "" arithmetic_test.cpp divergence_test.cpp)
target_compile_options(fast_math PRIVATE -ffast-math)
add_executable(fast_math_tests)
target_link_libraries(fast_math_tests PRIVATE fast_math ${main})
target_link_options(fast_math_tests PRIVATE -ffast-math)
register_tests(fast_math_tests PREFIX "fast math: ")

if(FLUCTLB_MPI)
  add_subdirectory(mpi)
endif()
if(FLUCTLB_BOCHS OR CMAKE_CROSSCOMPILING) # The rest needs a sanitizer, Python or the compiler.
  return()
endif()

add_executable(fuzz_tests fuzz_test.cpp)
target_link_libraries(fuzz_tests PRIVATE test_support ${main})
target_compile_options(fuzz_tests PRIVATE -O0 -fsanitize=address,undefined -fno-sanitize-recover=all)
target_link_options(fuzz_tests PRIVATE -fsanitize=address,undefined)
register_tests(fuzz_tests)

add_executable(exchange readers/exchange.cpp)
use_solvers(exchange solvers_2d solvers_3d)
target_compile_options(exchange PRIVATE -O1)
set(FLUCTLB_TEST_PYTHON "${PROJECT_SOURCE_DIR}/build/readers/bin/python" CACHE FILEPATH
    "A Python with VTK and NumPy; tests/run makes this one")
add_test(NAME "VTK and NumPy read our files and we read theirs"
         COMMAND ${FLUCTLB_TEST_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/readers/check.py $<TARGET_FILE:exchange>)

add_executable(python_twin ../python/tests/twin.cpp)
use_solvers(python_twin solvers_2d)
target_compile_options(python_twin PRIVATE -O1)

# The first error must give the advice, within the first lines of the compiler's output.
set(folders "$<TARGET_PROPERTY:fluctlb,INTERFACE_INCLUDE_DIRECTORIES>")
set(compiler ${CMAKE_CXX_COMPILER} -std=c++20 -I${PROJECT_SOURCE_DIR}/include
             "-idirafter$<JOIN:${folders},$<SEMICOLON>-idirafter>")
set(parsed ${CMAKE_CURRENT_BINARY_DIR}/refused.hpp)
file(CONFIGURE OUTPUT ${parsed} CONTENT "#include <fluctlb/fluid.hpp>\n#include <fluctlb/noise/spectral_noise.hpp>\n")
add_test(NAME "the headers of the refused solvers are parsed once"
         COMMAND ${compiler} -x c++-header ${parsed} -o ${parsed}.gch COMMAND_EXPAND_LISTS)
set_tests_properties("the headers of the refused solvers are parsed once" PROPERTIES FIXTURES_SETUP parsed)
function(add_refusal policies advice)
  add_test(NAME "does not compile: ${policies}"
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/support/refuses "${advice}" ${compiler} -include ${parsed}
                   "-DPOLICIES=${policies}" ${CMAKE_CURRENT_SOURCE_DIR}/support/refused.cpp
           COMMAND_EXPAND_LISTS)
  set_tests_properties("does not compile: ${policies}" PROPERTIES FIXTURES_REQUIRED parsed)
endfunction()
add_refusal("D2Q9,SwiftMRT,ReversibleForce" "Use it with NoForce")
add_refusal("D2Q9,MRT,NoForce,SpectralNoise" "for SwiftMRT alone")
add_refusal("D2Q9,MRT,FDBENoise" "third argument must be a force")
add_refusal("MRT,D2Q9" "first argument must be a lattice")
add_refusal("D2Q9,NoRates" "relaxation_time(const Mode&) const")
add_refusal("D2Q9,ScalarRates" "must take any value type")
add_refusal("D2Q9,MRT,BasicReversibleForce<NoCurvature>" "a free energy needs")
add_refusal("D2Q9,BasicSwiftMRT<ScalarEnergy>" "a free energy needs")
add_refusal("D2Q9,MRT,NoRadius" "static constexpr int radius")
add_refusal("D2Q9,MRT,CarriesBlindly" "radius = 0")
add_refusal("D2Q9,MRT,MutableStages" "must be const or static")
add_refusal("D2Q9,MRT,NoForce,LateKicks" "must be static and constexpr")
add_refusal("D2Q9,MRT,NoForce,BareDistribution" "DistributionVariate<Distribution>")
