find_package(benchmark REQUIRED)
find_package(fmt REQUIRED)

# One Google Benchmark program for each NAME_benchmark.cpp.
file(GLOB programs CONFIGURE_DEPENDS *_benchmark.cpp)
foreach(source IN LISTS programs)
  get_filename_component(name ${source} NAME_WE)
  add_executable(${name} ${source})
  muster_sources(${name})
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(${name} PRIVATE muster_lab benchmark::benchmark_main)
endforeach()

# DetourCrowd (Debian's librecast-dev) is needed by this comparison alone.
find_path(DETOUR_INCLUDE_DIR DetourCrowd.h PATH_SUFFIXES recastnavigation)
find_library(DETOUR_LIBRARY Detour)
find_library(DETOUR_CROWD_LIBRARY DetourCrowd)
if(DETOUR_INCLUDE_DIR AND DETOUR_LIBRARY AND DETOUR_CROWD_LIBRARY)
  add_executable(crowd_peers crowd_peers.cpp)
  muster_sources(crowd_peers)
  target_include_directories(crowd_peers PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_include_directories(crowd_peers SYSTEM PRIVATE ${DETOUR_INCLUDE_DIR})
  target_link_libraries(crowd_peers PRIVATE muster::core fmt::fmt ${DETOUR_CROWD_LIBRARY} ${DETOUR_LIBRARY})
endif()
