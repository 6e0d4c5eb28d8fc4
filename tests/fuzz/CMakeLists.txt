if(NOT CMAKE_CXX_COMPILER_ID MATCHES "Clang" OR NOT MUSTER_BUILD_CLI)
  message(FATAL_ERROR "The fuzzers need Clang's libFuzzer and the file readers: configure with the preset fuzz")
endif()

# The readers are instrumented; the simulation, which they only ask for keys and metrics, is not.
set(sanitizers address,undefined,float-cast-overflow)
target_compile_definitions(muster_lab PUBLIC _GLIBCXX_ASSERTIONS)
target_compile_options(muster_lab PUBLIC -O1 -gline-tables-only -fsanitize=fuzzer-no-link,${sanitizers}
                                         -fno-sanitize-recover=all)
target_link_options(muster_lab INTERFACE -fsanitize=${sanitizers})

foreach(name csv grid_files maps results scenario)
  add_executable(${name}_fuzzer ${name}_fuzzer.cpp)
  muster_sources(${name}_fuzzer)
  target_link_libraries(${name}_fuzzer PRIVATE muster_lab)
  target_link_options(${name}_fuzzer PRIVATE -fsanitize=fuzzer)
  set_target_properties(${name}_fuzzer PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endforeach()
