#pragma once

#include <optional>
#include <string>

#include "muster/assignment/roles.hpp"
#include "muster/base/keys.hpp"

namespace muster {

/// Going round a unit that is this many times slower is quicker than waiting for it to move.
constexpr int kCrawlsAt = 8;
inline bool crawls_beside(double speed, double other_speed) { return kCrawlsAt * speed <= other_speed; }

struct CombatStats {
  double health = 100;
  double damage = 20;
  double range = 0.5;
  double sight = 8;
  int level = 1;
  double flee_below = 0.25;
  std::optional<double> leash = {};
};

struct UnitType {
  std::string name = "default";
  double radius = 0.35;
  double speed = 3.0;
  std::string mobility = "land";
  bool ghost = false;
  UnitRoles roles = {};
  CombatStats combat = {};
  std::optional<double> acceleration = {};
  std::optional<double> turn_rate = {};

  bool afloat() const { return mobility == "boat"; }
  bool aloft() const { return mobility == "air"; }
};

void describe(KeyVisitor& keys, UnitType& type);

}  // namespace muster
