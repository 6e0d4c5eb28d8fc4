find_package(Eigen3 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(TBB REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PNG REQUIRED)

# Headers are spelled "muster/world/grid.hpp", in the source tree as after installation.
file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include)
file(CREATE_LINK ${CMAKE_CURRENT_SOURCE_DIR} ${PROJECT_BINARY_DIR}/include/muster SYMBOLIC)

# The simulation, as a game would link it: no JSON, files, printing or globals.
add_library(muster_core STATIC)
add_library(muster::core ALIAS muster_core)
muster_sources(muster_core base world assignment navigation formation motion simulation metrics)
target_include_directories(muster_core PUBLIC $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
target_link_libraries(muster_core PUBLIC Eigen3::Eigen PRIVATE fmt::fmt hwy::hwy TBB::tbb)

# Files, sweeps and the gate: what the command line adds.
add_library(muster_lab STATIC)
muster_sources(muster_lab io experiment)
target_link_libraries(muster_lab PUBLIC muster::core fmt::fmt nlohmann_json::nlohmann_json
                                 PRIVATE ZLIB::ZLIB PNG::PNG TBB::tbb)
