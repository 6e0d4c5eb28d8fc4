#include "muster/motion/following/retreat.hpp"

#include <algorithm>
#include <vector>

#include "muster/world/steps.hpp"

namespace muster {

Cell pick_retreat(const TerrainView& view, Cell from, int steps, Vec2 shunned, Random& random) {
  const int side = 2 * steps + 1;
  std::vector<bool> seen(static_cast<std::size_t>(side) * side);
  const auto first_visit = [&](Cell node) {
    auto mark = seen[(node.y - from.y + steps) * side + node.x - from.x + steps];
    const bool fresh = !mark;
    mark = true;
    return fresh;
  };
  first_visit(from);
  std::vector<Cell> ring = {from};
  for (int step = 0; step < steps; ++step) {
    std::vector<Cell> outer;
    for (const Cell node : ring) {
      for (int k = 0; k < kStraightStepCount; ++k) {
        if (view.open(node + kSteps[k]) && first_visit(node + kSteps[k])) outer.push_back(node + kSteps[k]);
      }
    }
    const auto is_shunned = [&](Cell node) { return dot(centre_of(node) - centre_of(from), shunned) > 0.7; };
    if (step == 0 && !std::ranges::all_of(outer, is_shunned)) std::erase_if(outer, is_shunned);
    if (outer.empty()) break;
    // Each way out is as likely, however much ground lies beyond it.
    if (step == 0) outer = {outer[random.below(static_cast<int>(outer.size()))]};
    ring = std::move(outer);
  }
  const Cell one = ring[random.below(static_cast<int>(ring.size()))];
  const Cell other = ring[random.below(static_cast<int>(ring.size()))];
  return view.free_margin(other) > view.free_margin(one) ? other : one;
}

}  // namespace muster
