find_package(Eigen3 REQUIRED NO_MODULE)
find_package(fmt REQUIRED)
find_package(hwy REQUIRED)
find_package(Threads REQUIRED)
if(MUSTER_USE_TBB)
  find_package(TBB)
endif()

# The simulation, as a game would link it: no JSON, files, printing or globals.
add_library(muster_core STATIC)
add_library(muster::core ALIAS muster_core)
list(TRANSFORM MUSTER_CORE_FOLDERS PREPEND muster/ OUTPUT_VARIABLE folders)
muster_sources(muster_core ${folders})
set_target_properties(muster_core PROPERTIES EXPORT_NAME core)
target_include_directories(muster_core PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
target_link_libraries(muster_core PRIVATE Eigen3::Eigen fmt::fmt hwy::hwy Threads::Threads)
if(MUSTER_USE_TBB AND TBB_FOUND)
  target_link_libraries(muster_core PRIVATE TBB::tbb)
  set_source_files_properties(muster/base/executor.cpp PROPERTIES COMPILE_DEFINITIONS MUSTER_WITH_TBB
                                                                  SKIP_UNITY_BUILD_INCLUSION ON)
  set(MUSTER_WITH_TBB ON PARENT_SCOPE)
endif()

if(MUSTER_SANITIZE)
  # The tests spend their time here, and would crawl without it. The rest is quicker left unoptimised.
  target_compile_options(muster_core PRIVATE -O1)
endif()

if(NOT MUSTER_BUILD_CLI)
  return()
endif()

# Files, sweeps and the gate: what the command line adds.
find_package(Boost CONFIG REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(ZLIB REQUIRED)
find_package(PNG REQUIRED)
find_package(pugixml REQUIRED)
find_package(zstd REQUIRED)
find_package(FastFloat REQUIRED)
find_package(Nettle REQUIRED)
find_package(ICU REQUIRED COMPONENTS uc i18n)
find_package(yaml-cpp REQUIRED)
add_library(muster_lab STATIC)
muster_sources(muster_lab muster/platform muster/plugins muster/io muster/lab)
# The program carries the host of Python plug-ins as text, so that it needs no file beside it.
file(READ muster/plugins/python_host.py python_host)
configure_file(muster/plugins/python_host.hpp.in generated/python_host.hpp @ONLY)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS muster/plugins/python_host.py)
set_property(SOURCE muster/plugins/plugin.cpp PROPERTY INCLUDE_DIRECTORIES ${CMAKE_CURRENT_BINARY_DIR}/generated)
set_property(SOURCE muster/plugins/plugin.cpp PROPERTY SKIP_UNITY_BUILD_INCLUSION ON)
muster_link_system(muster_lab)
target_link_libraries(muster_lab PUBLIC muster::core Eigen3::Eigen fmt::fmt nlohmann_json::nlohmann_json
                                 PRIVATE Boost::headers FastFloat::fast_float Nettle::Nettle ZLIB::ZLIB PNG::PNG)
target_link_libraries(muster_lab PRIVATE ICU::i18n ICU::uc pugixml::pugixml
                      $<IF:$<TARGET_EXISTS:yaml-cpp::yaml-cpp>,yaml-cpp::yaml-cpp,yaml-cpp>
                      zstd::zstd)
