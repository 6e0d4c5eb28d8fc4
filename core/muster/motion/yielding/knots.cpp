#include "muster/motion/yielding/knots.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "muster/world/gates.hpp"

namespace muster {
namespace {

constexpr double kLookEverySeconds = 0.25;

// Times without progress, in footprints that a unit could have walked.
constexpr double kStallInStrait = 1.5;
constexpr double kStall = 6;
constexpr double kStallOnNodes = 24;  // Those models sort most things out themselves.
constexpr double kPlanFails = 4;

constexpr double kStraitDiameters = 2;
constexpr double kNeighbourhood = 3;  // Cells.
constexpr double kInTheWay = 0.3;     // Cells between edges.
constexpr int kStopsWatched = 3;
constexpr std::size_t kFirstMostStrands = 80;
/// In units planned for. It bounds what an army that stalls all at once costs; those who have waited longest go first.
constexpr std::size_t kWorkOfALook = 500;
constexpr int kMostAttempts = 12;
constexpr int kMostKnots = 3 * kMostAttempts;
constexpr int kAttemptsAnEffort = 2;

bool is_strait_near(const TerrainView& view, Vec2 point, double width) {
  for (int y = -1; y <= 1; ++y) {
    for (int x = -1; x <= 1; ++x) {
      const std::optional<Gate> gate = gate_through(view, cell_of(point) + Cell{x, y}, width);
      if (gate && !is_diagonal(gate->step)) return true;
    }
  }
  return false;
}

}  // namespace

Vec2 Knots::aim_of(int unit) const {
  if (units_.steered_by[unit]) return units_.steering_target[unit].position;
  return missions_.can_reach_slot(unit) ? units_.slot[unit] : units_.position[unit];
}

bool Knots::travels(int unit) const {
  const double near_enough = units_.steered_by[unit] ? 1 + units_.radius[unit] : army_.arrival_radius();
  return length_squared(aim_of(unit) - units_.position[unit]) > square(near_enough) && units_.speed[unit] > 0 &&
         !fighting_[units_.party[unit]];
}

bool Knots::can_join(int unit, int stalled) const {
  return !fighting_[units_.party[unit]] && grid::yields(units_, unit, stalled) &&
         !(units_.enemies(unit, stalled) && !travels(unit));
}

double Knots::time_since(int tick, int unit) const {
  const Mission& mission = missions_.of(unit);
  const int weight =
      mission.movement.terrain_slows ? mission.map_view()->weight(mission.view->node_of(units_.position[unit])) : 1;
  return clock_.seconds_since(tick) * units_.speed[unit] / (weight == kWallWeight ? 1 : weight) /
         mission.view->footprint() / (1 + 3 * Inertia::reaction_time(units_, unit));
}

template <class Visit>
void Knots::for_neighbours(int unit, Vec2 point, double gap, const Visit& visit) {
  if (units_.ghost[unit]) return;
  if (!crowd_) {
    crowd_.emplace(2);
    for (int other = 0; other < army_.size(); ++other)
      crowd_->add(units_.position[other], units_.alive[other] ? units_.radius[other] : -1e-9);
  }
  crowd_->for_near(point, units_.radius[unit] + gap, [&](int other, double) {
    if (other != unit && units_.alive[other] && !units_.ghost[other] && units_.aloft[other] == units_.aloft[unit])
      visit(other);
  });
}

void Knots::untangle(const MotionStep& step, std::span<const std::uint8_t> fighting) {
  fighting_ = fighting;
  if (clock_.every(kLookEverySeconds)) look(step);
  for (Knot& knot : book_.knots) {
    if (advance_knot(units_, knot.strands, knot.care)) knot.advanced_at = clock_.tick;
    for (const Strand& strand : knot.strands) {
      if (!units_.alive[strand.unit]) continue;
      const Vec2 farthest = strand.stops[strand.allowed].position;
      const bool straight = strand.reached == strand.allowed ||
                            (!missions_.steps_on_nodes(strand.unit) &&
                             missions_.view_of(strand.unit)
                                 .in_sight(units_.position[strand.unit], farthest, 0.7 * units_.radius[strand.unit]));
      army_.steer(strand.unit, {straight ? farthest : strand.stops[strand.reached + 1].position, {}}, kByKnot);
    }
  }
  for (const KnotBook::Deadlock& deadlock : book_.deadlocks) {
    for (const int unit : deadlock.stopped) {
      if (!units_.alive[unit] || fighting[units_.party[unit]]) continue;
      missions_.strand(unit);
      if (units_.steered_by[unit] < kByCombat) army_.steer(unit, {units_.position[unit], {}}, kByKnot);
    }
  }
}

void Knots::look(const MotionStep& step) {
  book_.records.resize(units_.size());
  std::erase_if(book_.deadlocks, [&](const KnotBook::Deadlock& deadlock) {
    if (still_holds(deadlock)) return false;
    for (const int unit : deadlock.stopped) book_.records[unit] = {};
    missions_.refresh();
    return true;
  });
  std::vector<int> late;
  for (int unit = 0; unit < army_.size(); ++unit) {
    KnotBook::Record& record = book_.records[unit];
    if (!units_.alive[unit]) continue;
    if (!travels(unit)) {
      record.progress.rest(clock_.ticks_in(kLookEverySeconds), clock_.tick);
      record.home_at = clock_.tick;
      continue;
    }
    if (record.progress.note(units_.position[unit], aim_of(unit), clock_.tick))
      record = {record.progress, clock_.tick, 0, 0, pibt::kOutOfReach, record.taken};
    if (!record.taken && clock_.seconds_since(record.progress.since()) * units_.speed[unit] >= kStallInStrait)
      late.push_back(unit);
  }

  for (std::size_t left = book_.knots.size(); left > 0 && !book_.knots.empty(); --left) {
    Knot knot = std::move(book_.knots.front());
    book_.knots.erase(book_.knots.begin());
    const auto any = [&](const auto& test) { return std::ranges::any_of(knot.strands, test); };
    const bool over = !any([](const Strand& strand) { return strand.reached + 1 < std::ssize(strand.stops); });
    const bool failed =
        !any([&](const Strand& strand) { return time_since(knot.advanced_at, strand.unit) < kPlanFails; });
    const bool outdated = any([&](const Strand& strand) {
      return !units_.alive[strand.unit] || fighting_[units_.party[strand.unit]] ||
             (travels(strand.unit) && !units_.steered_by[strand.unit] &&
              distance(aim_of(strand.unit), strand.aim) > 1 && !missions_.of(strand.unit).swaps_slots);
    });
    if (over || failed || outdated) {
      for (const Strand& strand : knot.strands) {
        if (failed && strand.reached < strand.allowed)
          book_.records[strand.unit].recoil =
              normalized(units_.position[strand.unit] - strand.stops[strand.reached + 1].position);
      }
      release(knot);
    } else if (knot.strands.size() >= kFirstMostStrands || units_in_the_way(knot).empty()) {
      book_.knots.push_back(std::move(knot));
    } else {
      plan(step, std::move(knot));
    }
  }

  std::ranges::stable_sort(late, {}, [&](int unit) { return book_.records[unit].progress.since(); });
  for (const int unit : late) {
    if (work_ > kWorkOfALook) break;
    if (book_.records[unit].taken || !is_stalled(unit)) continue;
    Knot knot;
    enlist(knot, unit);
    knot.strands.front().stalled = true;
    ++book_.records[unit].attempts;
    plan(step, std::move(knot));
  }
}

/// A queue is no knot: it moves somewhere. But in a strait, nobody gets past one that is not going its way.
bool Knots::is_stalled(int unit) {
  const Mission& mission = missions_.of(unit);
  const MovementMethod& model = *mission.model;
  if (!mission.movement.knots || model.passes_through_units ||
      (model.is_bare != nullptr && model.is_bare(mission.movement)))
    return false;
  if (idle(unit) < kStallInStrait) return false;
  const Vec2 position = units_.position[unit];
  if (!model.on_nodes && is_strait_near(*mission.view, position, 2 * units_.radius[unit] * kStraitDiameters)) {
    bool opposed = false;
    for_neighbours(unit, position, kInTheWay, [&](int other) {
      opposed = opposed || missions_.of(other).order != mission.order || !travels(other);
    });
    if (opposed) return true;
  }
  const double patience = model.on_nodes ? kStallOnNodes : kStall;
  return idle(unit) >= patience && !waits_in_queue(unit, patience);
}

/// Whether anybody gets on beside it or, if all who stand with it are bound its way, at the edge of that crowd.
bool Knots::waits_in_queue(int unit, double patience) {
  enum : std::uint8_t { kUnseen, kSeen, kInQueue };
  queued_.resize(units_.size());
  std::vector<int> crowd = {unit};
  bool flows = std::exchange(queued_[unit], kSeen) == kInQueue;
  bool opposed = false;
  for (std::size_t next = 0; next < crowd.size() && !flows && !opposed; ++next) {
    for_neighbours(crowd[next], units_.position[crowd[next]], kNeighbourhood, [&](int other) {
      if (queued_[other] == kSeen || !travels(other)) return;
      flows = flows || queued_[other] == kInQueue || idle(other) < patience / 2;
      opposed = opposed || missions_.of(other).order != missions_.of(unit).order;
      queued_[crowd.emplace_back(other)] = kSeen;
    });
  }
  for (const int member : crowd) queued_[member] = flows && !opposed ? kInQueue : kUnseen;
  return flows;
}

std::vector<int> Knots::units_in_the_way(const Knot& knot) {
  std::vector<int> found;
  const int stalled = knot.strands.front().unit;
  for (const Strand& strand : knot.strands) {
    const auto look_round = [&](Vec2 point) {
      for_neighbours(strand.unit, point, kInTheWay, [&](int other) {
        if (can_join(other, stalled) && !contains(found, other) &&
            std::ranges::count(knot.strands, other, &Strand::unit) == 0)
          found.push_back(other);
      });
    };
    if (strand.stops.empty()) look_round(units_.position[strand.unit]);
    for (int stop = strand.reached + 1;
         stop < std::min<int>(strand.reached + 1 + kStopsWatched, std::ssize(strand.stops)); ++stop)
      look_round(strand.stops[stop].position);
  }
  return found;
}

/// With all of any knot that it is in.
void Knots::enlist(Knot& knot, int unit) {
  const auto has = [&](const Knot& one) { return std::ranges::count(one.strands, unit, &Strand::unit) > 0; };
  if (has(knot)) return;
  if (const auto other = std::ranges::find_if(book_.knots, has); other != book_.knots.end()) {
    std::ranges::move(other->strands, std::back_inserter(knot.strands));
    book_.knots.erase(other);
    return;
  }
  knot.strands.push_back(
      {unit, aim_of(unit), book_.records[unit].home_at, std::exchange(book_.records[unit].recoil, {})});
  book_.records[unit].taken = true;
  ++book_.records[unit].knots;
}

void Knots::release(const Knot& knot) {
  for (const Strand& strand : knot.strands) {
    book_.records[strand.unit].taken = std::ranges::any_of(
        book_.deadlocks, [&](const KnotBook::Deadlock& deadlock) { return contains(deadlock.stopped, strand.unit); });
    book_.records[strand.unit].progress.excuse(clock_.tick);
  }
}

void Knots::plan(const MotionStep& step, Knot knot) {
  int attempts = 0;
  for (const Strand& strand : knot.strands)
    attempts = std::max(attempts, strand.stalled ? book_.records[strand.unit].attempts : 0);
  const int effort = std::max(0, attempts - 1) / kAttemptsAnEffort;
  const int first = knot.strands.front().unit;
  std::vector<int> obstacles;
  for_neighbours(first, units_.position[first], 32 << std::min(effort, 2), [&](int other) {
    if (!can_join(other, first) && std::ranges::count(knot.strands, other, &Strand::unit) == 0)
      obstacles.push_back(other);
  });
  std::ranges::sort(obstacles);
  obstacles.erase(std::unique(obstacles.begin(), obstacles.end()), obstacles.end());

  Untangling outcome = Untangling::too_hard;
  for (bool planned = false;; planned = true) {
    bool grew = false;
    for (std::vector<int> more;
         knot.strands.size() < kFirstMostStrands << effort && !(more = units_in_the_way(knot)).empty(); grew = true) {
      for (const int unit : more) enlist(knot, unit);
    }
    if (planned && !grew) break;
    std::erase_if(obstacles, [&](int unit) { return std::ranges::count(knot.strands, unit, &Strand::unit) > 0; });
    for (Strand& strand : knot.strands) {
      if (missions_.can_reach_slot(strand.unit)) strand.aim = aim_of(strand.unit);
      strand.stops.clear();
    }
    work_ += knot.strands.size() << effort;
    outcome = plan_knot(step, book_.fleet.made(), knot.strands, obstacles, effort);
    if (outcome != Untangling::planned) break;
  }

  std::vector<int> barred;
  std::vector<int> spent;
  for (const Strand& strand : knot.strands) {
    KnotBook::Record& record = book_.records[strand.unit];
    if (!strand.stalled && !travels(strand.unit)) continue;
    if (!strand.barred && strand.cost_left + pibt::kCellCost / 2 < record.least_cost) {
      record.least_cost = strand.cost_left;
      record.attempts = std::min(record.attempts, 1);
      record.knots = 0;
    }
    if (!strand.stalled) {
      if (record.knots > kMostKnots && missions_.can_reach_slot(strand.unit)) spent.push_back(strand.unit);
      continue;
    }
    if (strand.barred && record.attempts > kAttemptsAnEffort) barred.push_back(strand.unit);
    if (record.attempts > kMostAttempts || (outcome == Untangling::impossible && record.attempts > kAttemptsAnEffort))
      spent.push_back(strand.unit);
  }
  if (!barred.empty()) {
    give_up(knot, obstacles, barred, "units that do not give way bar every route; move those, or the goal");
  } else if (!spent.empty()) {
    give_up(knot, obstacles, spent,
            outcome == Untangling::impossible
                ? "units there cannot pass each other; widen the passage, or let them swap slots"
                : "no way past the units there was found; widen the passage, or let them swap slots");
  }
  if (outcome != Untangling::planned || !barred.empty() || !spent.empty()) return release(knot);
  knot.advanced_at = clock_.tick;
  knot.care = attempts > 1;
  book_.knots.push_back(std::move(knot));
}

void Knots::give_up(const Knot& knot, std::span<const int> obstacles, std::span<const int> units,
                    std::string_view cause) {
  // One that is under way, or fights, may yet leave.
  if (std::ranges::any_of(obstacles,
                          [&](int unit) { return fighting_[units_.party[unit]] || units_.velocity[unit] != Vec2{}; }))
    return;
  KnotBook::Deadlock& deadlock = book_.deadlocks.emplace_back();
  deadlock.view = missions_.of(units.front()).map_view();
  deadlock.stopped.assign(units.begin(), units.end());
  for (const Strand& strand : knot.strands)
    deadlock.witnesses.push_back({strand.unit, missions_.of(strand.unit).serial, {}});
  for (const int unit : obstacles)
    deadlock.witnesses.push_back({unit, missions_.of(unit).serial, units_.position[unit]});
  const Vec2 place = units_.position[units.front()];
  warn(warnings_, fmt::format("orders.{}: unit {} is stuck at [{:.1f}, {:.1f}]: {}", missions_.of(units.front()).order,
                              units.front(), place.x, place.y, cause));
}

bool Knots::still_holds(const KnotBook::Deadlock& deadlock) const {
  return missions_.of(deadlock.stopped.front()).map_view() == deadlock.view &&
         std::ranges::all_of(deadlock.witnesses, [&](const KnotBook::Deadlock::Witness& witness) {
           return units_.alive[witness.unit] && missions_.of(witness.unit).serial == witness.mission &&
                  (!witness.post || distance(units_.position[witness.unit], *witness.post) < 1);
         });
}

}  // namespace muster
