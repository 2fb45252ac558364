# A host with habits of its own: an option named as our component, its own xsimd, and an export.
cmake_minimum_required(VERSION 3.21)
project(host LANGUAGES CXX)

option(mpi "The host's own switch" ON)
add_library(xsimd INTERFACE IMPORTED)
target_include_directories(xsimd INTERFACE $<BUILD_INTERFACE:${OWN_XSIMD}>)

if(FLUCTLB_SOURCE)
  set(FLUCTLB_MPI ON)
  add_subdirectory(${FLUCTLB_SOURCE} fluctlb)
else()
  find_package(fluctlb QUIET REQUIRED COMPONENTS mpi)
endif()

add_library(solvent STATIC solvent.cpp)
target_link_libraries(solvent PUBLIC fluctlb::fluctlb fluctlb::mpi)
install(TARGETS solvent EXPORT host)
install(EXPORT host DESTINATION share/host)
