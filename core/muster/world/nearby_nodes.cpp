#include "muster/world/nearby_nodes.hpp"

#include <algorithm>
#include <utility>

namespace muster {

NearbyNodes::NearbyNodes(const TerrainView& view, Cell start)
    : view_(&view), start_(start), reached_(view.width(), view.height()) {
  reach(start, 0);
}

void NearbyNodes::reach(Cell node, double walked) {
  // Eight-way steps overstate a straight line by up to this. Discounting it makes the flood round, not octagonal.
  constexpr double kDetour = 1.15;
  if (std::exchange(reached_[node], 1) != 0) return;
  const int index = view_->index(node);
  frontier_.push({std::max(distance(centre_of(node), centre_of(start_)), walked / kDetour), walked, index});
}

std::optional<Cell> NearbyNodes::next() {
  if (frontier_.empty()) return std::nullopt;
  const Entry entry = frontier_.top();
  frontier_.pop();
  const Cell node = view_->cell_at(entry.index);
  for (const int dy : {-1, 0, 1}) {
    for (const int dx : {-1, 0, 1}) {
      const bool passable =
          view_->open(node + Cell{dx, dy}) && view_->open(node + Cell{dx, 0}) && view_->open(node + Cell{0, dy});
      if (passable) reach(node + Cell{dx, dy}, entry.walked + std::sqrt(dx * dx + dy * dy));
    }
  }
  return node;
}

}  // namespace muster
