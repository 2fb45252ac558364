find_package(Catch2 REQUIRED)
find_package(Boost REQUIRED)
include(Catch)

add_library(test_main OBJECT support/main.cpp)
target_link_libraries(test_main PUBLIC fluctlb_own Catch2::Catch2 Boost::boost)
target_compile_definitions(test_main PUBLIC TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
target_compile_options(test_main PRIVATE -O0)

# Each solver is compiled once, in combinations/, and the tests of laws reach it through
# support/fluid.hpp. The other tests use the library directly.
add_library(combinations OBJECT combinations/bgk.cpp combinations/cubic.cpp combinations/mrt.cpp
            combinations/swift.cpp combinations/user.cpp combinations/groups.cpp)
target_link_libraries(combinations PRIVATE fluctlb_own Boost::boost)
set(laws capillary conservation engine equilibration force noise particle prediction
         reference_values resume shear transport wall wetting)
set(direct analysis arithmetic concepts divergence host interface_analysis langevin manual options
           partition surroundings two_phase units variate)
foreach(group laws direct)
  list(TRANSFORM ${group} APPEND _test.cpp)
  set_source_files_properties(${${group}} PROPERTIES UNITY_GROUP ${group})
endforeach()
add_executable(fluctlb_tests ${direct} ${laws})
target_link_libraries(fluctlb_tests PRIVATE test_main combinations)

add_executable(fast_math_tests arithmetic_test.cpp divergence_test.cpp)
target_link_libraries(fast_math_tests PRIVATE test_main)
target_compile_options(fast_math_tests PRIVATE -ffast-math)
target_link_options(fast_math_tests PRIVATE -ffast-math)

# These fork, so they stay apart from the tests that start threads.
add_executable(file_tests checkpoint_test.cpp output_test.cpp)
target_link_libraries(file_tests PRIVATE test_main)

# The files of a group compile as one, and so share Catch2, Eigen and their solvers.
set_target_properties(fluctlb_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
set_target_properties(file_tests PROPERTIES UNITY_BUILD ON)

add_executable(fuzz_tests fuzz_test.cpp)
target_link_libraries(fuzz_tests PRIVATE test_main)
target_compile_options(fuzz_tests PRIVATE -O0 -fsanitize=address,undefined -fno-sanitize-recover=all)
target_link_options(fuzz_tests PRIVATE -fsanitize=address,undefined)

add_executable(exchange readers/exchange.cpp)
target_link_libraries(exchange PRIVATE fluctlb_own)
target_compile_options(exchange PRIVATE -O0)
set(FLUCTLB_TEST_PYTHON "${PROJECT_SOURCE_DIR}/build/readers/bin/python" CACHE FILEPATH
    "A Python with VTK and NumPy; tests/run makes this one")
add_test(NAME "VTK and NumPy read our files and we read theirs"
         COMMAND ${FLUCTLB_TEST_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/readers/check.py $<TARGET_FILE:exchange>)

# Tests run side by side, so idle threads must sleep and not spin.
set(shared_cores PROPERTIES ENVIRONMENT OMP_WAIT_POLICY=passive)
catch_discover_tests(fluctlb_tests ${shared_cores})
catch_discover_tests(file_tests ${shared_cores})
catch_discover_tests(fuzz_tests ${shared_cores})
catch_discover_tests(fast_math_tests TEST_PREFIX "fast math: " ${shared_cores})

if(FLUCTLB_MPI)
  add_subdirectory(mpi)
endif()

# A combination that cannot work must fail to compile, and say what to use.
function(add_refusal name policies advice)
  add_library(${name} OBJECT EXCLUDE_FROM_ALL support/refused.cpp)
  target_link_libraries(${name} PRIVATE fluctlb_own)
  target_compile_definitions(${name} PRIVATE "POLICIES=${policies}")
  set_target_properties(${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)
  add_test(NAME "does not compile: ${policies}"
           COMMAND ${CMAKE_COMMAND} --build ${PROJECT_BINARY_DIR} --target ${name})
  set_tests_properties("does not compile: ${policies}" PROPERTIES
    PASS_REGULAR_EXPRESSION "${advice}" FAIL_REGULAR_EXPRESSION "error:.*error:" RESOURCE_LOCK build)
endfunction()
add_refusal(two_interactions "D2Q9,SwiftMRT,ReversibleForce" "Use it with NoForce")
add_refusal(needless_color "D2Q9,MRT,NoForce,SpectralNoise" "for SwiftMRT alone")
add_refusal(wrong_order "D2Q9,MRT,FDBENoise" "third argument must be a force")
