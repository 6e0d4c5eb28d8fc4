if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  message(FATAL_ERROR "The fuzzers need Clang's libFuzzer: configure with -DCMAKE_CXX_COMPILER=clang++")
endif()
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)

set(sanitizers address,undefined,float-cast-overflow)

# A library of just the named files of core/, instrumented, so that a fuzzer does not wait for the whole project.
function(muster_fuzz_library name)
  list(TRANSFORM ARGN REPLACE "(.+)" "${PROJECT_SOURCE_DIR}/core/\\1.cpp" OUTPUT_VARIABLE patterns)
  file(GLOB sources CONFIGURE_DEPENDS ${patterns})
  add_library(${name} STATIC ${sources})
  muster_sources(${name})
  set_target_properties(${name} PROPERTIES EXPORT_COMPILE_COMMANDS OFF)  # Or clang-tidy would see these files twice.
  target_include_directories(${name} PUBLIC ${PROJECT_BINARY_DIR}/include)
  target_compile_definitions(${name} PUBLIC _GLIBCXX_ASSERTIONS)
  target_compile_options(${name} PUBLIC -O1 -gline-tables-only -fsanitize=fuzzer-no-link,${sanitizers}
                                        -fno-sanitize-recover=all)
  target_link_libraries(${name} PUBLIC fmt::fmt nlohmann_json::nlohmann_json PNG::PNG ZLIB::ZLIB)
endfunction()

function(muster_fuzzer name library)
  add_executable(${name}_fuzzer ${name}_fuzzer.cpp)
  muster_sources(${name}_fuzzer)
  target_link_libraries(${name}_fuzzer PRIVATE ${library})
  set_target_properties(${name}_fuzzer PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
  target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer,${sanitizers})
endfunction()

muster_fuzz_library(fuzzed_text io/text_* io/safe_text io/csv_* io/map_size io/moving_ai io/raster_map
                    world/tile_letters)
muster_fuzzer(csv fuzzed_text)
muster_fuzzer(grid_files fuzzed_text)

muster_fuzz_library(fuzzed_tiled io/json_text io/tiled_* base/angles)
target_link_libraries(fuzzed_tiled PUBLIC fuzzed_text)
muster_fuzzer(tiled fuzzed_tiled)
