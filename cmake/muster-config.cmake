# muster::core is a static library, so whoever links it also links what it uses.
include(CMakeFindDependencyMacro)
find_dependency(Eigen3 NO_MODULE)
find_dependency(fmt)
find_dependency(hwy)
find_dependency(TBB)

include(${CMAKE_CURRENT_LIST_DIR}/muster-targets.cmake)
