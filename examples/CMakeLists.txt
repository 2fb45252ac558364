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

add_executable(first_program first_program.cpp)
target_link_libraries(first_program PRIVATE fluctlb_own)

foreach(example equilibration compare_schemes dynamic_structure_factor own_policy channel
                sheared_fluid brownian_particles)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE example_support)
endforeach()

foreach(example capillary_waves droplet spinodal stable_range wetting)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE example_two_phase)
endforeach()
