# All that the build knows about compilers and systems. The MSVC branch has never been run.

# The folder of core/muster/platform that is compiled.
if(WIN32)
  set(MUSTER_SYSTEM windows)
else()
  set(MUSTER_SYSTEM posix)
endif()

if(MSVC)
  set(MUSTER_UNOPTIMISED /Od)
else()
  set(MUSTER_UNOPTIMISED -O0)
endif()

function(muster_compiler_flags target)
  if(MSVC)
    # From Visual Studio 2022 on, /fp:precise fuses no multiply with an add.
    target_compile_options(${target} PRIVATE /fp:precise /utf-8 /permissive- /bigobj /W3 $<$<BOOL:${MUSTER_WERROR}>:/WX>)
    return()
  endif()
  # A fused multiply-add rounds once instead of twice, so results would depend on the processor.
  target_compile_options(${target} PRIVATE -ffp-contract=off -fno-math-errno -Wall -Wextra -Wshadow
                                           $<$<BOOL:${MUSTER_WERROR}>:-Werror>)
  if(CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # GCC would pack the halves of a Vec2 argument through the stack, which stalls the tick.
    target_compile_options(${target} PRIVATE -fno-tree-slp-vectorize)
    # Or code that is also linked into the Python module would inline less.
    target_compile_options(${target} PRIVATE -fno-semantic-interposition)
    if(CMAKE_UNITY_BUILD)
      # GCC takes an included source file for a header, where a member of a file-local type would be a fault.
      target_compile_options(${target} PRIVATE -Wno-subobject-linkage)
    endif()
    if(CMAKE_SYSTEM_PROCESSOR MATCHES "aarch64|arm64")
      # Notes on how GCC before 10 passed arguments.
      target_compile_options(${target} PRIVATE -Wno-psabi)
    endif()
    if(MINGW)
      # GCC cannot align the stack for AVX on Windows (its bug 54412).
      target_compile_options(${target} PRIVATE -Wa,-muse-unaligned-vector-move,-mbig-obj)
    endif()
  endif()
  if(MUSTER_SANITIZE)
    set(sanitizers -fsanitize=address,undefined,float-cast-overflow)
    target_compile_options(${target} PRIVATE ${sanitizers} -fno-sanitize-recover=all -fno-omit-frame-pointer -g1)
    target_compile_definitions(${target} PRIVATE _GLIBCXX_ASSERTIONS)
    target_link_options(${target} PUBLIC ${sanitizers})
  endif()
endfunction()

# What core/muster/platform calls.
function(muster_link_system target)
  if(WIN32)
    target_link_libraries(${target} PRIVATE psapi shell32)
    if(MINGW)
      # See windows/utf8_paths.cpp.
      target_link_options(${target} INTERFACE LINKER:--wrap=mbrtowc,--undefined=__wrap_mbrtowc)
    endif()
  else()
    target_link_libraries(${target} PRIVATE ${CMAKE_DL_LIBS})
  endif()
endfunction()
