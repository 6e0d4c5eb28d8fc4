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
