# The solvers in combinations/ are the very ones that the serial tests run.
add_executable(mpi_tests bits_test.cpp host_test.cpp failure_test.cpp colloid_test.cpp)
set_source_files_properties(host_test.cpp failure_test.cpp colloid_test.cpp PROPERTIES UNITY_GROUP calls)
set_target_properties(mpi_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
target_link_libraries(mpi_tests PRIVATE test_support ${all_solvers} fluctlb::mpi ${main})
use_solvers(mpi_tests solvers_2d solvers_3d)
target_compile_options(mpi_tests PRIVATE -O1)

file(STRINGS ${PROJECT_SOURCE_DIR}/cmake/one_machine.env one_machine REGEX "^OMPI_")

# A hang is a failure. Ranks outnumber the cores, so these tests take the machine in turn.
function(add_mpi_test name ranks tags)
  add_test(NAME "MPI, ${ranks} ranks: ${name}"
           COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:mpi_tests> ${tags})
  set_tests_properties("MPI, ${ranks} ranks: ${name}" PROPERTIES TIMEOUT 1200 RUN_SERIAL ON
    FAIL_REGULAR_EXPRESSION "No tests ran"
    ENVIRONMENT "${one_machine};OMP_WAIT_POLICY=passive;OMP_NUM_THREADS=1")
endfunction()

foreach(ranks 1 2 3 4 6)
  add_mpi_test("the same bits as in serial" ${ranks} "[bits]")
endforeach()
add_mpi_test("checkpoints, VTK files and messages" 3 "[files]")
foreach(ranks 3 4)
  add_mpi_test("a failure on one ends in one error on all" ${ranks} "[errors]")
endforeach()
add_mpi_test("no threads unless MPI allows them" 2 "[single]")
add_test(NAME "MPI is left for the host to start" COMMAND mpi_tests "[before]")
