cmake_minimum_required(VERSION 3.22)
project(two_opt LANGUAGES C)

# In muster's sources, or in its installation.
find_path(MUSTER_PLUGIN_HEADER muster_plugin.h PATH_SUFFIXES core/muster/plugins include
          HINTS ${PROJECT_SOURCE_DIR}/../.. ${PROJECT_SOURCE_DIR}/../../../../.. NO_CMAKE_FIND_ROOT_PATH REQUIRED)

add_library(two_opt MODULE two_opt.c)
target_include_directories(two_opt PRIVATE ${MUSTER_PLUGIN_HEADER})
set_target_properties(two_opt PROPERTIES PREFIX "")
