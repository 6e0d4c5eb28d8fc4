#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "muster/navigation/path_finder.hpp"

namespace muster {

struct RouteLength {
  std::optional<double> length;
  std::string_view reason = {};  ///< Why there is none.
  std::int64_t cells_expanded = 0;
};

/// Measures the route that a navigation method gives between two nodes. One for each thread.
class RouteMeter {
 public:
  /// Throws InputError for an unknown method. `view` must outlive the meter.
  RouteMeter(const TerrainView& view, std::string_view method);

  /// The weighted length of the steps taken; for "eikonal", which is not bound to steps, its travel time.
  RouteLength measure(Cell start, Cell goal);

 private:
  std::string_view obstacle(Cell start, Cell goal) const;

  const TerrainView& view_;
  const NavigationMethod& method_;
  PathFinder finder_;
  std::vector<Cell> path_;
};

}  // namespace muster
