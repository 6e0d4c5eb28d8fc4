#include "muster/motion/grid/grid_model.hpp"

namespace muster::grid {

void GridModel::move(const MotionStep& step, std::span<const int> given) {
  const bool revised = std::exchange(revision_, step.revision) != step.revision;
  if (revised) enrol(step.units, given);
  if (members_.empty()) return;
  speeds_.update(step);
  walk(step, revised);
}

void GridModel::enrol(Units& units, std::span<const int> given) {
  members_.clear();
  outsiders_.clear();
  others_.clear();
  for (int unit = 0; unit < std::ssize(units); ++unit) {
    if (!given.empty() && given.front() == unit) {
      given = given.subspan(1);
      if (units.radius[unit] <= largest_radius_ || units.ghost[unit]) {
        members_.push_back(unit);
        continue;
      }
      units.velocity[unit] = {};
    }
    others_.push_back(unit);
    if (units.alive[unit] && !units.ghost[unit]) outsiders_.push_back(unit);
  }
}

}  // namespace muster::grid
