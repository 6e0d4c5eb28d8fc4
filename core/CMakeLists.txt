find_package(Eigen3 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(TBB REQUIRED)

# Headers are spelled "muster/world/grid.hpp", in the source tree as after installation.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/include/muster SYMBOLIC)

# The simulation, as a game would link it: no JSON, files, printing or globals.
add_library(muster_core STATIC)
add_library(muster::core ALIAS muster_core)
muster_sources(muster_core ${MUSTER_CORE_FOLDERS})
set_target_properties(muster_core PROPERTIES EXPORT_NAME core)
target_include_directories(muster_core PUBLIC $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
target_link_libraries(muster_core PUBLIC Eigen3::Eigen PRIVATE fmt::fmt hwy::hwy TBB::tbb)

if(MUSTER_SANITIZE)
  # The tests spend their time here, and would crawl without it. The rest is quicker left unoptimised.
  target_compile_options(muster_core PRIVATE -O1)
endif()

if(NOT MUSTER_BUILD_CLI)
  return()
endif()

# Files, sweeps and the gate: what the command line adds.
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PNG REQUIRED)
add_library(muster_lab STATIC)
muster_sources(muster_lab io experiment)
target_link_libraries(muster_lab PUBLIC muster::core fmt::fmt nlohmann_json::nlohmann_json
                                 PRIVATE ZLIB::ZLIB PNG::PNG TBB::tbb)
