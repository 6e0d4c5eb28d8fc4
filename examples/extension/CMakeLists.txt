cmake_minimum_required(VERSION 3.22)
project(extension LANGUAGES CXX)

if(NOT TARGET muster::core)
  find_package(muster 0.1 REQUIRED)
endif()

add_executable(extension extension.cpp)
target_link_libraries(extension PRIVATE muster::core)
