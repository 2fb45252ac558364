# Makes each test of a Catch2 program known to CTest, as far as this build can run it.
include(Catch)

set(left_out "~[.]")
if(FLUCTLB_FEW_SOLVERS)
  string(APPEND left_out "~[other-solvers]")
endif()
if(FLUCTLB_LAWS_ONLY)
  string(APPEND left_out "~[quick-solvers]~[many-steps]")
endif()
if(FLUCTLB_BOCHS OR CMAKE_CROSSCOMPILING)
  string(APPEND left_out "~[native]")
endif()

# register_tests(TARGET [PREFIX TEXT] [LABEL TEXT])
function(register_tests target)
  cmake_parse_arguments(PARSE_ARGV 1 given "" "PREFIX;LABEL" "")
  if(FLUCTLB_BOCHS)
    add_test(NAME "under Bochs: ${target}"
             COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/support/bochs $<TARGET_FILE:${target}>
                     "~[long]${left_out}" --durations yes)
    set_tests_properties("under Bochs: ${target}" PROPERTIES TIMEOUT 7200)
    return()
  endif()
  # Tests run side by side, so idle threads must sleep and not spin.
  set(shared_cores ENVIRONMENT OMP_WAIT_POLICY=passive)
  if(given_LABEL)
    set(label LABELS ${given_LABEL})
  endif()
  catch_discover_tests(${target} TEST_SPEC "~[long]${left_out}" TEST_PREFIX "${given_PREFIX}"
                       PROPERTIES ${shared_cores} ${label})
  if(FLUCTLB_LONG_TESTS AND NOT FLUCTLB_FEW_SOLVERS AND target STREQUAL fluctlb_tests)
    catch_discover_tests(${target} TEST_SPEC "[long]~[heavy]${left_out}"
                         PROPERTIES ${shared_cores} LABELS long COST 100)
    catch_discover_tests(${target} TEST_SPEC "[heavy]${left_out}"
                         PROPERTIES ${shared_cores} LABELS long-and-heavy COST 200)
  endif()
endfunction()
