#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "muster/world/grid.hpp"

// The Moving AI benchmark formats. Each function throws InputError, naming file, line and cause.
namespace muster {

/// A .map file; `text` is decoded, and `name` is for errors.
Grid parse_moving_ai_map(std::string_view text, std::string_view name);

/// One line of a .scen file.
struct PathQuery {
  Cell start;
  Cell goal;
  double expected = 0;  ///< The published length.
};

/// In file order. Queries written for a map of another size are refused; a start or goal may be blocked or off the map.
std::vector<PathQuery> read_path_queries(const std::filesystem::path& path, const Grid& map);
std::vector<PathQuery> parse_path_queries(std::string_view text, std::string_view name, const Grid& map);

}  // namespace muster
