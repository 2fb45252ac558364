find_package(benchmark REQUIRED)
find_package(Boost REQUIRED)

add_executable(step_benchmark step_benchmark.cpp)
target_link_libraries(step_benchmark PRIVATE fluctlb_own benchmark::benchmark Boost::boost)
