cmake_minimum_required(VERSION 3.21)
project(my_simulation LANGUAGES CXX)

find_package(fluctlb 0.1 REQUIRED)

add_executable(first_program first_program.cpp)
target_link_libraries(first_program PRIVATE fluctlb::fluctlb)
target_compile_options(first_program PRIVATE -O2 -march=native)
