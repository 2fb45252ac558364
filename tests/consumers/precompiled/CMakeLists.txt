cmake_minimum_required(VERSION 3.21)
project(my_simulation LANGUAGES CXX)

find_package(fluctlb 0.1 REQUIRED)

fluctlb_precompile(solvers SOLVERS "D2Q9, MRT, ReversibleForce, FDBENoise")
target_compile_options(solvers PUBLIC -O2 -march=native)

add_executable(first_program first_program.cpp)
target_link_libraries(first_program PRIVATE solvers)
