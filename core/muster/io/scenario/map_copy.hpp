#pragma once

#include <string>
#include <string_view>

#include "muster/base/keys.hpp"

namespace muster {

/// A map, or a file of queries or orders, as a scenario carries it, in place of the file.
struct MapCopy {
  std::string file;
  std::string read_with;  ///< The keys of `map` that shaped it, as JSON.
  std::string sha256;     ///< Of its text.
  std::string data;       ///< That text, deflated, in Base64.

  static MapCopy of(std::string file, std::string read_with, std::string_view text);
  /// Throws InputError if the copy is damaged.
  std::string text() const;

  friend bool operator==(const MapCopy&, const MapCopy&) = default;
};

void describe(KeyVisitor& keys, MapCopy& copy);

}  // namespace muster
