find_package(CLI11 REQUIRED)

add_library(example_support STATIC support/command_line.cpp support/output.cpp)
target_link_libraries(example_support PUBLIC fluctlb_own PRIVATE CLI11::CLI11)

add_executable(first_program first_program.cpp)
target_link_libraries(first_program PRIVATE fluctlb_own)

foreach(example equilibration compare_schemes dynamic_structure_factor own_policy)
  add_executable(${example} ${example}.cpp)
  target_link_libraries(${example} PRIVATE example_support)
endforeach()
