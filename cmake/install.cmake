include(CMakePackageConfigHelpers)
include(GNUInstallDirs)

# The library, for find_package(muster).
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/muster)
install(TARGETS muster_core EXPORT muster-targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(EXPORT muster-targets NAMESPACE muster:: DESTINATION ${package_folder})
list(JOIN MUSTER_SUPPORTED_HEADERS " " supported)
install(CODE "
  include([[${CMAKE_CURRENT_LIST_DIR}/released_headers.cmake]])
  cmake_path(APPEND CMAKE_INSTALL_PREFIX [[${CMAKE_INSTALL_INCLUDEDIR}]] OUTPUT_VARIABLE headers)
  muster_install_headers([[${PROJECT_SOURCE_DIR}/core]] [[${MUSTER_FORWARDERS}]] \${headers} ${supported})
")
# Each release keeps the earlier ones' interface, so find_package(muster 0.1) accepts this one.
write_basic_package_version_file(muster-config-version.cmake COMPATIBILITY SameMajorVersion)
configure_file(cmake/muster-config.cmake.in package/muster-config.cmake @ONLY)
install(FILES ${PROJECT_BINARY_DIR}/package/muster-config.cmake ${PROJECT_BINARY_DIR}/muster-config-version.cmake
        DESTINATION ${package_folder})

install(DIRECTORY docs examples DESTINATION ${CMAKE_INSTALL_DOCDIR} PATTERN "build*" EXCLUDE)
install(FILES README.md DESTINATION ${CMAKE_INSTALL_DOCDIR})

if(MUSTER_BUILD_CLI)
  install(TARGETS muster)
  install(FILES core/muster/plugins/muster_plugin.h TYPE INCLUDE)
  # The program looks for these relative to itself, so the installed tree can be moved.
  cmake_path(SET shared_folder NORMALIZE ${CMAKE_INSTALL_BINDIR}/../share/muster)
  install(DIRECTORY scenarios DESTINATION ${shared_folder})

  # Each launcher lies beside its Python package and is reached through a link, so any Python 3 finds the package.
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/launchers)
  foreach(tool plot dask)
    install(DIRECTORY scripts/muster_${tool} DESTINATION ${shared_folder}/python PATTERN __pycache__ EXCLUDE)
    install(PROGRAMS scripts/muster-${tool} DESTINATION ${shared_folder}/python)
    file(CREATE_LINK ../share/muster/python/muster-${tool} ${PROJECT_BINARY_DIR}/launchers/muster-${tool} SYMBOLIC)
    install(FILES ${PROJECT_BINARY_DIR}/launchers/muster-${tool} TYPE BIN)
  endforeach()
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  find_program(MUSTER_DPKG_SHLIBDEPS dpkg-shlibdeps)
  if(MUSTER_DPKG_SHLIBDEPS)
    list(APPEND CPACK_GENERATOR DEB)
  endif()
  set(CPACK_VERBATIM_VARIABLES ON)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_PACKAGE_CONTACT "The muster project")
  set(CPACK_PACKAGE_FILE_NAME muster-${PROJECT_VERSION}-${CMAKE_SYSTEM_NAME}-${CMAKE_SYSTEM_PROCESSOR})
  set(CPACK_SOURCE_IGNORE_FILES "/\\.git" "^${PROJECT_SOURCE_DIR}/build" "_cache/" "/__pycache__/")
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "Simulates groups of units headlessly and compares assignment algorithms.")
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS "python3, python3-matplotlib, python3-numpy, python3-pandas, python3-pil")
  set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libeigen3-dev, libfmt-dev, libhwy-dev, libtbb-dev")
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS python3-distributed)
  include(CPack)
endif()
