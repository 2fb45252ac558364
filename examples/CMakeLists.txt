find_package(CLI11 REQUIRED)

add_library(example_support STATIC
  support/command_line.cpp support/config.cpp support/job.cpp support/parameters.cpp
  support/progress.cpp support/results_folder.cpp)
target_link_libraries(example_support PUBLIC fluctlb_own PRIVATE CLI11::CLI11)
# No time is spent in it, so it may as well compile quickly.
target_compile_options(example_support PRIVATE -O0)

add_library(example_two_phase STATIC
  support/two_phase_3d.cpp support/two_phase_2d.cpp support/two_phase_2d_float.cpp)
target_link_libraries(example_two_phase PUBLIC example_support)

add_library(example_equilibration_3d STATIC support/equilibration_3d.cpp)
target_link_libraries(example_equilibration_3d PUBLIC example_support)

foreach(program first_program tutorial)
  add_executable(${program} ${program}.cpp)
  target_link_libraries(${program} PRIVATE fluctlb_own)
endforeach()

add_library(example_one_process OBJECT support/one_process.cpp)
target_link_libraries(example_one_process PRIVATE fluctlb_own)
if(FLUCTLB_MPI)
  add_library(example_mpi_processes OBJECT support/mpi_processes.cpp)
  target_link_libraries(example_mpi_processes PUBLIC fluctlb_own fluctlb::mpi)
  add_executable(mpi_host mpi_host.cpp)
  target_link_libraries(mpi_host PRIVATE fluctlb_own fluctlb::mpi)
endif()

# An example is compiled once, without MPI, and linked as NAME and as NAME_mpi.
function(add_example name support)
  add_library(${name}_code OBJECT ${name}.cpp)
  target_link_libraries(${name}_code PUBLIC ${support})
  add_executable(${name})
  target_link_libraries(${name} PRIVATE ${name}_code example_one_process)
  if(FLUCTLB_MPI)
    add_executable(${name}_mpi)
    target_link_libraries(${name}_mpi PRIVATE ${name}_code example_mpi_processes)
  endif()
endfunction()

add_example(equilibration example_equilibration_3d)
foreach(example compare_schemes dynamic_structure_factor own_policy channel sheared_fluid
                brownian_particles)
  add_example(${example} example_support)
endforeach()
foreach(example capillary_waves droplet spinodal stable_range wetting)
  add_example(${example} example_two_phase)
endforeach()
