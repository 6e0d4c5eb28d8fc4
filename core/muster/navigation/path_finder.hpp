#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "muster/base/sharing.hpp"
#include "muster/navigation/bucket_queue.hpp"
#include "muster/navigation/jump_search.hpp"
#include "muster/navigation/methods.hpp"
#include "muster/navigation/visit_table.hpp"
#include "muster/world/best_first.hpp"
#include "muster/world/terrain_view.hpp"

namespace muster {

/// Finds cheapest routes over 8 neighbours that cut no corner. Keeps its buffers between searches; one for each thread.
class PathFinder {
 public:
  /// Fills `path` with every node of a cheapest route, both ends included, and returns its cost; nothing if none.
  /// By weighted A*.
  std::optional<double> find(const TerrainView& view, Cell from, Cell to, std::vector<Cell>& path);
  /// The same by the given search. Jump points need ground of one weight; on any other this uses A*.
  std::optional<double> find(const TerrainView& view, Cell from, Cell to, std::vector<Cell>& path, PathSearch search);
  /// Over all searches so far. A jump point counts as one cell.
  std::int64_t cells_expanded() const { return cells_expanded_; }

 private:
  Scratch<BestFirstSearch<VisitTable, BucketQueue<Cell>>> astar_;
  Scratch<JumpSearch> jumps_;
  std::int64_t cells_expanded_ = 0;
};

}  // namespace muster
