#pragma once

#include <string>

#include "muster/io/scenario/trips.hpp"
#include "muster/io/text/json_text.hpp"
#include "muster/simulation/scenario.hpp"

// The orders that each kind of workload makes of a trip. None depends on the units' speeds or on the tactics.
namespace muster {

/// A group that a workload has placed.
struct DrawnGroup {
  std::string name;
  int first_unit;
  int count;
  const Trip& trip;
};

/// To each goal in turn.
void add_trip_orders(const DrawnGroup& group, Json& orders);

/// A player's clicks over so many seconds, on and between the places of the trip.
void add_play_orders(const DrawnGroup& group, const TripDrawer& ground, double seconds, double dt, Random random,
                     Json& orders);

/// Crews of workers between the start, as their base, and the goals, as their mines.
void add_shuttle_orders(const DrawnGroup& group, Json& orders);

/// The `units` of an army of `count`, of which half are of `type`. Adds the other types to the scenario's `unit_types`,
/// unless it has them. None is larger than `type`, so that any model and any ground that take that take them.
Json mixed_army(const UnitType& type, int count, Json& unit_types);

}  // namespace muster
