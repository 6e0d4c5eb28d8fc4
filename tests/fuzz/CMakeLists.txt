if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  message(FATAL_ERROR "The fuzzers need Clang's libFuzzer: configure with -DCMAKE_CXX_COMPILER=clang++")
endif()
find_package(fmt REQUIRED)
find_package(Iconv REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(pugixml REQUIRED)
find_package(ZLIB REQUIRED)
find_package(zstd REQUIRED)

set(sanitizers address,undefined,float-cast-overflow)

# A library of just the named files of core/muster, instrumented, so that a fuzzer does not wait for the whole project.
function(muster_fuzz_library name)
  list(TRANSFORM ARGN REPLACE "(.+)" "${PROJECT_SOURCE_DIR}/core/muster/\\1.cpp" OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  add_library(${name} STATIC ${sources})
  muster_sources(${name})
  # Kept from clang-tidy, which sees these files in their own libraries.
  set_target_properties(${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF UNITY_BUILD_MODE BATCH UNITY_BUILD_BATCH_SIZE 0)
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR}/core)
  target_compile_definitions(${name} PUBLIC _GLIBCXX_ASSERTIONS)
  target_compile_options(${name} PUBLIC -O1 -gline-tables-only -fsanitize=fuzzer-no-link,${sanitizers}
                                        -fno-sanitize-recover=all)
  target_link_libraries(${name} PUBLIC fmt::fmt Iconv::Iconv nlohmann_json::nlohmann_json PNG::PNG ZLIB::ZLIB)
endfunction()

function(muster_fuzzer name)
  add_executable(${name}_fuzzer ${name}_fuzzer.cpp)
  muster_sources(${name}_fuzzer)
  target_link_libraries(${name}_fuzzer PRIVATE ${ARGN})
  set_target_properties(${name}_fuzzer PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer,${sanitizers})
endfunction()

muster_fuzz_library(fuzzed_text io/text/text_* io/text/safe_text io/text/suggestion io/text/csv_* io/text/cost_table
                    platform/posix/system platform/posix/processes platform/posix/files
                    io/maps/image io/maps/map_size io/maps/moving_ai io/maps/raster_map)
muster_fuzz_library(fuzzed_json io/text/json_text io/maps/tiled_* io/maps/ldtk_map io/maps/ros_map io/maps/editor_node
                    io/maps/foreign_formats io/maps/outline io/maps/parsed_map io/maps/wall_names)
target_link_libraries(fuzzed_json PUBLIC fuzzed_text pugixml::pugixml
                      $<IF:$<TARGET_EXISTS:zstd::libzstd_shared>,zstd::libzstd_shared,zstd::libzstd_static>)
muster_fuzz_library(fuzzed_tables base/angles world/tile_letters)

muster_fuzzer(csv fuzzed_text fuzzed_tables)
muster_fuzzer(grid_files fuzzed_text fuzzed_tables)
muster_fuzzer(maps fuzzed_json fuzzed_tables)

# Keys and metrics are listed beside the code that uses them, so these two need the library, which is not instrumented.
muster_fuzz_library(fuzzed_documents io/scenario/* io/maps/map_source io/maps/map_file io/results/results* io/results/run_metrics
                    io/text/output_file experiment/sweep_values)
target_link_libraries(fuzzed_documents PUBLIC fuzzed_json muster::core)
muster_fuzzer(scenario fuzzed_documents)
muster_fuzzer(results fuzzed_documents)
