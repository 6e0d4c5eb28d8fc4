#include "muster/motion/grid/pibt/guide.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "muster/base/stopwatch.hpp"

namespace muster::pibt {
namespace {

/// Not a wall, so that a unit with no other way still goes as far as it can.
constexpr int kPenaltyOfUnyielding = 1000 * kCellCost;
/// For each route that takes a step of a corridor the other way.
constexpr int kPenaltyOfOncoming = 4;
constexpr int kMostOncoming = 20;

}  // namespace

int Guide::penalty(int unit, int node, int step) {
  const Units& units = step_.units;
  if (node == fleet_.agents[unit].goal()) return 0;
  const auto lingers = [&](int other) { return crawls_beside(length(units.velocity[other]), units.speed[unit]); };
  const int occupant = fleet_.places[node].occupant;
  const bool barred =
      (occupant != kNone && occupant != unit && !grid::yields(units, occupant, unit) && lingers(occupant)) ||
      std::ranges::any_of(fleet_.outsiders_in_way(units, unit, node, step), lingers);
  return barred ? kPenaltyOfUnyielding : 0;
}

bool Guide::settle(int unit, Cell node) {
  Agent& agent = fleet_.agents[unit];
  Errand& errand = agent.errand;
  if (!errand.table) {
    const Mission& mission = step_.missions[agent.mission];
    tables_begun_.resize(std::max<std::size_t>(tables_begun_.size(), mission.order + 2));
    const int cap = mission.navigation.searches_per_tick;
    if (budget_ <= 0 || (cap > 0 && tables_begun_[mission.order + 1] >= cap)) return false;
    ++tables_begun_[mission.order + 1];
    ++step_.tally.searches;
    errand.table = std::make_shared<DistanceTable>(*agent.ground, errand.goal, agent.cell());
  }
  // The table grows from the goal, so a step of its search is one against the unit.
  const auto extra = [&](Node from, int step) {
    const int oncoming = errand.minds_flow && step < kStraightStepCount && !fleet_.flow.empty()
                             ? fleet_.flow[from.index * kStraightStepCount + step]
                             : 0;
    return (errand.wary ? penalty(unit, from.index, step) : 0) + kPenaltyOfOncoming * std::min(oncoming, kMostOncoming);
  };
  // Most nodes are settled already, and reading the clock would cost more than finding that out.
  if (errand.table->is_settled(*agent.ground, node)) return true;
  if (budget_ <= 0) return false;
  const ScopedTimer timer(step_.tally.navigation_ms);
  if (is_shared(errand.table)) errand.table = std::make_shared<DistanceTable>(*errand.table);
  step_.tally.cells_expanded += budget_;
  const bool settled = errand.table->settle(*agent.ground, node, budget_, extra);
  step_.tally.cells_expanded -= budget_;
  return settled;
}

// A field is made for 8 directions, and may have no way on in 4.
bool Guide::field_leads_on(int unit, Cell node) const {
  const Ground& ground = *fleet_.agents[unit].ground;
  const int here = read(unit, Source::field, node);
  for (unsigned steps = ground.steps_from(ground.view().index(node)); steps != 0; steps &= steps - 1) {
    if (read(unit, Source::field, node + kSteps[std::countr_zero(steps)]) < here) return here < kOutOfReach;
  }
  return false;
}

Guide::Source Guide::source(int unit, Cell node) {
  Agent& agent = fleet_.agents[unit];
  Errand& errand = agent.errand;
  const auto leave_field = [&](Source other) {
    if (errand.on_field && node == agent.cell()) {
      errand.on_field = false;
      errand.record = kOutOfReach;
    }
    return other;
  };
  if (node == errand.goal || (!errand.wary && agent.ground->plain_between(node, errand.goal))) {
    return leave_field(Source::arithmetic);
  }
  // A unit may be asked about ground that only its neighbour can enter.
  if (agent.ground->view().region(node) != agent.ground->view().region(errand.goal)) return Source::none;
  const Mission& mission = step_.missions[agent.mission];
  const bool by_field = errand.on_field && mission.field != nullptr && field_leads_on(unit, node);
  // Units that may exchange slots need not tell them apart from afar.
  const bool afar = mission.swaps_slots && muster::distance(agent.position, mission.goal) > mission.formation_radius;
  const double reach = afar ? std::min(table_reach_, 0.75 * mission.formation_radius + kLeastTableReach) : table_reach_;
  if (by_field && mission.field->cost(node) > reach) return Source::field;
  if (settle(unit, node)) return leave_field(Source::table);
  return by_field ? Source::field : Source::none;
}

int Guide::read(int unit, Source from, Cell node) const {
  const Agent& agent = fleet_.agents[unit];
  if (from == Source::arithmetic) return agent.ground->least_cost(node, agent.errand.goal);
  if (from == Source::table) return agent.errand.table->cost(node);
  if (from == Source::none) return kOutOfReach;
  return static_cast<int>(std::min<double>(step_.missions[agent.mission].field->cost(node) * kCellCost, kOutOfReach));
}

Outlook Guide::outlook(int unit, int node) {
  const Ground& ground = *fleet_.agents[unit].ground;
  const Cell cell = ground.view().cell_at(node);
  const Source from = source(unit, cell);
  Outlook found = {};
  found.left[kStay] = read(unit, from, cell);
  for (unsigned steps = ground.steps_from(node); steps != 0; steps &= steps - 1) {
    const int step = std::countr_zero(steps);
    found.left[step] = read(unit, from, cell + kSteps[step]);
  }
  return found;
}

int Guide::left(int unit, int node) {
  const Cell cell = fleet_.agents[unit].ground->view().cell_at(node);
  return read(unit, source(unit, cell), cell);
}

std::optional<int> Guide::distance(int unit, int node) {
  const Cell cell = fleet_.agents[unit].ground->view().cell_at(node);
  const Source from = source(unit, cell);
  if (from == Source::field || from == Source::none) return std::nullopt;
  return read(unit, from, cell);
}

bool Guide::leads_on(int unit, int from, int to) {
  const TerrainView& view = fleet_.agents[unit].ground->view();
  const Cell start = view.cell_at(from);
  const Cell end = view.cell_at(to);
  if (!view.open(start) || !view.open(end)) return false;
  const Source by = source(unit, start);
  return read(unit, by, end) < read(unit, by, start);
}

void Guide::book_route(int unit) {
  Agent& agent = fleet_.agents[unit];
  const Ground& ground = *agent.ground;
  for (int node = agent.at, step = 0; (step = best_step(unit, node)) != kStay; node = ground.after(node, step)) {
    if (step >= kStraightStepCount || std::popcount(ground.steps_from(node)) > 2) continue;
    fleet_.flow.resize(fleet_.places.size() * kStraightStepCount);
    ++fleet_.flow[agent.errand.booked.emplace_back(node * kStraightStepCount + step)];
  }
}

int Guide::best_step(int unit, int node) {
  const Ground& ground = *fleet_.agents[unit].ground;
  const Outlook ahead = outlook(unit, node);
  int best = kStay;
  int least = kOutOfReach;
  for (unsigned steps = ground.steps_from(node); steps != 0; steps &= steps - 1) {
    const int step = std::countr_zero(steps);
    const int cost = ahead.left[step] + ground.step_cost(node, step);
    if (ahead.left[step] >= ahead.left[kStay] || cost >= least) continue;
    best = step;
    least = cost;
  }
  return best;
}

}  // namespace muster::pibt
