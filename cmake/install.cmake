# `cmake --install` needs no build: the package is the headers and four CMake files.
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
              ${CMAKE_CURRENT_LIST_DIR}/targets.cmake ${CMAKE_CURRENT_LIST_DIR}/precompile.cmake
        DESTINATION ${package_folder})
install(FILES ${PROJECT_SOURCE_DIR}/README.md TYPE DOC)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs TYPE DOC)

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  find_program(FLUCTLB_DPKG dpkg)
  if(FLUCTLB_DPKG)
    list(APPEND CPACK_GENERATOR DEB)
  endif()
  set(CPACK_PACKAGE_FILE_NAME fluctlb-${PROJECT_VERSION})
  set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR})
  set(CPACK_PACKAGE_CONTACT "The fluctlb developers")
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Header-only C++20 library for fluids with thermal noise.")
  set(CPACK_DEBIAN_PACKAGE_NAME libfluctlb-dev)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_ARCHITECTURE all)
  set(CPACK_DEBIAN_PACKAGE_SECTION libdevel)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "libeigen3-dev (>= 3.4), libxsimd-dev")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS libopenmpi-dev)
  set(CPACK_SOURCE_GENERATOR "")
  include(CPack)
endif()
