find_package(CLI11 REQUIRED)

add_library(example_support STATIC support/command_line.cpp support/output.cpp)
target_link_libraries(example_support PUBLIC fluctlb_own PRIVATE CLI11::CLI11)

add_executable(first_program first_program.cpp)
target_link_libraries(first_program PRIVATE fluctlb_own)

foreach(example equilibration compare_schemes dynamic_structure_factor own_policy)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE example_support)
endforeach()

add_library(example_two_phase STATIC
  support/two_phase_3d.cpp support/two_phase_2d.cpp support/two_phase_2d_float.cpp)
target_link_libraries(example_two_phase PUBLIC example_support)

foreach(example capillary_waves)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE example_two_phase)
endforeach()
