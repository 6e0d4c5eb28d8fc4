# What scripts/portability builds: the library, the command, the game loop and the C plug-in.
cmake_minimum_required(VERSION 3.24)
project(muster_portability LANGUAGES C CXX)

set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
if(CMAKE_CROSSCOMPILING)
  include(dependencies.cmake)
  set(MUSTER_USE_TBB OFF)
endif()

set(CMAKE_UNITY_BUILD ON)
set(MUSTER_BUILD_CLI ON)
set(MUSTER_WERROR ON)
add_subdirectory(../.. muster)
add_subdirectory(../../examples/game_loop example)
add_subdirectory(../../examples/plugins plugins)

# The hashes come from the library, which is optimised as in a release. The rest is only slow to optimise.
target_compile_options(muster_lab PRIVATE -O0)
target_compile_options(muster PRIVATE -O0)
