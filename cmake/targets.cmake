# The library's targets, both in this build and in an installed package. Dependencies are looked up
# on the machine that uses them.

# fluctlb_add_library(NAME INCLUDE_FOLDER [IMPORTED])
function(fluctlb_add_library name headers)
  # Debian 12's package file for xsimd links to an xtl that it does not provide, so find the headers.
  find_path(FLUCTLB_XSIMD_INCLUDE_DIR xsimd/xsimd.hpp REQUIRED)
  add_library(${name} INTERFACE ${ARGN})
  target_include_directories(${name} INTERFACE ${headers})
  target_include_directories(${name} SYSTEM INTERFACE ${FLUCTLB_XSIMD_INCLUDE_DIR})
  target_compile_features(${name} INTERFACE cxx_std_20)
  target_link_libraries(${name} INTERFACE Eigen3::Eigen)
  if(FLUCTLB_OPENMP OR NOT DEFINED FLUCTLB_OPENMP)
    find_package(OpenMP COMPONENTS CXX)
    if(OpenMP_CXX_FOUND)
      target_link_libraries(${name} INTERFACE OpenMP::OpenMP_CXX)
    endif()
  endif()
endfunction()

# fluctlb_add_mpi(NAME [IMPORTED])
function(fluctlb_add_mpi name)
  add_library(${name} INTERFACE ${ARGN})
  target_link_libraries(${name} INTERFACE fluctlb::fluctlb MPI::MPI_CXX)
endfunction()
