#include "muster/io/scenario/trips.hpp"

#include <algorithm>
#include <numbers>

#include "muster/navigation/flood.hpp"
#include "muster/world/nearby_nodes.hpp"

namespace muster {
namespace {

constexpr double kUsualMinDistance = 20;
constexpr double kUsualMaxDistance = 150;

}  // namespace

TripDrawer::TripDrawer(TerrainView view) : view_(std::move(view)), region_sizes_(1) {
  for (int y = 0; y < view_.height(); ++y) {
    for (int x = 0; x < view_.width(); ++x) {
      const int region = view_.region({x, y});
      if (region >= std::ssize(region_sizes_)) region_sizes_.resize(region + 1);
      if (region > 0) ++region_sizes_[region];
    }
  }
}

double TripDrawer::most_area() const { return std::ranges::max(region_sizes_) / 2.0; }

bool TripDrawer::has_room(Cell node, double area) const {
  return view_.region(node) > 0 && region_sizes_[view_.region(node)] >= 2 * area;
}

/// How far the nearest `area` cells reach, as a multiple of their reach on open ground.
double TripDrawer::sprawl(int place, double area) const {
  const Cell centre = view_.cell_at(place);
  NearbyNodes nearby(view_, centre);
  double farthest = 0;
  for (int cells = 0; cells < area; ++cells)
    farthest = std::max(farthest, distance(centre_of(nearby.next().value_or(centre)), centre_of(centre)));
  return farthest / (1 + std::sqrt(area / std::numbers::pi));
}

/// The first drawn where the group can stand as a crowd. In a maze there is none, and the best of the draws must do.
int TripDrawer::roomy_place(const std::vector<int>& places, double area, Random& random) const {
  constexpr int kDraws = 24;
  constexpr double kTolerableSprawl = 1.5;  // Against a straight wall it is the root of 2.
  int best = places.front();
  double least = INFINITY;
  for (int draw = 0; draw < kDraws && least > kTolerableSprawl; ++draw) {
    const int place = places[random.below(static_cast<int>(places.size()))];
    const double found = sprawl(place, area);
    if (found >= least) continue;
    least = found;
    best = place;
  }
  return best;
}

double TripDrawer::cost_of(int from, int to, double length) const {
  return view_.uniform() ? length * view_.lightest_weight() : flood_least_costs({view_, {&from, 1}, to}).costs[to];
}

/// Moves `place` on to the goal or, if none is far enough, to the farthest node.
bool TripDrawer::add_leg(int& place, const TripRules& rules, Random& random, Trip& trip) const {
  const int from = place;
  const double most = rules.max_distance.value_or(std::max(kUsualMaxDistance, 2 * rules.min_distance.value_or(0)));
  std::vector<double> lengths;
  std::vector<int> goals;
  // Only a leg that fails needs the whole map.
  for (const double reach : {most, kNoWay}) {
    lengths = flood_octile_lengths({view_, {&from, 1}, {}, reach}).costs;
    std::vector<int> reached;
    for (int node = 0; node < std::ssize(lengths); ++node) {
      if (lengths[node] != kNoWay) reached.push_back(node);
    }
    place = std::ranges::max(reached, {}, [&](int node) { return lengths[node]; });
    const double least = rules.min_distance.value_or(std::min({kUsualMinDistance, most / 2, lengths[place] * 2 / 3}));
    std::ranges::copy_if(reached, std::back_inserter(goals),
                         [&](int node) { return lengths[node] >= least && lengths[node] <= most; });
    if (!goals.empty()) break;
  }
  if (goals.empty()) return false;
  place = roomy_place(goals, rules.area, random);
  trip.goals.push_back(view_.node_position(view_.cell_at(place)));
  trip.length += lengths[place];
  trip.cost += cost_of(from, place, lengths[place]);
  return true;
}

std::optional<Trip> TripDrawer::draw(const TripRules& rules, Random random) {
  constexpr std::size_t kMostRemembered = 1000;
  if (drawn_.size() > kMostRemembered) drawn_.clear();
  const auto [entry, fresh] = drawn_.try_emplace(Random(random).bits());
  if (fresh || entry->second.first != rules) entry->second = {rules, draw_afresh(rules, random)};
  return entry->second.second;
}

std::optional<Trip> TripDrawer::draw_afresh(const TripRules& rules, Random& random) const {
  constexpr int kRandomStarts = 8;
  constexpr int kFarStarts = 3;  // The longest routes begin where another ends.
  std::vector<int> starts;
  for (int y = 0; y < view_.height(); ++y) {
    for (int x = 0; x < view_.width(); ++x) {
      if (has_room({x, y}, rules.area)) starts.push_back(view_.index({x, y}));
    }
  }
  for (int attempt = 0, place = 0; !starts.empty() && attempt < kRandomStarts + kFarStarts; ++attempt) {
    if (attempt < kRandomStarts) place = roomy_place(starts, rules.area, random);
    Trip trip = {view_.node_position(view_.cell_at(place))};
    const int start = place;
    while (add_leg(place, rules, random, trip)) {
      if (std::ssize(trip.goals) == rules.legs) return trip;
      if (rules.radiates) place = start;
    }
  }
  return {};
}

Vec2 TripDrawer::place_near(Vec2 place, int nodes, Random& random) const {
  Cell node = view_.node_of(place);
  NearbyNodes nearby(view_, node);
  for (int left = nodes - random.below(3 * nodes / 4 + 1); left > 0; --left) node = nearby.next().value_or(node);
  return view_.node_position(node);
}

bool TripDrawer::suits(const PathQuery& query, const TripRules& rules) const {
  return has_room(query.start, rules.area) && view_.region(query.start) == view_.region(query.goal) &&
         query.expected >= rules.min_distance.value_or(0) && query.expected <= rules.max_distance.value_or(INFINITY);
}

Trip TripDrawer::trip_of(const PathQuery& query, int legs) const {
  const int start = view_.index(query.start);
  const int goal = view_.index(query.goal);
  const double length = flood_octile_lengths({view_, {&start, 1}, goal}).costs[goal];
  Trip trip = {view_.node_position(query.start), {}, legs * length, legs * cost_of(start, goal, length)};
  for (int leg = 0; leg < legs; ++leg)
    trip.goals.push_back(view_.node_position(leg % 2 == 0 ? query.goal : query.start));
  return trip;
}

}  // namespace muster
