#include "muster/motion/yielding/refuges.hpp"

#include <algorithm>
#include <limits>

#include "muster/world/nearby_nodes.hpp"

namespace muster {
namespace {

constexpr std::size_t kRefugesTried = 400;
/// Leaving by the nearer side is worth a way round of this many steps.
constexpr int kStepsRound = 12;

std::vector<Cell> lasting_nodes_near(Vec2 position, const TerrainView& now, const TerrainView& coming) {
  std::vector<Cell> found;
  const std::optional<Cell> start = now.entry_node(position);
  if (!start) return found;
  NearbyNodes nodes(now, *start);
  for (std::optional<Cell> node = nodes.next(); node && found.size() < kRefugesTried; node = nodes.next()) {
    if (coming.open(*node)) found.push_back(*node);
  }
  return found;
}

/// Drops the nodes of regions that are small, and smaller than another.
void drop_pockets(const TerrainView& view, std::vector<Cell>& nodes) {
  std::map<int, int> sizes;
  for (const Cell node : nodes) {
    if (sizes.contains(view.region(node))) continue;
    GoalFlood flood(view, node);
    flood.extend_over(kRefugesTried);
    sizes[view.region(node)] = static_cast<int>(std::min(flood.size(), kRefugesTried));
  }
  int largest = 0;
  for (const auto& [region, size] : sizes) largest = std::max(largest, size);
  std::erase_if(nodes, [&](Cell node) { return 2 * sizes[view.region(node)] < largest; });
}

}  // namespace

RefugeFinder::RefugeFinder(const Units& units) : units_(units) {
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    if (units.aloft[unit]) continue;
    if (units.alive[unit]) crowd_.add(units.position[unit], units.radius[unit]);
    if (units.has_slot[unit]) crowd_.add(units.slot[unit], units.radius[unit]);
  }
}

bool RefugeFinder::keep_those_towards_slot(int unit, const TerrainView& coming, std::vector<Cell>& nodes) {
  const std::optional<Cell> slot = units_.has_slot[unit] ? coming.entry_node(units_.slot[unit]) : std::nullopt;
  if (!slot) return false;
  const auto cut_off = [&](Cell node) { return coming.region(node) != coming.region(*slot); };
  if (std::ranges::all_of(nodes, cut_off)) return false;
  std::erase_if(nodes, cut_off);

  GoalFlood& flood = floods_.try_emplace({units_.mission[unit], coming.region(*slot)}, coming, *slot).first->second;
  const Cell here = coming.node_of(units_.position[unit]);
  const auto steps_by_way_of = [&](Cell node) {
    return std::abs(node.x - here.x) + std::abs(node.y - here.y) + flood.steps_to(node);
  };
  int least = std::numeric_limits<int>::max();
  for (const Cell node : nodes) least = std::min(least, steps_by_way_of(node));
  std::erase_if(nodes, [&](Cell node) { return steps_by_way_of(node) > least + kStepsRound; });
  return true;
}

std::optional<Vec2> RefugeFinder::find(int unit, const TerrainView& now, const TerrainView& coming) {
  std::vector<Cell> nodes = lasting_nodes_near(units_.position[unit], now, coming);
  if (nodes.empty()) return std::nullopt;
  if (!keep_those_towards_slot(unit, coming, nodes)) drop_pockets(coming, nodes);
  const auto clear =
      std::ranges::find_if(nodes, [&](Cell node) { return crowd_.clear_of(coming.node_position(node), now.radius()); });
  const Vec2 refuge = coming.node_position(clear == nodes.end() ? nodes.front() : *clear);
  crowd_.add(refuge, units_.radius[unit]);
  return refuge;
}

}  // namespace muster
