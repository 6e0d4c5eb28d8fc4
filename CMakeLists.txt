cmake_minimum_required(VERSION 3.22)
project(muster VERSION 0.3.0 DESCRIPTION "Experiments on RTS group movement" LANGUAGES CXX)

# A game that adds this folder gets muster::core and nothing else.
include(CMakeDependentOption)
option(MUSTER_BUILD_CLI "Build the muster command, with its file formats" ${PROJECT_IS_TOP_LEVEL})
cmake_dependent_option(MUSTER_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL} MUSTER_BUILD_CLI OFF)
cmake_dependent_option(MUSTER_BUILD_BENCHMARKS "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL} MUSTER_BUILD_CLI OFF)
cmake_dependent_option(MUSTER_BUILD_PYTHON "Build the simulation and solvers of the Python package" OFF MUSTER_BUILD_CLI OFF)
option(MUSTER_BUILD_FUZZERS "Build the libFuzzer targets, which need Clang" OFF)
option(MUSTER_INSTALL "Provide install and package rules" ${PROJECT_IS_TOP_LEVEL})
option(MUSTER_SANITIZE "Check memory use and undefined behaviour at run time" OFF)
option(MUSTER_USE_TBB "Run threads on oneTBB, if it is found, rather than on a plain pool" ON)
option(MUSTER_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

# In layers: a folder includes only those before it.
set(MUSTER_CORE_FOLDERS base world spatial assignment navigation formation units motion squads marching orders combat
                        simulation metrics)

# The headers that docs/interfaces.md names. They are installed with all that they include.
set(MUSTER_SUPPORTED_HEADERS assignment/solve.hpp metrics/metrics.hpp simulation/registry.hpp simulation/scenario.hpp
                             simulation/simulation.hpp simulation/state.hpp)

list(APPEND CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR}/cmake)
include(cmake/platform.cmake)
include(cmake/target_defaults.cmake)
if(MUSTER_BUILD_PYTHON)
  set(CMAKE_POSITION_INDEPENDENT_CODE ON)
endif()
add_subdirectory(core)

if(MUSTER_BUILD_CLI)
  add_subdirectory(cli)
  # So that the program finds the bundled scenarios by name before it is installed, where links can be made.
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/share/muster)
  file(CREATE_LINK ${PROJECT_SOURCE_DIR}/scenarios ${PROJECT_BINARY_DIR}/share/muster/scenarios SYMBOLIC
       RESULT ignored)
endif()
if(MUSTER_BUILD_PYTHON)
  add_subdirectory(python)
endif()
if(MUSTER_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(MUSTER_BUILD_BENCHMARKS)
  add_subdirectory(tests/benchmarks)
endif()
if(MUSTER_BUILD_FUZZERS)
  add_subdirectory(tests/fuzz)
endif()
if(SKBUILD)
  # A wheel: pip puts the package beside these, and the program finds its scenarios from where it lies.
  install(TARGETS muster_python DESTINATION muster)
  install(TARGETS muster DESTINATION muster/bin)
  install(DIRECTORY scenarios DESTINATION muster/share/muster)
elseif(MUSTER_INSTALL)
  include(cmake/install.cmake)
endif()
