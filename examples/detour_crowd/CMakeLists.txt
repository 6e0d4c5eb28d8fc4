cmake_minimum_required(VERSION 3.22)
project(detour_crowd LANGUAGES CXX)

# In muster's sources, or in its installation.
find_path(MUSTER_PLUGIN_HEADER muster_plugin.h PATH_SUFFIXES core/muster/plugins include
          HINTS ${PROJECT_SOURCE_DIR}/../.. ${PROJECT_SOURCE_DIR}/../../../../.. NO_CMAKE_FIND_ROOT_PATH REQUIRED)
find_path(RECAST_HEADERS DetourCrowd.h PATH_SUFFIXES recastnavigation)
if(NOT RECAST_HEADERS)
  message(STATUS "detour_crowd is left out: it needs Recast and Detour (Debian's librecast-dev)")
  return()
endif()

add_library(detour_crowd MODULE detour_crowd.cpp navmesh.cpp)
target_compile_features(detour_crowd PRIVATE cxx_std_20)
target_include_directories(detour_crowd PRIVATE ${MUSTER_PLUGIN_HEADER})
target_include_directories(detour_crowd SYSTEM PRIVATE ${RECAST_HEADERS})
foreach(name DetourCrowd Detour Recast)
  find_library(${name}_LIBRARY ${name} REQUIRED)
  target_link_libraries(detour_crowd PRIVATE ${${name}_LIBRARY})
endforeach()
set_target_properties(detour_crowd PROPERTIES PREFIX "")
