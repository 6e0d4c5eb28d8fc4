#pragma once

#include <string>
#include <utility>
#include <vector>

#include "muster/io/text/json_text.hpp"

namespace muster {

/// Keeps absolute paths, and the user's name in them, out of what is stored. Each becomes the shortest ending that
/// tells it from the other paths: usually the file's name.
class ShortPaths {
 public:
  explicit ShortPaths(const std::vector<std::string>& paths = {});

  /// With every mention of one of the paths shortened.
  std::string operator()(std::string text) const;
  /// The same for each string in it.
  void apply_to(Json& json) const;

 private:
  std::vector<std::pair<std::string, std::string>> endings_;  ///< The longest path first.
};

}  // namespace muster
