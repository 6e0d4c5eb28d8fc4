find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

python_add_library(muster_python MODULE WITH_SOABI)
muster_sources(muster_python bindings)
target_link_libraries(muster_python PRIVATE muster_lab pybind11::module)
set_target_properties(muster_python PROPERTIES OUTPUT_NAME _core CXX_VISIBILITY_PRESET hidden)
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  # Another module's copy of fmt or Highway must not stand in for ours.
  target_link_options(muster_python PRIVATE LINKER:--exclude-libs,ALL)
endif()
