cmake_minimum_required(VERSION 3.22)
project(game_loop LANGUAGES CXX)

set(MUSTER_GIT_URL "" CACHE STRING "A git repository to build muster from; empty to use an installed muster")
set(MUSTER_GIT_TAG main CACHE STRING "The branch, tag or commit to build")

if(MUSTER_GIT_URL)
  include(FetchContent)
  FetchContent_Declare(muster GIT_REPOSITORY ${MUSTER_GIT_URL} GIT_TAG ${MUSTER_GIT_TAG})
  FetchContent_MakeAvailable(muster)
elseif(NOT TARGET muster::core)
  find_package(muster 0.1 REQUIRED)
endif()

add_executable(game_loop game_loop.cpp)
target_link_libraries(game_loop PRIVATE muster::core)
