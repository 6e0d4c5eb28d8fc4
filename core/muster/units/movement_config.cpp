#include "muster/units/movement_config.hpp"

#include <array>

namespace muster {
namespace {

constexpr std::array<Choice, 3> kGroupSpeeds = {{
    {"own", "Each unit at its own speed."},
    {"slowest", "All at the slowest member's speed."},
    {"slowest_boost", "The slowest member's speed, times straggler_boost for those who lag."},
}};

}  // namespace

GroupSpeedMode group_speed_mode(const MovementConfig& config) {
  return parse_choice<GroupSpeedMode>(kGroupSpeeds, config.group_speed, "movement.group_speed");
}

void describe(KeyVisitor& keys, MovementConfig& config, std::vector<Choice> models) {
  keys.value({.name = "model", .help = "How units move and avoid each other.", .choices = std::move(models)},
             &config.model);
  keys.value(
      {.name = "group_speed", .help = "How fast the members of a group go.", .choices = choices_of(kGroupSpeeds)},
      &config.group_speed);
  keys.value({"straggler_boost", "Factor on the group's speed for a unit that lags.", "", {1, 1.45}},
             &config.straggler_boost);
  keys.value({"reread_ticks", "A unit rereads its cell's direction this often.", "ticks", {1, 1000}},
             &config.reread_ticks);
  keys.value({"direct_distance",
              "A unit this near its slot, and in sight of it, leaves the field and heads straight for it. "
              "By default the formation's diameter plus 8, and any distance over open ground.",
              "cells",
              {0, 1e6}},
             &config.direct_distance);
  keys.value({"responsiveness", "How quickly a velocity eases into the desired one.", "1/s", {0.1, 1000}},
             &config.responsiveness);
  keys.value({"look_ahead", "Orca and flocking: the gap within which a unit minds a neighbour.", "cells", {0.1, 100}},
             &config.look_ahead);
  keys.value({"time_horizon", "Orca: how long a chosen velocity must stay free of collisions.", "s", {0.01, 100}},
             &config.time_horizon);
  keys.value({"separation", "Flocking: weight of keeping apart.", "", {0, 100}}, &config.separation);
  keys.value({"alignment", "Flocking: weight of matching the neighbours' velocity.", "", {0, 100}}, &config.alignment);
  keys.value({"cohesion", "Flocking: weight of keeping together.", "", {0, 100}}, &config.cohesion);
  keys.value({"terrain_slows", "Whether a unit's speed is divided by the weight of the cell under it."},
             &config.terrain_slows);
  keys.value({"diagonals", "Models that step from cell to cell: whether in 8 directions, not 4."}, &config.diagonals);
  keys.value({"knots", "Whether units that get nowhere are led apart by a search on the grid."}, &config.knots);
  keys.value({"minds_traffic", "Whether a group spreads over several ways where it would queue."},
             &config.minds_traffic);
  keys.nested({"orca", "The rules that the orca model adds to avoidance."}, config.orca);
  keys.nested({"tiles", "Settings of the tiles model."}, config.tiles);
}

}  // namespace muster
