# A game written for the first release: it includes every header of that release and builds an example beside them.
cmake_minimum_required(VERSION 3.22)
project(first_release_user LANGUAGES CXX)

set(EXAMPLE game_loop CACHE STRING "The example to build; by default the first release's")
if(NOT MUSTER_GIT_URL)
  find_package(muster 0.1 REQUIRED)
endif()
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
add_subdirectory(${EXAMPLE} example)

# One file for all of them, since the standard library and Eigen take most of the time.
file(STRINGS headers.txt headers)
list(TRANSFORM headers REPLACE "(.+)" "#include \"muster/\\1\"\n")
file(STRINGS ../../../cmake/released_headers.txt rows REGEX "^[^#].*=")
string(REGEX MATCHALL "[A-Za-z0-9_:]+=" aliases "${rows}")
list(TRANSFORM aliases REPLACE "(.+)=" "using muster::\\1\\\\;\n")
string(JOIN "" text ${headers} ${aliases})
file(WRITE ${PROJECT_BINARY_DIR}/all_headers.cpp "${text}")
add_library(all_headers OBJECT ${PROJECT_BINARY_DIR}/all_headers.cpp)
target_link_libraries(all_headers PRIVATE muster::core)
