#include "muster/units/unit_type.hpp"

#include "muster/world/terrain_view.hpp"

namespace muster {

static void describe(KeyVisitor& keys, CombatStats& stats) {
  keys.value({"health", "At the start.", "", {0.001, 1e9}}, &stats.health);
  keys.value({"damage", "Dealt to a target in range; 0 for a unit that never attacks.", "1/s", {0, 1e9}},
             &stats.damage);
  keys.value({"range", "Of its attack, from edge to edge.", "cells", {0.05, 100}}, &stats.range);
  keys.value({"sight", "How far it sees enemies, from edge to edge.", "cells", {0, 100}}, &stats.sight);
  keys.value({"level", "It attacks units of this level or lower.", "", {0, 1e6}}, &stats.level);
  keys.value({"flee_below", "The share of its health under which it flees.", "", {0, 1}}, &stats.flee_below);
  keys.value(
      {"leash", "How far a chase may lead from its post or route; by default twice its sight.", "cells", {0, 1e6}},
      &stats.leash);
}

void describe(KeyVisitor& keys, UnitType& type) {
  keys.value({"radius", "Of the unit's disc.", "cells", {0.01, 50}}, &type.radius);
  keys.value({"speed", "Top speed; 0 for a unit that never moves.", "cells/s", {0, 1000}}, &type.speed);
  keys.value({"acceleration", "Limit on speeding up and on braking; by default none.", "cells/s²", {0.01, 1e6}},
             &type.acceleration);
  keys.value({"turn_rate", "Limit on turning; by default none.", "degrees/s", {1, 1e6}}, &type.turn_rate);
  keys.value({.name = "mobility", .help = "What terrain it can enter.", .choices = mobility_choices()}, &type.mobility);
  keys.value({"ghost", "Whether it passes through other units."}, &type.ghost);
  describe(keys, type.roles);
  keys.nested({"combat", "How it fights, if its group has a team."}, type.combat);
}

}  // namespace muster
