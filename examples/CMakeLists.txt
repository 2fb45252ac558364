find_package(CLI11 REQUIRED)
find_package(Boost QUIET)

add_library(example_support STATIC
  support/command_line.cpp support/config.cpp support/job.cpp support/parameters.cpp
  support/progress.cpp support/results_folder.cpp)
target_link_libraries(example_support PUBLIC fluctlb_own PRIVATE CLI11::CLI11)
# No time is spent in it, so it may as well compile quickly.
target_compile_options(example_support PRIVATE -O0)
set_target_properties(example_support PROPERTIES UNITY_BUILD ON)

# example_library(NAME SOLVERS SOURCE...), where SOLVERS lists the libraries that it draws on.
function(example_library name solvers)
  add_library(${name} STATIC ${ARGN})
  target_link_libraries(${name} PUBLIC example_support)
  use_solvers(${name} ${solvers})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON)
endfunction()
example_library(example_two_phase_2d "solvers_2d;solvers_float"
                support/two_phase_2d.cpp support/two_phase_2d_float.cpp)
example_library(example_two_phase_3d solvers_3d support/two_phase_3d.cpp)
example_library(example_equilibration_3d solvers_3d support/equilibration_3d.cpp)
target_compile_options(example_equilibration_3d PRIVATE -O1)

add_executable(first_program first_program.cpp)
target_link_libraries(first_program PRIVATE fluctlb_own)
add_executable(tutorial tutorial.cpp)
use_solvers(tutorial solvers_2d)

add_library(example_one_process OBJECT support/one_process.cpp)
target_link_libraries(example_one_process PRIVATE fluctlb_own)
if(FLUCTLB_MPI)
  add_library(example_mpi_processes OBJECT support/mpi_processes.cpp)
  target_link_libraries(example_mpi_processes PUBLIC fluctlb_own fluctlb::mpi)
  add_executable(mpi_host mpi_host.cpp)
  target_link_libraries(mpi_host PRIVATE fluctlb::mpi)
  use_solvers(mpi_host solvers_3d)
endif()

# An example is compiled once, without MPI, and linked as NAME and as NAME_mpi.
function(add_example name)
  add_library(${name}_code OBJECT ${name}.cpp)
  use_solvers(${name}_code example_support ${ARGN})
  target_compile_options(${name}_code PRIVATE -O1) # The kernels are in the libraries.
  add_executable(${name})
  target_link_libraries(${name} PRIVATE ${name}_code example_one_process)
  if(FLUCTLB_MPI)
    add_executable(${name}_mpi)
    target_link_libraries(${name}_mpi PRIVATE ${name}_code example_mpi_processes)
  endif()
endfunction()

add_example(equilibration solvers_2d)
if(Boost_FOUND)
  add_example(own_policy solvers_2d Boost::boost)
  target_compile_options(own_policy_code PRIVATE -O2) # It has a kernel of its own.
endif()
foreach(example brownian_particles brownian_colloid sedimentation)
  add_example(${example} solvers_3d)
endforeach()
find_library(FLUCTLB_LAMMPS_LIBRARY lammps)
find_path(FLUCTLB_LAMMPS_INCLUDE_DIR lammps/library.h)
if(FLUCTLB_LAMMPS_LIBRARY AND FLUCTLB_LAMMPS_INCLUDE_DIR)
  add_example(lammps_polymer solvers_3d ${FLUCTLB_LAMMPS_LIBRARY})
  target_include_directories(lammps_polymer_code SYSTEM PRIVATE ${FLUCTLB_LAMMPS_INCLUDE_DIR})
endif()
add_example(porous_medium solvers_2d solvers_3d)
foreach(example compare_schemes dynamic_structure_factor channel sheared_fluid imbibition
                film_rupture demixing light_scattering giant_fluctuations colloid_at_interface)
  add_example(${example} solvers_2d)
endforeach()
foreach(example brownian_drop capillary_waves droplet spinodal stable_range wetting)
  add_example(${example} example_two_phase_2d example_two_phase_3d)
endforeach()

# Without flags that could ask for 3D, examples/run builds the default example without those solvers.
target_link_libraries(equilibration PRIVATE example_equilibration_3d)
if(FLUCTLB_MPI)
  target_link_libraries(equilibration_mpi PRIVATE example_equilibration_3d)
endif()
add_executable(equilibration_2d support/equilibration_2d_only.cpp)
target_link_libraries(equilibration_2d PRIVATE equilibration_code example_one_process)
