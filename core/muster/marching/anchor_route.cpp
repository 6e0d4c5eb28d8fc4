#include "muster/marching/anchor_route.hpp"

#include <algorithm>

#include "muster/base/angles.hpp"
#include "muster/navigation/path_finder.hpp"
#include "muster/navigation/route.hpp"
#include "muster/world/breadth_first.hpp"

namespace muster {
namespace {

constexpr std::size_t kMostProbes = 96;
/// The share of the slots that may be cut off.
constexpr double kMostBlocked = 0.1;
/// Ground right beside a large obstacle weighs this much more than ground with room for the whole formation.
constexpr double kCrampedWeight = 6;
constexpr double kCrampedWeightIfNarrowing = 2;
constexpr double kCutSlack = 1.02;

double half_width_of(std::span<const Vec2> slots, double radius) {
  double widest = 0;
  for (const Vec2 slot : slots) widest = std::max(widest, std::abs(slot.y));
  return widest + radius;
}

/// As ground and walls, whatever the units' mobility.
Grid without_small_obstacles(const Grid& map, const TerrainView& view, double small) {
  Grid large(map.width(), map.height());
  std::vector<bool> seen(view.padded_size());
  const auto enter = [&](Cell cell) {
    return view.contains(cell) && view.solid(cell) && !seen[view.index(cell)] && (seen[view.index(cell)] = true);
  };
  for (int y = 0; y < map.height(); ++y) {
    for (int x = 0; x < map.width(); ++x) {
      if (!view.solid({x, y})) large.set({x, y}, Tile::of_weight(map.at({x, y}).weight));
      if (!enter({x, y})) continue;
      BreadthFirst obstacle({x, y}, kSteps);
      while (!obstacle.exhausted()) obstacle.expand(enter);
      const std::vector<Cell>& cells = obstacle.cells();
      const auto [left, right] = std::ranges::minmax(cells, {}, &Cell::x);
      if (std::max(right.x - left.x, std::ranges::max(cells, {}, &Cell::y).y - y) + 1 <= small) continue;
      for (const Cell cell : cells) large.set(cell, Tile::of_weight(kWallWeight));
    }
  }
  return large;
}

TerrainView landmarks_of(const RouteRequest& request, double half_width) {
  const double small = request.small_obstacle.value_or(std::max(2.0, half_width / 2));
  Grid large = without_small_obstacles(request.map, request.view, small);
  const TerrainView plain(large, "land", request.view.radius());
  const double surcharge = request.narrows ? kCrampedWeightIfNarrowing : kCrampedWeight;
  for (int y = 0; y < large.height(); ++y) {
    for (int x = 0; x < large.width(); ++x) {
      if (plain.solid({x, y})) continue;
      const double cramped = std::max(0.0, 1 - (plain.free_margin({x, y}) + 0.5) / half_width);
      const double weight = large.at({x, y}).weight + std::ceil(surcharge * cramped);
      large.set({x, y}, Tile::of_weight(static_cast<int>(std::min<double>(weight, kWallWeight - 1))));
    }
  }
  return {large, "land", request.view.radius()};
}

}  // namespace

AnchorRoute::AnchorRoute(const RouteRequest& request)
    : half_width_(half_width_of(request.slots, request.view.radius())), landmarks_(landmarks_of(request, half_width_)) {
  const std::size_t probes = std::min(kMostProbes, request.slots.size());
  // A stride of the golden ratio falls in step with no shape's rows.
  for (std::size_t i = 0; i < probes; ++i) {
    const double golden = 0.6180339887498949 * static_cast<double>(i);
    const auto spread =
        static_cast<std::size_t>((golden - std::floor(golden)) * static_cast<double>(request.slots.size()));
    probes_.push_back(request.slots[probes == request.slots.size() ? i : spread]);
  }

  add_corner(request.stops.front());
  PathFinder finder;
  std::vector<Cell> nodes;
  std::optional<Cell> from = landmarks_.nearest_open(request.stops.front());
  for (const Vec2 stop : request.stops.subspan(1)) {
    const std::optional<Cell> to = from ? landmarks_.nearest_open(stop, landmarks_.region(*from)) : std::nullopt;
    if (from && to && finder.find(landmarks_, *from, *to, nodes)) {
      std::vector<Vec2> path = {corners_.back()};
      for (const Cell node : nodes) path.push_back(landmarks_.node_position(node));
      if (landmarks_.in_sight(path.back(), stop, landmarks_.radius())) path.back() = stop;
      pull_taut(landmarks_, {landmarks_.radius(), kCutSlack, Pull::from_far_end}, path);
      for (const Vec2 corner : path) add_corner(corner);
      from = to;
    }
    waypoints_.push_back(length());
  }
  waypoints_.pop_back();
  cells_expanded_ = finder.cells_expanded();

  const auto sharp =
      std::ranges::find_if(waypoints_, [&](double along) { return turn_at(along) > request.sharpest_turn; });
  ends_at_waypoint_ = sharp != waypoints_.end();
  if (ends_at_waypoint_) {
    along_.erase(std::ranges::upper_bound(along_, *sharp), along_.end());
    corners_.resize(along_.size());
    waypoints_.erase(sharp + 1, waypoints_.end());
  }
  fits_ = decltype(fits_)(static_cast<std::size_t>(length()) + 2);
}

double AnchorRoute::turn_at(double along) const {
  const double window = std::max(2.0, half_width_);
  const Vec2 in = position(along) - position(along - window);
  const Vec2 out = position(along + window) - position(along);
  return std::abs(degrees_of({dot(in, out), cross(in, out)}));
}

double AnchorRoute::nearest(Vec2 point, double limit) const {
  double best = 0;
  for (std::size_t i = 1; i < corners_.size() && along_[i - 1] < limit; ++i) {
    const double ahead = dot(point - corners_[i - 1], normalized(corners_[i] - corners_[i - 1]));
    const double along = std::clamp(along_[i - 1] + ahead, along_[i - 1], std::min(along_[i], limit));
    if (distance(point, position(along)) < distance(point, position(best))) best = along;
  }
  return best;
}

void AnchorRoute::add_corner(Vec2 corner) {
  if (!corners_.empty() && corner == corners_.back()) return;
  along_.push_back(corners_.empty() ? 0 : along_.back() + distance(corners_.back(), corner));
  corners_.push_back(corner);
}

Vec2 AnchorRoute::position(double along) const {
  if (along <= 0) return corners_.front();
  if (along >= length()) return corners_.back();
  const auto next = std::ranges::upper_bound(along_, along) - along_.begin();
  const double share = (along - along_[next - 1]) / (along_[next] - along_[next - 1]);
  return corners_[next - 1] + (corners_[next] - corners_[next - 1]) * share;
}

double AnchorRoute::heading(double along, double window) const {
  const Vec2 chord = position(along + window) - position(along - window);
  return degrees_of(chord == Vec2{} ? tangent(along) : chord);
}

Vec2 AnchorRoute::tangent(double along) const {
  constexpr double kShortWay = 0.01;
  return normalized(position(along + kShortWay) - position(std::min(along, length() - kShortWay)));
}

bool AnchorRoute::in_reach(Vec2 anchor, Vec2 slot) const {
  return landmarks_.free_margin(cell_of(anchor)) > distance(anchor, slot) + landmarks_.radius() ||
         landmarks_.in_sight(anchor, slot, landmarks_.radius());
}

bool AnchorRoute::fits(Pose pose) const {
  auto spare = static_cast<int>(kMostBlocked * static_cast<double>(probes_.size()));
  for (auto probe = probes_.begin(); probe != probes_.end() && spare >= 0; ++probe)
    spare -= in_reach(pose.position, pose.to_map(*probe)) ? 0 : 1;
  return spare >= 0;
}

bool AnchorRoute::fits(double along) const {
  const int cell = floor_to_int(std::clamp(along, 0.0, length()) + 0.5);
  std::atomic<std::uint8_t>& known = fits_[cell];
  if (known == 0) known = fits(at(cell)) ? 2 : 1;
  return known == 2;
}

}  // namespace muster
