cmake_minimum_required(VERSION 3.22)
project(muster VERSION 0.1.0 DESCRIPTION "Experiments on RTS group movement" LANGUAGES CXX)

option(MUSTER_BUILD_TESTS "Build the tests" ${PROJECT_IS_TOP_LEVEL})
option(MUSTER_BUILD_BENCHMARKS "Build the benchmarks" ${PROJECT_IS_TOP_LEVEL})
option(MUSTER_WERROR "Treat compiler warnings as errors" OFF)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/target_defaults.cmake)
add_subdirectory(core)
add_subdirectory(cli)

if(MUSTER_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(MUSTER_BUILD_BENCHMARKS)
  add_subdirectory(tests/benchmarks)
endif()
