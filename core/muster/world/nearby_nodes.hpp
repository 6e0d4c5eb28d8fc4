#pragma once

#include <optional>
#include <vector>

#include "muster/world/best_first.hpp"

namespace muster {

/// The nodes connected to an open one, nearest on foot first, found as they are asked for. Weights play no part.
class NearbyNodes {
 public:
  /// `view` must outlive the flood.
  NearbyNodes(const TerrainView& view, Cell start);

  std::optional<Cell> next();

 private:
  const TerrainView* view_;
  Cell start_;
  BestFirstSearch<SparseCosts<double>, NodeHeap<double>> search_;
};

}  // namespace muster
