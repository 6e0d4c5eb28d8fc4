#include "muster/navigation/route.hpp"

#include <algorithm>
#include <utility>

namespace muster {
namespace {

constexpr double kCostRounding = 1e-6;
/// A corner stays as it is once no more than this share of its two legs can be gained.
constexpr double kNegligibleGain = 0.001;
constexpr int kMostHuggingPasses = 6;

/// The deepest free short cut past `corner`, by bisection between one that gains nothing and one that is not free.
std::pair<Vec2, Vec2> deepest_cut(const TerrainView& view, Vec2 corner, std::pair<Vec2, Vec2> least,
                                  std::pair<Vec2, Vec2> most, double negligible) {
  const auto gain = [&](const std::pair<Vec2, Vec2>& cut) {
    return distance(cut.first, corner) + distance(corner, cut.second) - distance(cut.first, cut.second);
  };
  for (double gained = 0, possible = gain(most); possible - gained > negligible;) {
    const std::pair cut = {(least.first + most.first) * 0.5, (least.second + most.second) * 0.5};
    const bool free = can_skip(view, cut.first, corner, cut.second);
    (free ? least : most) = cut;
    (free ? gained : possible) = gain(cut);
  }
  return least;
}

/// Adds what takes the place of `corner`: nothing, one point or two.
void add_hugging(const TerrainView& view, Vec2 corner, Vec2 next, std::vector<Vec2>& path) {
  const Vec2 last = path.back();
  if (corner == last || corner == next || can_skip(view, last, corner, next)) return;
  const double negligible = kNegligibleGain * (distance(last, corner) + distance(corner, next));
  corner = deepest_cut(view, corner, {corner, next}, {last, next}, negligible).first;
  corner = deepest_cut(view, corner, {last, corner}, {last, next}, negligible).second;
  const auto [in, out] = deepest_cut(view, corner, {corner, corner}, {last, next}, negligible);
  path.push_back(in);
  if (out != in) path.push_back(out);
}

}  // namespace

bool can_skip(const TerrainView& view, Vec2 from, Vec2 via, Vec2 to) {
  if (!view.in_sight(from, to, view.radius())) return false;
  return view.uniform() ||
         view.straight_cost(from, to) <= view.straight_cost(from, via) + view.straight_cost(via, to) + kCostRounding;
}

bool can_go_straight(const TerrainView& view, Vec2 from, Vec2 to) {
  if (!view.in_sight(from, to, view.radius())) return false;
  if (view.uniform()) return true;
  const double lighter_end = std::min(view.weight(view.node_of(from)), view.weight(view.node_of(to)));
  const double span = distance(from, to);
  return span < 1 || view.straight_cost(from, to) <= lighter_end * span + kCostRounding;
}

bool straight_is_best(const TerrainView& view, Vec2 from, Vec2 to) {
  return view.in_sight(from, to, view.radius()) &&
         (view.uniform() ||
          view.straight_cost(from, to) <= view.lightest_weight() * distance(from, to) + kCostRounding);
}

void pull_taut(const TerrainView& view, const Pull& pull, std::vector<Vec2>& path) {
  MUSTER_ASSERT(!path.empty());
  std::vector<double> costs = {0};  // From the start to each point; only on weighted terrain.
  for (std::size_t point = 1; point < path.size() && !view.uniform(); ++point) {
    costs.push_back(costs.back() + view.straight_cost(path[point - 1], path[point]));
  }
  const std::size_t last = path.size() - 1;
  std::size_t kept = 1;
  for (std::size_t corner = 0; corner < last;) {
    const auto can_cut = [&](std::size_t to) {
      return view.in_sight(path[corner], path[to], pull.radius) &&
             (view.uniform() || view.straight_cost(path[corner], path[to]) <= (costs[to] - costs[corner]) * pull.slack);
    };
    std::size_t reached = last;
    if (pull.search == Pull::from_far_end) {
      while (reached > corner + 1 && !can_cut(reached)) reached -= std::max<std::size_t>(1, (reached - corner) / 16);
    } else if (!can_cut(last)) {
      std::size_t stride = 1;
      for (reached = corner + 1; reached + stride < last && can_cut(reached + stride); stride *= 2) reached += stride;
      for (stride /= 2; stride > 0; stride /= 2) {
        if (reached + stride < last && can_cut(reached + stride)) reached += stride;
      }
    }
    corner = reached;
    path[kept++] = path[corner];
  }
  path.resize(kept);
}

void hug_walls(const TerrainView& view, std::vector<Vec2>& path) {
  std::vector<Vec2> slack;
  for (int pass = 0; pass < kMostHuggingPasses && path.size() > 2; ++pass) {
    slack.swap(path);
    path.assign(1, slack.front());
    for (std::size_t i = 1; i + 1 < slack.size(); ++i) add_hugging(view, slack[i], slack[i + 1], path);
    path.push_back(slack.back());
    if (length_of(path) > (1 - 2 * kNegligibleGain) * length_of(slack)) return;
  }
}

double length_of(std::span<const Vec2> path) {
  double total = 0;
  for (std::size_t point = 1; point < path.size(); ++point) total += distance(path[point - 1], path[point]);
  return total;
}

void Route::prepend(const TerrainView& view, std::span<const Cell> path) {
  for (std::size_t i = path.size(); i-- > 0;) {
    const bool straight_on = i > 0 && i + 1 < path.size() && path[i - 1] + path[i + 1] == path[i] + path[i];
    if (straight_on) continue;
    const Vec2 corner = view.node_position(path[i]);
    if (size() > 1 && can_skip(view, corner, ahead(), ahead(1))) advance();
    prepend(corner);
  }
}

void Route::prepend_shifted(const TerrainView& view, const Route& other, Vec2 offset) {
  const double radius = view.radius();
  bool was_shifted = false;
  for (std::size_t i = 0; i < other.size(); ++i) {
    const Vec2 corner = other.stops_[i].position;
    const bool shiftable = view.in_sight(corner, corner + offset, radius);
    if (was_shifted && !(shiftable && view.in_sight(corner + offset, ahead(), radius))) {
      prepend(other.stops_[i - 1].position);
      was_shifted = false;
    }
    if (!was_shifted) prepend(corner);
    if (shiftable) prepend(corner + offset);
    was_shifted = shiftable;
  }
}

}  // namespace muster
