cmake_minimum_required(VERSION 3.21)
project(my_simulation LANGUAGES CXX)

find_package(fluctlb 0.1 REQUIRED)
if(TARGET MPI::MPI_CXX)
  message(FATAL_ERROR "Without its component, the package must not look for MPI")
endif()
find_package(fluctlb 0.1 REQUIRED COMPONENTS mpi)

add_executable(mpi_host mpi_host.cpp)
target_link_libraries(mpi_host PRIVATE fluctlb::mpi)
