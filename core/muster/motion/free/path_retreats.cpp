// The part of PathFollowing that sends a unit out of another's way.
#include <algorithm>

#include "muster/motion/free/path_following.hpp"
#include "muster/motion/free/retreats.hpp"

namespace muster {
namespace {

constexpr double kLongestWaitRadii = 20;
constexpr int kForksTried = 16;
constexpr int kFarthestFork = 32;  // Steps.

int tick_after(const MotionStep& step, double cells, double speed) {
  return step.tick + static_cast<int>(std::min(cells / (speed * step.dt), 1e8)) + 1;
}

const TerrainView& view_of(const MotionStep& step, int unit) { return *step.missions[step.units.mission[unit]].view; }

}  // namespace

void PathFollowing::retreat(int unit, int steps, int pusher) {
  travellers_[unit].retreat_from = pusher;
  travellers_[unit].retreat_steps = steps;
  travellers_[unit].retreat_ends = -1;
  routes_[unit].clear();
  courses_[unit] = Course::search;
}

void PathFollowing::send_to_wait(const MotionStep& step, int unit, Cell node, int until) {
  retreat(unit, 1, -1);
  travellers_[unit].retreat_ends = until;
  routes_[unit].prepend(view_of(step, unit).node_position(node));
}

std::vector<Vec2> PathFollowing::way_between(const MotionStep& step, int unit, Vec2 from, Vec2 to) {
  ++step.tally.searches;
  return find_way(finder_, step.missions[step.units.mission[unit]], from, to);
}

bool PathFollowing::gets_home(const MotionStep& step, int unit, Vec2 from, Vec2 other, double room) {
  const std::vector<Vec2> way = way_between(step, unit, from, target_of(step.units, unit));
  return first_within(way, other, room) == way.size();
}

void PathFollowing::plan_retreat(const MotionStep& step, int unit, Cell from) {
  const Units& units = step.units;
  const int pusher = travellers_[unit].retreat_from;
  Random random(mix_bits(step.tick) + unit, "retreat");
  const bool travels = pusher >= 0 && units.alive[pusher] && units.has_slot[pusher] && speeds_.of(pusher) > 0;
  if (travels && let_pass(step, unit, pusher, random)) return;

  const TerrainView& view = view_of(step, unit);
  const int steps = travellers_[unit].retreat_steps;
  const double cells = 2 * steps + random.uniform(0, kLongestWaitRadii) * view.radius();
  // Mostly away from the pusher, but out of a dead end the only way is past it.
  const Vec2 shunned =
      pusher < 0 || random.below(5) < 2 ? Vec2{} : normalized(units.position[pusher] - units.position[unit]);
  send_to_wait(step, unit, pick_retreat(view, from, steps, shunned, random), tick_after(step, cells, speeds_.of(unit)));
}

bool PathFollowing::let_pass(const MotionStep& step, int unit, int pusher, Random& random) {
  const Units& units = step.units;
  const bool gives_way = retreating(pusher) && !routes_[pusher].empty();
  const Vec2 end = gives_way ? routes_[pusher].end() : target_of(units, pusher);
  const std::vector<Vec2> way = way_between(step, pusher, units.position[pusher], end);
  if (way.empty()) return false;
  const double room = units.radius[unit] + units.radius[pusher];
  const std::optional<PassingPlace> passing_place =
      find_passing_place(view_of(step, unit), units.position[unit], way, room);
  const bool helps =
      passing_place && gets_home(step, unit, view_of(step, unit).node_position(passing_place->node), end, room);
  if (!helps && !retreating(pusher) && change_places(step, unit, pusher, random)) return true;
  if (!passing_place) return false;
  const double speed = std::min(speeds_.of(unit), speeds_.of(pusher));
  send_to_wait(step, unit, passing_place->node, tick_after(step, passing_place->cells_until_passed, speed));
  return true;
}

// The swap of Luna and Bekris, "Push and swap" (2011). The two go to a fork, where the first steps aside and the second
// goes by. The first then leaves before the second comes back.
bool PathFollowing::change_places(const MotionStep& step, int one, int other, Random& random) {
  struct Plan {
    int first;
    int second;
    PassingPlace aside;
    Vec2 beyond;
    double cells;  ///< Until the second is there.
  };
  const Units& units = step.units;
  const double room = units.radius[one] + units.radius[other];
  std::optional<Plan> best;
  for (int attempt = 0; attempt < kForksTried; ++attempt) {
    const auto [first, second] = attempt % 2 == 0 ? std::pair(one, other) : std::pair(other, one);
    const TerrainView& view = view_of(step, second);
    const auto start = view.node_to_walk_from(units.position[second]);
    if (!start) return false;
    const Vec2 behind = normalized(units.position[second] - units.position[first]);
    const Cell end = pick_retreat(view, *start, kFarthestFork * (attempt + 2) / (kForksTried + 1), behind, random);
    const std::vector<Vec2> way = way_between(step, second, units.position[second], view.node_position(end));
    if (way.empty()) continue;
    const std::optional<PassingPlace> aside =
        find_passing_place(view_of(step, first), units.position[first], way, room);
    if (!aside) continue;
    const std::size_t beyond = aside->leaves_way_at + static_cast<std::size_t>(room) + 2;
    const double cells = std::max(aside->cells_until_passed, 1.5 * static_cast<double>(beyond));
    if (beyond >= way.size() || (best && cells >= best->cells)) continue;
    if (gets_home(step, first, view_of(step, first).node_position(aside->node), way[beyond], room) &&
        gets_home(step, second, way[beyond], target_of(units, first), room)) {
      best = Plan{first, second, *aside, way[beyond], cells};
    }
  }
  if (!best) return false;
  const double speed = std::min(speeds_.of(one), speeds_.of(other));
  const double head_start = 2 * (room + 2);
  send_to_wait(step, best->first, best->aside.node, tick_after(step, best->cells, speed));
  send_to_wait(step, best->second, view_of(step, best->second).node_of(best->beyond),
               tick_after(step, best->cells + head_start, speed));
  return true;
}

}  // namespace muster
