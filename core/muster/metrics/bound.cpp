#include "muster/metrics/bound.hpp"

#include <algorithm>
#include <map>
#include <numbers>

#include "muster/metrics/referee.hpp"
#include "muster/spatial/box.hpp"
#include "muster/world/best_first.hpp"

namespace muster {
namespace {

/// A path over the corners of cells, in eight directions, is at most this much longer than the shortest line round the
/// same walls (Bailey et al., 2015).
constexpr double kOctileExcess = 1.0824;

double gap_to(const Box& box, Vec2 point) {
  return distance(point, {std::clamp(point.x, box.low.x, box.high.x), std::clamp(point.y, box.low.y, box.high.y)});
}

/// Lengths from the nearest of some slots over the corners of cells, which a point can walk. Corner (x, y) is the top
/// left one of that cell.
class CornerDistances {
 public:
  CornerDistances(const TerrainView& view, std::span<const Vec2> slots, const Box& wanted)
      : view_(view), wanted_(wanted), search_{{view, HUGE_VAL}, {}} {
    for (const Vec2 slot : slots) {
      const Node node = corner_near(slot);
      const double cost = -kOctileExcess * distance(slot, place_of(node.cell));
      if (cost < search_.costs.cost(node)) search_.start(node, cost, estimate(node.cell, cost));
    }
  }

  /// No way from `point` to a slot is shorter; 0 if there is none.
  double at_least(Vec2 point) {
    const Node goal = corner_near(point);
    const SearchRules rules = {[&](Node node) { return steps_from(node.cell); },
                               [](Node /*from*/, int step) { return step_length(step); }, kNoPenalty,
                               [&](Cell cell, double cost) { return estimate(cell, cost); }};
    const auto is_final = [&](Node /*next*/) {
      return search_.open.lowest_estimate() >= estimate(goal.cell, search_.costs.cost(goal));
    };
    search_.run(view_, rules, is_final);
    const double length = search_.costs.cost(goal);
    return std::isinf(length) ? 0 : length / kOctileExcess - distance(point, place_of(goal.cell));
  }

 private:
  static Vec2 place_of(Cell corner) { return {static_cast<double>(corner.x), static_cast<double>(corner.y)}; }

  Node corner_near(Vec2 point) const {
    const Cell corner = cell_of(point + Vec2{0.5, 0.5});
    return {corner, view_.index(corner)};
  }

  double estimate(Cell corner, double cost) const {
    const Vec2 at = place_of(corner);
    const double x = std::max({wanted_.low.x - at.x, at.x - wanted_.high.x, 0.0});
    const double y = std::max({wanted_.low.y - at.y, at.y - wanted_.high.y, 0.0});
    return cost + std::max(x, y) + (std::numbers::sqrt2 - 1) * std::min(x, y);
  }

  /// Across an open cell, or along a side of one.
  unsigned steps_from(Cell corner) const {
    static const std::array<unsigned, 4> kStepsByQuadrant = [] {
      std::array<unsigned, 4> steps = {};
      for (int quadrant = 0; quadrant < 4; ++quadrant) {
        for (int step = 0; step < kStepCount; ++step) {
          const bool borders =
              kSteps[step].x * (quadrant % 2 * 2 - 1) >= 0 && kSteps[step].y * (quadrant / 2 * 2 - 1) >= 0;
          steps[quadrant] |= borders ? 1U << step : 0;
        }
      }
      return steps;
    }();
    unsigned steps = 0;
    for (int quadrant = 0; quadrant < 4; ++quadrant)
      steps |= view_.solid(corner + Cell{quadrant % 2 - 1, quadrant / 2 - 1}) ? 0 : kStepsByQuadrant[quadrant];
    return steps;
  }

  const TerrainView& view_;
  Box wanted_;
  BestFirstSearch<SparseCosts<double>, NodeHeap<double, true>> search_;
};

/// The units of one mission, and the slots of all that share their order.
struct Trip {
  const Mission* mission = nullptr;
  std::vector<Outset> outsets = {};
  double seconds = 0;
};

}  // namespace

std::optional<double> settle_bound(const State& state, std::span<const Outset> outsets, double arrival_radius) {
  constexpr std::size_t kMostSlotsListed = 500;
  constexpr std::size_t kMostTripsRouted = 3;
  const Units& units = state.units;
  std::map<int, std::vector<Vec2>> slots_of_order;
  std::map<int, Trip> by_mission;
  double boost = 1;
  for (const Outset& outset : outsets) {
    const Mission& mission = state.missions[units.mission[outset.unit]];
    slots_of_order[mission.order].push_back(units.slot[outset.unit]);
    by_mission.try_emplace(units.mission[outset.unit], Trip{&mission}).first->second.outsets.push_back(outset);
  }
  for (const Mission& mission : state.missions) boost = std::max(boost, boost_under(mission));
  const auto raise = [&](Trip& trip, const Outset& outset, double length) {
    const double speed = boost * units.speed[outset.unit];
    if (length > arrival_radius && speed > 0)
      trip.seconds = std::max(trip.seconds, outset.seconds + (length - arrival_radius) / speed);
  };

  std::vector<Trip> trips;
  for (auto& [mission, trip] : by_mission) {
    const std::vector<Vec2>& slots = slots_of_order[trip.mission->order];
    Box all;
    for (const Vec2 slot : slots) all.add(slot);
    for (const Outset& outset : trip.outsets) {
      const auto gap = [&](Vec2 slot) { return length_squared(slot - outset.position); };
      raise(trip, outset,
            slots.size() > kMostSlotsListed ? gap_to(all, outset.position)
                                            : std::sqrt(gap(std::ranges::min(slots, {}, gap))));
    }
    trips.push_back(std::move(trip));
  }
  if (trips.empty()) return {};

  // Walls count only if they have stood all along.
  std::ranges::stable_sort(trips, std::greater(), &Trip::seconds);
  for (Trip& trip :
       std::span(trips).first(state.terrain_changes_made() > 0 ? 0 : std::min(trips.size(), kMostTripsRouted))) {
    const TerrainView* view = trip.mission->map_view().get();
    const std::vector<Vec2>& slots = slots_of_order[trip.mission->order];
    const auto is_on_map = [&](Vec2 point) { return view->contains(cell_of(point)); };
    if (view == nullptr || !std::ranges::all_of(slots, is_on_map) ||
        !std::ranges::all_of(trip.outsets, is_on_map, &Outset::position) ||
        view->in_sight(trip.outsets.front().position, slots.front(), 0))
      continue;
    Box starts;
    for (const Outset& outset : trip.outsets) starts.add(outset.position);
    CornerDistances distances(*view, slots, starts);
    for (const Outset& outset : trip.outsets) raise(trip, outset, distances.at_least(outset.position));
  }
  // Rounding must not lift it over a run that meets it.
  return std::ranges::max(trips, {}, &Trip::seconds).seconds * (1 - 1e-12);
}

}  // namespace muster
