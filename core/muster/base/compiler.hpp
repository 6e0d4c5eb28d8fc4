#pragma once

#include <cstddef>
#include <string>

#if defined(_MSC_VER) && !defined(__clang__)
#include <intrin.h>
#endif

// All that the library needs beyond standard C++. What the command needs of the system is in muster/platform.
namespace muster {

/// Asks for memory that will soon be read.
inline void prefetch([[maybe_unused]] const void* address) {
#if defined(__GNUC__) || defined(__clang__)
  __builtin_prefetch(address);
#elif defined(_M_X64)
  _mm_prefetch(static_cast<const char*>(address), _MM_HINT_T0);
#endif
}

/// Asks the system to back fresh memory with large pages, which are quicker to fill and to read at random. Only a hint.
void prefer_large_pages(void* start, std::size_t bytes);

/// Such as "GCC 12.2".
std::string compiler_name();

/// Whether the library was compiled with optimisation.
bool is_optimised();

}  // namespace muster
