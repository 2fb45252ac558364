find_package(benchmark REQUIRED)
find_package(Boost REQUIRED)

add_library(variants STATIC variants_3d.cpp variants_2d.cpp)
target_link_libraries(variants PUBLIC fluctlb_own PRIVATE Boost::boost)
set_target_properties(variants PROPERTIES POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden)

add_executable(step_benchmark step_benchmark.cpp)
target_link_libraries(step_benchmark PRIVATE variants benchmark::benchmark)

foreach(kind call field side size)
  add_executable(${kind}_benchmark ${kind}_benchmark.cpp)
  target_link_libraries(${kind}_benchmark PRIVATE fluctlb_own)
endforeach()

add_executable(boundary_benchmark boundary_benchmark.cpp)
use_solvers(boundary_benchmark solvers_2d solvers_3d)

add_executable(colloid_benchmark colloid_benchmark.cpp)
use_solvers(colloid_benchmark solvers_3d)

add_library(variants_for_python MODULE peers/c_interface.cpp)
target_link_libraries(variants_for_python PRIVATE variants)

if(FLUCTLB_MPI)
  add_executable(ranks_benchmark ranks_benchmark.cpp traffic.cpp)
  target_link_libraries(ranks_benchmark PRIVATE fluctlb_own fluctlb::mpi Boost::boost)
endif()
