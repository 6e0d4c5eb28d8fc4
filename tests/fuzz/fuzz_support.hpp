#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <string_view>

#include "muster/base/error.hpp"
#include "muster/world/grid.hpp"

// A reader may return or throw InputError. Any other exception, a sanitizer's report or a broken promise is a finding.
namespace muster::fuzz {

inline void require(bool holds, const char* promise) {
  if (holds) return;
  std::fprintf(stderr, "broken promise: %s\n", promise);
  std::abort();
}

/// Whether `read` accepted its input.
template <class Read>
bool accepts(const Read& read) {
  try {
    read();
    return true;
  } catch (const InputError& error) {
    require(*error.what() != '\0', "a refusal has a message");
    return false;
  }
}

inline void check_map(const Grid& map) {
  require(map.width() >= 1 && map.height() >= 1, "a map has cells");
  for (int y = 0; y < std::min(map.height(), 64); ++y) {
    for (int x = 0; x < std::min(map.width(), 64); ++x) require(map.at({x, y}).weight >= 1, "no cell is free to cross");
  }
}

/// Removes from `bytes` all up to a line "---", or all if there is none, and returns it.
inline std::string_view take_first_part(std::string_view& bytes) {
  constexpr std::string_view kDivider = "\n---\n";
  const std::string_view first = bytes.substr(0, bytes.find(kDivider));
  bytes.remove_prefix(std::min(first.size() + kDivider.size(), bytes.size()));
  return first;
}

/// Each target defines this.
void try_input(std::string_view bytes);

}  // namespace muster::fuzz

// NOLINTNEXTLINE(misc-definitions-in-headers): a target is one file, and libFuzzer needs the symbol.
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  muster::fuzz::try_input({reinterpret_cast<const char*>(data), size});
  return 0;
}
