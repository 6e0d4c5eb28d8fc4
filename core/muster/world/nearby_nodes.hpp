#pragma once

#include <optional>
#include <queue>
#include <vector>

#include "muster/world/sectors.hpp"
#include "muster/world/terrain_view.hpp"

namespace muster {

/// The nodes connected to an open one, nearest on foot first, found as they are asked for. Weights play no part.
class NearbyNodes {
 public:
  /// `view` must outlive the flood.
  NearbyNodes(const TerrainView& view, Cell start);

  std::optional<Cell> next();

 private:
  struct Entry {
    double rank;
    double walked;
    int index;
    bool operator<(const Entry& other) const { return rank != other.rank ? rank > other.rank : index > other.index; }
  };
  void reach(Cell node, double walked);

  const TerrainView* view_;
  Cell start_;
  SparseGrid<std::uint8_t> reached_;
  std::priority_queue<Entry> frontier_;
};

}  // namespace muster
