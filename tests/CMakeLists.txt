option(FLUCTLB_FEW_SOLVERS "Test six solvers, without the long tests and those that need others" OFF)
option(FLUCTLB_LAWS_ONLY "Build only the tests that go through support/fluid.hpp" OFF)
option(FLUCTLB_LONG_TESTS "Run the tests that are tagged [long]" ON)
option(FLUCTLB_BOCHS "Run the tests on an emulated CPU with AVX-512" OFF)

find_package(Catch2 REQUIRED)
find_package(Boost REQUIRED)
include(register.cmake)

add_library(test_main OBJECT support/main.cpp)
target_link_libraries(test_main PUBLIC fluctlb_own Catch2::Catch2 Boost::boost)
target_compile_definitions(test_main PUBLIC TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
target_compile_options(test_main PRIVATE -O0)

# Each solver is compiled once, in combinations/, and the tests of laws reach it through
# support/fluid.hpp. The other tests use the library directly.
if(FLUCTLB_FEW_SOLVERS)
  add_library(combinations OBJECT combinations/few.cpp)
else()
  add_library(combinations OBJECT combinations/cubic.cpp combinations/bgk.cpp combinations/mrt.cpp
              combinations/swift.cpp combinations/user.cpp combinations/groups.cpp)
endif()
target_link_libraries(combinations PRIVATE fluctlb_own Boost::boost)

set(laws capillary conservation engine equilibration force noise particle prediction
         reference_values resume shear transport wall wetting)
set(direct analysis arithmetic concepts divergence host interface_analysis langevin manual options
           partition surroundings two_phase units variate)
if(FLUCTLB_LAWS_ONLY)
  set(direct)
endif()
# The files of a group compile as one, and so share Catch2, Eigen and their solvers.
foreach(group laws direct)
  list(TRANSFORM ${group} APPEND _test.cpp)
  set_source_files_properties(${${group}} PROPERTIES UNITY_GROUP ${group})
endforeach()
add_executable(fluctlb_tests ${direct} ${laws})
target_link_libraries(fluctlb_tests PRIVATE test_main combinations)
set_target_properties(fluctlb_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
register_tests(fluctlb_tests)
if(FLUCTLB_LAWS_ONLY)
  return()
endif()

add_executable(fast_math_tests arithmetic_test.cpp divergence_test.cpp)
target_link_libraries(fast_math_tests PRIVATE test_main)
set_target_properties(fast_math_tests PROPERTIES UNITY_BUILD OFF) # Or CI would lint them twice.
target_compile_options(fast_math_tests PRIVATE -ffast-math)
target_link_options(fast_math_tests PRIVATE -ffast-math)
register_tests(fast_math_tests TEST_PREFIX "fast math: ")

# These fork, so they stay apart from the tests that start threads.
add_executable(file_tests checkpoint_test.cpp output_test.cpp)
target_link_libraries(file_tests PRIVATE test_main)
set_target_properties(file_tests PROPERTIES UNITY_BUILD ON)
register_tests(file_tests)

if(FLUCTLB_MPI)
  add_subdirectory(mpi)
endif()
if(FLUCTLB_BOCHS OR CMAKE_CROSSCOMPILING) # The rest needs a sanitizer, Python or the compiler.
  return()
endif()

add_executable(fuzz_tests fuzz_test.cpp)
target_link_libraries(fuzz_tests PRIVATE test_main)
target_compile_options(fuzz_tests PRIVATE -O0 -fsanitize=address,undefined -fno-sanitize-recover=all)
target_link_options(fuzz_tests PRIVATE -fsanitize=address,undefined)
register_tests(fuzz_tests)

add_executable(exchange readers/exchange.cpp)
target_link_libraries(exchange PRIVATE fluctlb_own)
target_compile_options(exchange PRIVATE -O0)
set(FLUCTLB_TEST_PYTHON "${PROJECT_SOURCE_DIR}/build/readers/bin/python" CACHE FILEPATH
    "A Python with VTK and NumPy; tests/run makes this one")
add_test(NAME "VTK and NumPy read our files and we read theirs"
         COMMAND ${FLUCTLB_TEST_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/readers/check.py $<TARGET_FILE:exchange>)

# The first error must give the advice, within the first lines of the compiler's output.
function(add_refusal policies advice)
  add_test(NAME "does not compile: ${policies}"
           COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/support/refuses "${advice}" ${CMAKE_CXX_COMPILER}
                   "-DPOLICIES=${policies}" -I${PROJECT_SOURCE_DIR}/include
                   "-idirafter$<JOIN:$<TARGET_PROPERTY:fluctlb,INTERFACE_INCLUDE_DIRECTORIES>,;-idirafter>"
                   ${CMAKE_CURRENT_SOURCE_DIR}/support/refused.cpp COMMAND_EXPAND_LISTS)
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
add_refusal("D2Q9,MRT,MutableStages" "must be const or static")
add_refusal("D2Q9,MRT,NoForce,LateKicks" "must be static and constexpr")
add_refusal("D2Q9,MRT,NoForce,BareDistribution" "DistributionVariate<Distribution>")

# So that clang-tidy knows its flags.
add_library(refused OBJECT EXCLUDE_FROM_ALL support/refused.cpp)
target_link_libraries(refused PRIVATE fluctlb_own)
