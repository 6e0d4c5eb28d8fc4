#include "muster/motion/grid/pibt/rescue.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace muster::pibt {
namespace {

/// PIBT has stalled where for this many steps' time no unit in the nine squares around has bettered its record.
constexpr double kStallSteps = 8;
constexpr int kSquareSide = 8;

// For a unit's first rescue; each further one doubles them.
constexpr int kFirstMargin = 4;    ///< Nodes round the unit's route.
constexpr int kFirstStretch = 16;  ///< Steps of that route.
constexpr std::int64_t kFirstAllowance = 30'000;
constexpr int kMostDoublings = 7;

int squares_across(const TerrainView& view) { return view.width() / kSquareSide + 3; }

int square_of(const Agent& agent) {
  const Cell cell = agent.cell();
  return (cell.y / kSquareSide + 1) * squares_across(agent.ground->view()) + cell.x / kSquareSide + 1;
}

/// The nodes of a unit's route, its own first, for at most so many steps and while `admits` holds.
template <class Admits>
std::vector<int> route_of(const Fleet& fleet, Guide& guide, int unit, int steps, const Admits& admits) {
  const Agent& agent = fleet.agents[unit];
  std::vector<int> route = {agent.node()};
  for (; steps > 0; --steps) {
    const int step = guide.best_step(unit, route.back());
    if (step == kStay || !admits(route.back(), step)) break;
    route.push_back(agent.ground->after(route.back(), step));
  }
  return route;
}

}  // namespace

void Rescues::note_progress(const Agent& agent, double now) {
  const TerrainView& view = agent.ground->view();
  progress_at_.resize(static_cast<std::size_t>(squares_across(view)) * (view.height() / kSquareSide + 3));
  progress_at_[square_of(agent)] = now;
}

double Rescues::last_progress_near(const Agent& agent) const {
  const int across = squares_across(agent.ground->view());
  const int square = square_of(agent);
  double last = 0;
  for (const int row : {square - across, square, square + across}) {
    last = std::max({last, progress_at_[row - 1], progress_at_[row], progress_at_[row + 1]});
  }
  return last;
}

void Rescues::look_for_stalls(const Units& units, Fleet& fleet, Guide& guide, std::span<const int> members,
                              double now) {
  for (const int unit : members) {
    Agent& agent = fleet.agents[unit];
    Errand& errand = agent.errand;
    if (agent.ghost || agent.node() == agent.goal() || fleet.places[agent.node()].window != kNone) continue;
    if ((now - last_progress_near(agent)) * agent.speed < kStallSteps || !guide.has_budget()) continue;
    if (errand.aim == Aim::nothing) {
      // An idle unit that cannot get back makes do with where it is.
      errand.goal = agent.cell();
      errand.table.reset();
    } else if (errand.aim == Aim::slot) {
      open(units, fleet, guide, unit);
      note_progress(agent, now);
    }
  }
}

void Rescues::open(const Units& units, Fleet& fleet, Guide& guide, int unit) {
  Agent& agent = fleet.agents[unit];
  const Ground& ground = *agent.ground;
  const auto admits = [&](int from, int step) {
    const Fleet::Place& place = fleet.places[ground.after(from, step)];
    const auto unyielding = [&](int other) {
      return other != kNone && other != unit && !grid::yields(units, other, unit);
    };
    return place.window == kNone && !unyielding(place.occupant) && !unyielding(place.claimant) &&
           fleet.outsiders_in_way(units, unit, from, step).empty();
  };
  const int doublings = std::min(agent.errand.rescues, kMostDoublings);
  std::vector<int> window = route_of(fleet, guide, unit, kFirstStretch << doublings, admits);
  // No search helps against units that do not yield.
  if (window.size() == 1 || (window.back() != agent.goal() && std::ssize(window) <= kFirstStretch)) return;
  ++agent.errand.rescues;
  const int target = window.back();
  const int number = opened_++;
  for (const int node : window) fleet.places[node].window = number;
  std::size_t done = 0;
  for (int ring = 0; ring < kFirstMargin << doublings; ++ring) {
    for (const std::size_t end = window.size(); done < end; ++done) {
      for (unsigned steps = ground.steps_from(window[done]); steps != 0; steps &= steps - 1) {
        const int step = std::countr_zero(steps);
        if (!admits(window[done], step)) continue;
        window.push_back(ground.after(window[done], step));
        fleet.places[window.back()].window = number;
      }
    }
  }
  rescues_.push_back({number, unit, target, kFirstAllowance << doublings, std::move(window), {}, {}, {}});
}

// A unit whose whole way lies in the window has to end at its slot; the others may end anywhere.
void Rescues::begin_search(Fleet& fleet, Guide& guide, Rescue& rescue) {
  for (const int node : rescue.window) {
    if (fleet.places[node].occupant != kNone) rescue.party.push_back(fleet.places[node].occupant);
  }
  sort_by_priority(fleet, rescue.party);
  ConfigurationSearch::Configuration targets;
  for (const int unit : rescue.party) {
    const Agent& agent = fleet.agents[unit];
    const auto inside = [&](int from, int step) {
      return fleet.places[agent.ground->after(from, step)].window == rescue.number;
    };
    const bool bound_here =
        agent.errand.aim == Aim::slot && agent.goal() != rescue.target &&
        fleet.places[agent.goal()].window == rescue.number &&
        route_of(fleet, guide, unit, static_cast<int>(rescue.window.size()), inside).back() == agent.goal();
    targets.push_back(unit == rescue.unit ? rescue.target : bound_here ? agent.goal() : kNone);
  }
  rescue.search.emplace(fleet, rescue.party, std::move(targets));
}

/// False once the rescue is over, for better or worse.
bool Rescues::carry_on(Fleet& fleet, Guide& guide, Stepper& stepper, Rescue& rescue, std::int64_t& budget) {
  const auto astir = [&](int node) {
    const Fleet::Place& place = fleet.places[node];
    return place.claimant != kNone || (place.occupant != kNone && fleet.agents[place.occupant].stepping());
  };
  if (std::ranges::any_of(rescue.window, astir)) return true;
  if (rescue.party.empty()) begin_search(fleet, guide, rescue);
  if (rescue.search) {
    rescue.allowance -= budget;
    const ConfigurationSearch::Outcome outcome = rescue.search->advance(fleet, stepper, budget);
    rescue.allowance += budget;
    if (outcome == ConfigurationSearch::Outcome::impossible) return false;
    if (outcome == ConfigurationSearch::Outcome::going_on) return rescue.allowance > 0;
    rescue.plan = rescue.search->plan();
    rescue.search.reset();
  }
  if (rescue.plan.empty()) return false;
  for (std::size_t member = 0; member < rescue.party.size(); ++member) {
    const Agent& agent = fleet.agents[rescue.party[member]];
    const int step = grid::step_between(agent.cell(), agent.ground->view().cell_at(rescue.plan.back()[member]));
    if (stepper.impose(rescue.party[member], step == grid::kNoStep ? kStay : step)) continue;
    stepper.take_back();  // An outsider has come in the way.
    return false;
  }
  rescue.plan.pop_back();
  stepper.commit();
  return true;
}

void Rescues::advance(Fleet& fleet, Guide& guide, Stepper& stepper, std::int64_t& budget, double now) {
  std::erase_if(rescues_, [&](Rescue& rescue) {
    note_progress(fleet.agents[rescue.unit], now);
    const bool over = !carry_on(fleet, guide, stepper, rescue, budget);
    if (over) close(fleet, rescue);
    return over;
  });
}

void Rescues::close(Fleet& fleet, const Rescue& rescue) {
  for (const int node : rescue.window) fleet.places[node].window = kNone;
}

void Rescues::call_off(Fleet& fleet, int unit) {
  const Agent& agent = fleet.agents[unit];
  if (rescues_.empty() || agent.footing != Footing::on_nodes) return;
  const int number = fleet.places[agent.node()].window;
  const auto rescue = std::ranges::find(rescues_, number, &Rescue::number);
  if (rescue == rescues_.end()) return;
  close(fleet, *rescue);
  rescues_.erase(rescue);
}

}  // namespace muster::pibt
