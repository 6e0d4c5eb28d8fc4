#pragma once

#include <map>
#include <optional>
#include <vector>

#include "muster/base/random.hpp"
#include "muster/io/maps/moving_ai.hpp"
#include "muster/world/terrain_view.hpp"

namespace muster {

/// A start, and goals to visit in turn.
struct Trip {
  Vec2 start;
  std::vector<Vec2> goals = {};
  double length = 0;  ///< Of the shortest routes, whatever the weights.
  double cost = 0;    ///< Of the cheapest routes.
};

struct TripRules {
  double area = 1;  ///< Cells that the group takes up where it stands.
  int legs = 1;
  std::optional<double> min_distance;  ///< Of a leg. Without it, a small map gets what it can offer.
  std::optional<double> max_distance;
  bool radiates = false;  ///< Whether every leg sets out from the start.

  friend bool operator==(const TripRules&, const TripRules&) = default;
};

/// Draws trips over connected ground, between places where a group has room.
class TripDrawer {
 public:
  explicit TripDrawer(TerrainView view);

  /// The largest `area` that finds room both at a start and at a goal.
  double most_area() const;
  /// Nothing if no route is as long as the rules ask. The latest draws are remembered, for a seed's other variants.
  std::optional<Trip> draw(const TripRules& rules, Random random);
  /// Whether the query's ends are connected, on ground with room, and as far apart as the rules ask.
  bool suits(const PathQuery& query, const TripRules& rules) const;
  /// One of the `nodes` that are nearest to `place` on foot, from the farther three quarters.
  Vec2 place_near(Vec2 place, int nodes, Random& random) const;
  /// Later legs lead back and forth.
  Trip trip_of(const PathQuery& query, int legs) const;

 private:
  std::optional<Trip> draw_afresh(const TripRules& rules, Random& random) const;
  bool has_room(Cell node, double area) const;
  double sprawl(int place, double area) const;
  int roomy_place(const std::vector<int>& places, double area, Random& random) const;
  double cost_of(int from, int to, double length) const;
  bool add_leg(int& place, const TripRules& rules, Random& random, Trip& trip) const;

  TerrainView view_;
  std::vector<int> region_sizes_;
  std::map<std::uint64_t, std::pair<TripRules, std::optional<Trip>>> drawn_;  ///< By the first bits of their stream.
};

}  // namespace muster
