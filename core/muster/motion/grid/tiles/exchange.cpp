#include "muster/motion/grid/tiles/exchange.hpp"

#include <utility>

namespace muster::tiles {
namespace {

/// In cells squared, so that rounding cannot swap a pair back and forth.
constexpr double kLeastGainOfExchange = 1e-3;

bool is_free_to_exchange(const Units& units, const Walker& walker, int unit) {
  return walker.aim == Aim::slot && !units.holds[unit] && walker.state != State::off_node && !walker.owns_corridor &&
         walker.evicted_by == kNobody && walker.view->node_of(units.slot[unit]) == walker.goal;
}

}  // namespace

bool exchange_slots(const MotionStep& step, Crowd& crowd, Planner& planner, int unit) {
  Units& units = step.units;
  Walker& one = crowd.walkers[unit];
  const int other = one.wait.blocker;
  const Walker& two = crowd.walkers[other];
  if (step.slot_swaps == nullptr || !step.missions[one.mission].swaps_slots || one.route.on_field) return false;
  if (two.mission != one.mission || units.type[other] != units.type[unit] || !is_free_to_exchange(units, one, unit) ||
      !is_free_to_exchange(units, two, other) || std::exchange(one.wait.offered_to, other) == other) {
    return false;
  }
  const auto squared = [&](Cell from, Cell to) { return square(planner.walking_cost(step, crowd, unit, from, to)); };
  const double now = squared(one.node, one.goal) + squared(two.node, two.goal) - kLeastGainOfExchange;
  const double at_best = square(one.least_cost(one.node, two.goal)) + square(one.least_cost(two.node, one.goal));
  if (now == kNoWay || at_best >= now || squared(one.node, two.goal) + squared(two.node, one.goal) >= now) return false;
  std::swap(units.slot[unit], units.slot[other]);
  step.slot_swaps->emplace_back(unit, other);
  return true;
}

}  // namespace muster::tiles
