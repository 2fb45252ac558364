cmake_minimum_required(VERSION 3.21)
project(my_simulation LANGUAGES CXX)

include(FetchContent)
FetchContent_Declare(fluctlb GIT_REPOSITORY ${FLUCTLB_URL} GIT_TAG ${FLUCTLB_COMMIT})
FetchContent_MakeAvailable(fluctlb)

add_executable(first_program first_program.cpp)
target_link_libraries(first_program PRIVATE fluctlb::fluctlb)
