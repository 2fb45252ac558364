# Flags for the project's own examples, tests and benchmarks. Users of the library get none of them.
set(FLUCTLB_ARCH "native" CACHE STRING "The -march of the project's own programs; may be empty")

set(CMAKE_CXX_EXTENSIONS OFF)
add_library(fluctlb_own INTERFACE)
target_link_libraries(fluctlb_own INTERFACE fluctlb::fluctlb)
# Clang fuses a * b + c across inlined operators only with -ffp-contract=fast.
target_compile_options(fluctlb_own INTERFACE
  -Wall -Wextra -Wpedantic -Wconversion -Wshadow -ffp-contract=fast)
if(FLUCTLB_ARCH)
  target_compile_options(fluctlb_own INTERFACE -march=${FLUCTLB_ARCH})
endif()
