# The extension fluctlb._core. It holds no solver: fluctlb/_compiler.py builds those on first use,
# from the headers that are installed beside it.
cmake_minimum_required(VERSION 3.21)
project(fluctlb_python LANGUAGES CXX)

set(FLUCTLB_OPENMP OFF)
include(../cmake/targets.cmake)
fluctlb_find_dependencies(missing)
if(missing)
  message(FATAL_ERROR "${missing}")
endif()
fluctlb_add_library(fluctlb ${PROJECT_SOURCE_DIR}/../include)

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
nanobind_add_module(_core NOMINSIZE src/analysis.cpp src/module.cpp)
target_link_libraries(_core PRIVATE fluctlb ${CMAKE_DL_LIBS})
target_compile_options(_core PRIVATE -O1) # Little time is spent in it.

install(TARGETS _core LIBRARY DESTINATION fluctlb)
install(DIRECTORY ../include/fluctlb DESTINATION fluctlb/cpp)
