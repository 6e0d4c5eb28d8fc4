#include "muster/motion/free/retreats.hpp"

#include <algorithm>
#include <vector>

#include "muster/world/breadth_first.hpp"

namespace muster {
namespace {

constexpr int kFarthestPassingPlace = 32;  // Steps.
constexpr double kPassesWithin = 0.9;      // Share of the room. Nearer the other than this, a way leads past it.

/// The marks of a flood that goes at most `reach` steps from `centre`.
class Surroundings {
 public:
  Surroundings(Cell centre, int reach)
      : corner_{centre.x - reach, centre.y - reach},
        side_(2 * reach + 1),
        seen_(static_cast<std::size_t>(side_) * side_) {
    visit(centre);
  }

  /// True the first time.
  bool visit(Cell node) {
    auto mark = seen_[(node.y - corner_.y) * side_ + node.x - corner_.x];
    return !mark && (mark = true);
  }

 private:
  Cell corner_;
  int side_;
  std::vector<bool> seen_;
};

}  // namespace

std::vector<Vec2> find_way(PathFinder& finder, const Mission& mission, Vec2 from, Vec2 to) {
  const TerrainView& view = *mission.view;
  const auto start = view.node_to_walk_from(from);
  const auto end = view.entry_node(to);
  std::vector<Cell> path;
  if (!start || !end || !finder.find(view, *start, *end, path, mission.navigator->path_search)) return {};
  std::vector<Vec2> way = {from};
  for (const Cell node : path) way.push_back(view.node_position(node));
  return way;
}

std::size_t first_within(std::span<const Vec2> way, Vec2 position, double room) {
  return std::ranges::find_if(way, [&](Vec2 point) { return distance(point, position) < room; }) - way.begin();
}

std::optional<PassingPlace> find_passing_place(const TerrainView& view, Vec2 position, std::span<const Vec2> way,
                                               double room, const DiscSet* taken) {
  way = way.first(std::min<std::size_t>(way.size(), std::size_t{2} * kFarthestPassingPlace));
  const double keep_off = std::min(kPassesWithin * room, distance(position, way.front()));
  // In a bend, the nearest node may lie on the far side of the other.
  const double fits = view.wall_distance(position, view.radius());
  const std::optional<Cell> start = view.nearest_open_around(position, view.node_of(position), 2, [&](Cell node) {
    const Vec2 step = view.node_position(node) - position;
    const Vec2 nearest = position + limited(step, std::max(dot(normalized(step), way.front() - position), 0.0));
    return distance(nearest, way.front()) >= keep_off && view.in_sight(position, position + step, fits);
  });
  if (!start) return std::nullopt;
  const Cell from = *start;
  Surroundings seen(from, kFarthestPassingPlace);
  const auto enter = [&](Cell node) {
    return view.open(node) && distance(view.node_position(node), way.front()) >= keep_off && seen.visit(node);
  };
  BreadthFirst flood(from, kStraightSteps);
  for (std::size_t next = 0; !flood.exhausted() && flood.depth() < kFarthestPassingPlace; ++next, flood.expand(enter)) {
    const Vec2 spot = view.node_position(flood.cells()[next]);
    const auto bars = [&](Vec2 point) {
      return distance(point, spot) <= room + view.radius() && view.in_sight(point, spot, 0);
    };
    if (std::ranges::any_of(way, bars) || (taken != nullptr && !taken->clear_of(spot, view.radius()))) continue;
    const auto remoteness = [&](Vec2 point) {
      return std::pair(!view.in_sight(point, spot, 0), distance(point, spot));
    };
    const auto fork = static_cast<std::size_t>(std::ranges::min_element(way, {}, remoteness) - way.begin());
    return PassingPlace{flood.cells()[next], 2 * (flood.depth() + room), fork};
  }
  return std::nullopt;
}

Cell pick_retreat(const TerrainView& view, Cell from, int steps, Vec2 shunned, Random& random) {
  MUSTER_ASSERT(steps > 0);
  Surroundings seen(from, steps);
  const auto enter = [&](Cell node) { return view.open(node) && seen.visit(node); };
  const auto any_of = [&](std::span<const Cell> nodes) { return nodes[random.below(static_cast<int>(nodes.size()))]; };
  BreadthFirst flood(from, kStraightSteps);
  flood.expand(enter);
  std::vector<Cell> exits(flood.cells().begin() + 1, flood.cells().end());
  const auto is_shunned = [&](Cell node) { return dot(centre_of(node) - centre_of(from), shunned) > 0.7; };
  if (!std::ranges::all_of(exits, is_shunned)) std::erase_if(exits, is_shunned);
  // Each way out is as likely, however much ground lies beyond it.
  if (!exits.empty()) flood = BreadthFirst(any_of(exits), kStraightSteps);
  while (!flood.exhausted() && flood.depth() + 1 < steps) flood.expand(enter);
  const Cell one = any_of(flood.ring());
  const Cell other = any_of(flood.ring());
  return view.free_margin(other) > view.free_margin(one) ? other : one;
}

}  // namespace muster
