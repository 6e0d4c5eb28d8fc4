find_package(CLI11 REQUIRED)
find_package(fmt REQUIRED)

add_executable(muster)
muster_sources(muster .)
target_link_libraries(muster PRIVATE muster_lab CLI11::CLI11)
target_compile_definitions(muster PRIVATE MUSTER_VERSION="${PROJECT_VERSION}")
set_target_properties(muster PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
# The argument parser is slow to optimise and runs once.
set_source_files_properties(main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS ${MUSTER_UNOPTIMISED})

# The same program with every tick a tenth slower, for tests/benchmarks/gate/trial.py.
if(MUSTER_BUILD_BENCHMARKS AND CMAKE_SYSTEM_NAME STREQUAL Linux)
  add_executable(muster_slowed EXCLUDE_FROM_ALL $<TARGET_OBJECTS:muster>)
  muster_sources(muster_slowed ../tests/benchmarks/gate)
  target_link_libraries(muster_slowed PRIVATE muster_lab)
  target_link_options(muster_slowed PRIVATE LINKER:--wrap=_ZN6muster10Simulation4stepEv)
  set_target_properties(muster_slowed PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endif()
