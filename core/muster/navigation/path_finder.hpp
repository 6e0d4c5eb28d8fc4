#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "muster/world/terrain_view.hpp"

namespace muster {

/// Weighted A* over 8 neighbours that cuts no corner. Keeps its buffers between searches; one for each thread.
class PathFinder {
 public:
  PathFinder();
  PathFinder(PathFinder&&) noexcept;
  PathFinder& operator=(PathFinder&&) noexcept;
  ~PathFinder();

  /// Fills `path` with every node of a cheapest route, both ends included, and returns its cost; nothing if none.
  std::optional<double> find(const TerrainView& view, Cell from, Cell to, std::vector<Cell>& path);
  /// Over all searches so far.
  std::int64_t cells_expanded() const;

 private:
  struct Search;
  std::unique_ptr<Search> search_;
};

}  // namespace muster
