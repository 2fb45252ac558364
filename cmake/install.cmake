# `cmake --install` needs no build: the package is the headers and three CMake files.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_DATADIR}/cmake/fluctlb)
configure_package_config_file(${CMAKE_CURRENT_LIST_DIR}/fluctlbConfig.cmake.in fluctlbConfig.cmake
  INSTALL_DESTINATION ${package_folder} PATH_VARS CMAKE_INSTALL_INCLUDEDIR NO_SET_AND_CHECK_MACRO)
# A program keeps working with every later release.
write_basic_package_version_file(fluctlbConfigVersion.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)

install(DIRECTORY ${PROJECT_SOURCE_DIR}/include/fluctlb TYPE INCLUDE)
install(FILES ${PROJECT_BINARY_DIR}/fluctlbConfig.cmake ${PROJECT_BINARY_DIR}/fluctlbConfigVersion.cmake
              ${CMAKE_CURRENT_LIST_DIR}/targets.cmake
        DESTINATION ${package_folder})
