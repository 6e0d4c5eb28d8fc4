# Debian has no builds of muster's dependencies for the cross compilers. These targets stand in for them, made of just
# the files that muster needs from Debian's sources, which lie in DEBIAN_SOURCES.

# source_library(PACKAGE TARGET SOURCE_PACKAGE INCLUDE_FOLDER FILE_PATTERN...)
function(source_library package target source_package includes)
  file(GLOB root ${DEBIAN_SOURCES}/${source_package}-*/)
  list(TRANSFORM ARGN PREPEND ${root}/ OUTPUT_VARIABLE patterns)
  file(GLOB sources ${patterns})
  add_library(${source_package} STATIC ${sources})
  target_include_directories(${source_package} SYSTEM PUBLIC ${root}/${includes})
  target_compile_options(${source_package} PRIVATE -O0 -w)
  add_library(${target} ALIAS ${source_package})
  file(TOUCH ${CMAKE_FIND_PACKAGE_REDIRECTS_DIR}/${package}Config.cmake)
  set(root ${root} PARENT_SCOPE)
endfunction()

# Installed headers serve any processor. Links keep the rest of /usr/include from the cross compiler.
function(header_library package target folder)
  file(MAKE_DIRECTORY ${PROJECT_BINARY_DIR}/include)
  cmake_path(GET folder FILENAME name)
  file(CREATE_LINK /usr/include/${folder} ${PROJECT_BINARY_DIR}/include/${name} SYMBOLIC)
  add_library(${target} INTERFACE IMPORTED)
  target_include_directories(${target} INTERFACE ${PROJECT_BINARY_DIR}/include)
  file(TOUCH ${CMAKE_FIND_PACKAGE_REDIRECTS_DIR}/${package}Config.cmake)
endfunction()

header_library(Boost Boost::headers boost)
header_library(CLI11 CLI11::CLI11 CLI)
header_library(Eigen3 Eigen3::Eigen eigen3/Eigen)
header_library(FastFloat FastFloat::fast_float fast_float)
header_library(nlohmann_json nlohmann_json::nlohmann_json nlohmann)

source_library(fmt fmt::fmt fmtlib include src/format.cc)
source_library(hwy hwy::hwy highway . hwy/aligned_allocator.cc hwy/per_target.cc hwy/targets.cc)
source_library(pugixml pugixml::pugixml pugixml src src/pugixml.cpp)
source_library(ZLIB ZLIB::ZLIB zlib . adler32.c compress.c crc32.c deflate.c inf*.c trees.c zutil.c)
source_library(zstd zstd::zstd libzstd lib lib/common/*.c lib/decompress/*.c)
target_compile_definitions(libzstd PRIVATE ZSTD_DISABLE_ASM)

source_library(PNG PNG::PNG libpng1.6 . png.c pngerror.c pngget.c pngmem.c pngr*.c pngset.c pngtrans.c pngw*.c)
configure_file(${root}/scripts/pnglibconf.h.prebuilt include/pnglibconf.h COPYONLY)
target_include_directories(libpng1.6 SYSTEM PUBLIC ${PROJECT_BINARY_DIR}/include)
target_compile_definitions(libpng1.6 PRIVATE PNG_ARM_NEON_OPT=0)
target_link_libraries(libpng1.6 PRIVATE zlib)

source_library(yaml-cpp yaml-cpp::yaml-cpp yaml-cpp include src/*.cpp)
target_compile_definitions(yaml-cpp PUBLIC YAML_CPP_STATIC_DEFINE)

source_library(Nettle Nettle::Nettle nettle . base64-??code.c sha256.c sha256-compress.c write-be32.c)
file(CREATE_LINK ${root} ${PROJECT_BINARY_DIR}/include/nettle SYMBOLIC)
target_include_directories(nettle SYSTEM PUBLIC ${PROJECT_BINARY_DIR}/include)

# Without ICU's tables, so these builds read the Unicode encodings alone.
source_library(ICU ICU::uc icu source/common source/common/*.cpp source/stubdata/*.cpp source/i18n/cs*.cpp
               source/i18n/inputext.cpp source/i18n/ucln_in.cpp source/i18n/ucsdet.cpp)
target_include_directories(icu SYSTEM PUBLIC ${root}/source/i18n)
target_compile_definitions(icu PUBLIC U_STATIC_IMPLEMENTATION PRIVATE U_COMMON_IMPLEMENTATION U_I18N_IMPLEMENTATION)
add_library(ICU::i18n ALIAS icu)
