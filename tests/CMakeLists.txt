find_package(Catch2 REQUIRED)
find_package(hwy REQUIRED)

add_library(muster_test_support STATIC)
muster_sources(muster_test_support support)
target_include_directories(muster_test_support PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(muster_test_support PUBLIC muster_lab Catch2::Catch2 hwy::hwy)

add_custom_target(unit_tests)

# One program for each folder of core/muster that has tests.
foreach(folder IN LISTS MUSTER_CORE_FOLDERS ITEMS io lab)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(sources)
    add_executable(test_${folder})
    muster_sources(test_${folder} ${folder})
    # Assertions are slow to optimise and gain nothing from it.
    target_compile_options(test_${folder} PRIVATE $<IF:$<BOOL:${MUSTER_SANITIZE}>,-O0,-O1>)
    target_link_libraries(test_${folder} PRIVATE muster_test_support)
    add_dependencies(unit_tests test_${folder})
    add_test(NAME ${folder} COMMAND test_${folder} WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
  endif()
endforeach()

# Each example is built, and its programs must exit with 0.
file(GLOB examples CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/examples/*/CMakeLists.txt)
foreach(example IN LISTS examples)
  cmake_path(GET example PARENT_PATH folder)
  cmake_path(GET folder FILENAME name)
  add_subdirectory(${folder} ${PROJECT_BINARY_DIR}/examples/${name})
  get_directory_property(targets DIRECTORY ${folder} BUILDSYSTEM_TARGETS)
  foreach(target IN LISTS targets)
    get_target_property(type ${target} TYPE)
    if(type STREQUAL EXECUTABLE)
      muster_sources(${target})
      add_dependencies(unit_tests ${target})
      add_test(NAME example_${target} COMMAND ${target})
    endif()
  endforeach()
endforeach()

set_source_files_properties(support/main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O0)
