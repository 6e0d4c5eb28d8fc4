#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "muster/navigation/navigation_config.hpp"
#include "muster/world/terrain_view.hpp"

namespace muster {

/// Finds cheapest routes over 8 neighbours that cut no corner. Keeps its buffers between searches; one for each thread.
class PathFinder {
 public:
  PathFinder();
  PathFinder(PathFinder&&) noexcept;
  PathFinder& operator=(PathFinder&&) noexcept;
  ~PathFinder();

  /// Fills `path` with every node of a cheapest route, both ends included, and returns its cost; nothing if none.
  /// By weighted A*.
  std::optional<double> find(const TerrainView& view, Cell from, Cell to, std::vector<Cell>& path);
  /// The same by the given search. Jump points need ground of one weight; on any other this uses A*.
  std::optional<double> find(const TerrainView& view, Cell from, Cell to, std::vector<Cell>& path, PathSearch search);
  /// Over all searches so far. A jump point counts as one cell.
  std::int64_t cells_expanded() const;

 private:
  struct Search;
  std::unique_ptr<Search> search_;
};

}  // namespace muster
