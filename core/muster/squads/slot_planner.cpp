#include "muster/squads/slot_planner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <limits>
#include <numeric>
#include <set>
#include <utility>

#include "muster/base/angles.hpp"
#include "muster/base/assert.hpp"
#include "muster/base/stopwatch.hpp"
#include "muster/spatial/disc_set.hpp"

namespace muster {

void SlotPlanner::count_work(const Assigner& assigner) {
  const AssignmentWork work = assigner.work();
  records_.counters.costs_evaluated += work.costs_evaluated;
  records_.counters.bids += work.bids;
  records_.counters.augmentations += work.augmentations;
  records_.counters.field_cells_expanded += work.cells_expanded;
}

void SlotPlanner::assign_squads(Roster& roster, Pose frame) {
  for (int parent = 0; parent < std::ssize(roster); ++parent) {
    if (!roster[parent].units.empty()) continue;
    const std::vector<int> children = children_of(roster, parent);
    const Layout& layout = roster[parent].layout;
    AssignmentRequest request;
    request.slots = positions_of(to_map(layout.slots, anchors_at(roster, frame)[parent]));
    for (const int child : children) {
      const std::vector<int> units = movers_of(roster[child].group, groups_, army_);
      request.positions.push_back(army_.centre_of_mass(units));
      request.speeds.push_back(army_.units().speed[units.front()]);
    }
    AssignmentConfig config = roster[parent].tactics->assignment;
    config.work_per_tick = 0;

    const ScopedTimer timer(records_.counters.assignment_ms);
    Assigner assigner(config, roster[parent].tactics->algorithm, execution_, std::move(request));
    while (!assigner.advance()) {
    }
    count_work(assigner);
    // A squad cannot go without a slot, so an incomplete answer leaves them in the order listed.
    if (assigner.result().unplaced > 0) continue;
    for (std::size_t i = 0; i < children.size(); ++i) {
      roster[children[i]].place = layout.slots[assigner.result().slot_of[i]];
    }
  }
}

FittedSlots SlotPlanner::fit(const Site& site, const Squad& squad, const Clearance& clearance,
                             std::span<const Vec2> slots, Vec2 origin) {
  const auto view = terrain_.view(clearance);
  const ScopedTimer timer(records_.counters.formation_ms);
  std::vector<Vec2> members;
  members.reserve(squad.units.size());
  for (const int unit : squad.units) members.push_back(army_.units().position[unit]);
  const double spacing = std::max(squad.layout.spacing, least_spacing(clearance.radius));
  FittedSlots fitted = fit_slots(*view, {slots, squad.short_goal.value_or(site.goal), origin, spacing, site.taken,
                                         site.order.tactics.model.on_nodes, squad.tactics->fitting, members});
  for (const std::optional<Vec2>& slot : fitted.slots) {
    if (slot) site.taken.push_back({*slot, clearance.radius, clearance.aloft()});
  }
  return fitted;
}

// The largest first, since they have the least choice of ground.
FittedSlots SlotPlanner::fit_by_room(const Site& site, const Squad& squad, std::span<const Vec2> slots) {
  const std::vector<Vec2>& positions = army_.units().position;
  if (squad.slot_rooms.empty()) return fit(site, squad, squad.clearance, slots, positions[squad.units.front()]);
  FittedSlots all = {std::vector<std::optional<Vec2>>(slots.size()), site.goal};
  for (const double room : std::set<double, std::greater<>>(squad.slot_rooms.begin(), squad.slot_rooms.end())) {
    std::vector<std::size_t> numbers;
    std::vector<Vec2> wanted;
    for (std::size_t slot = 0; slot < slots.size(); ++slot) {
      if (squad.slot_rooms[slot] != room) continue;
      numbers.push_back(slot);
      wanted.push_back(slots[slot]);
    }
    const int holder = squad.units[std::ranges::find(squad.unit_rooms, room) - squad.unit_rooms.begin()];
    const FittedSlots some = fit(site, squad, {squad.clearance.mobility, room}, wanted, positions[holder]);
    for (std::size_t i = 0; i < numbers.size(); ++i) all.slots[numbers[i]] = some.slots[i];
    all.goal = some.goal;
    all.moved += some.moved;
  }
  return all;
}

// A lone formation backs away from what bars it until its whole shape has room, if that is soon.
Pose SlotPlanner::approach(const Squad& squad, Pose anchor, Vec2 goal) const {
  constexpr double kStride = 0.5;
  if (!squad.short_goal) return anchor;
  const Vec2 nearest = *squad.short_goal;
  anchor.position += nearest - goal;
  const auto view = terrain_.view(squad.clearance);
  for (int step = 0; squad.parent < 0 && step * kStride <= squad.extent; ++step) {
    const Pose backed = {anchor.position + normalized(nearest - goal) * (step * kStride), anchor.facing};
    const auto has_room = [&](const Pose& slot) {
      return view->in_sight(nearest, backed.to_map(slot.position), view->radius());
    };
    if (std::ranges::all_of(squad.layout.slots, has_room)) return backed;
  }
  return anchor;
}

void SlotPlanner::place(const Site& site, Squad& squad, Pose anchor) {
  anchor = approach(squad, anchor, site.goal);
  std::vector<Vec2> wanted = positions_of(to_map(squad.layout.slots, anchor));
  snap_to_cover(site.order.given.play, wanted);
  FittedSlots fitted = fit_by_room(site, squad, wanted);
  if (!squad.short_goal && terrain_.view(squad.clearance)->solid(cell_of(site.goal))) {
    warn(records_.warnings,
         fmt::format("orders.{}: [{}, {}] is in a wall for {} units; they go to the nearest free ground",
                     site.order.number, site.goal.x, site.goal.y, name_of(squad.clearance.mobility)));
  }
  squad.destination = {squad.parent < 0 && !squad.short_goal ? fitted.goal : anchor.position, anchor.facing};
  squad.shortfall = distance(squad.short_goal.value_or(site.goal), site.order.given.goal);
  squad.moved_slots = fitted.moved;
  squad.fitted = std::move(fitted.slots);
}

void SlotPlanner::place_on_round(const Site& site, Squad& squad, Pose anchor) {
  squad.fitted_on_round.push_back(fit_by_room(site, squad, positions_of(to_map(squad.layout.slots, anchor))).slots);
}

void SlotPlanner::start(const ParsedOrder& order, Squad& squad, std::optional<Pose> rally,
                        const std::map<int, Vec2>& starts) {
  const Units& units = army_.units();
  AssignmentRequest request;
  std::vector<int> kinds(2 * army_.types().size(), -1);
  request.terrain_slows = order.tactics.movement.terrain_slows;
  for (std::size_t member = 0; member < squad.units.size(); ++member) {
    const int unit = squad.units[member];
    // The terrain has no say for a unit that marches, or is on its way out of cells that are closing.
    const bool unbound = rally || missions_.view_of(unit).solid(cell_of(units.position[unit]));
    int& kind = kinds[2 * units.type[unit] + (unbound ? 1 : 0)];
    if (kind < 0) {
      kind = static_cast<int>(request.kinds.size());
      request.kinds.push_back({unbound ? nullptr : terrain_.view(army_.clearance_of(unit)), army_.type_of(unit).roles,
                               squad.unit_rooms.empty() ? 0 : squad.unit_rooms[member]});
    }
    request.positions.push_back(starts.contains(unit) ? starts.at(unit) : units.position[unit]);
    request.speeds.push_back(units.speed[unit]);
    request.kind_of.push_back(kind);
  }
  const std::vector<Pose> rallied = rally ? to_map(squad.layout.slots, *rally) : std::vector<Pose>{};
  const auto unfitted = [&](int slot) { return !squad.fitted[slot]; };
  std::vector<int> offered = std::exchange(squad.slots_kept, {});
  const bool keeps_places = !offered.empty() && std::ranges::none_of(offered, unfitted);
  if (!keeps_places) {
    offered.resize(squad.fitted.size());
    std::iota(offered.begin(), offered.end(), 0);
    std::erase_if(offered, unfitted);
  }
  for (const int slot : offered) {
    request.slots.push_back(rally ? rallied[slot].position : squad.fitted[slot].value_or(Vec2{}));
    if (!squad.layout.roles.empty()) request.slot_roles.push_back(squad.layout.roles[slot]);
    if (!squad.slot_rooms.empty()) request.slot_rooms.push_back(squad.slot_rooms[slot]);
  }
  const ScopedTimer timer(records_.counters.assignment_ms);
  const AssignmentAlgorithm& algorithm =
      keeps_places ? built_in_algorithms().named("in_order") : squad.tactics->algorithm;
  squad.assigning = {Assigner(squad.tactics->assignment, algorithm, execution_, std::move(request)), std::move(offered),
                     clock_.tick, keeps_places};
}

void SlotPlanner::advance(const ParsedOrder& order, Vec2 goal, Squad& squad) {
  if (!squad.assigning) return;
  {
    const ScopedTimer timer(records_.counters.assignment_ms);
    if (!squad.assigning->assigner.advance()) return;
  }
  count_work(squad.assigning->assigner);
  hand_out(order, goal, squad, std::move(*squad.assigning));
  squad.assigning.reset();
}

void SlotPlanner::abandon(Squad& squad) {
  if (squad.assigning) count_work(squad.assigning->assigner);
  squad.assigning.reset();
}

int& SlotPlanner::first_plan_tick(const Squad& squad) {
  return records_.counts.first_ticks[army_.units().group[squad.units.front()]];
}

Plan& SlotPlanner::open_plan(const ParsedOrder& order, const Squad& squad) {
  first_plan_tick(squad) = std::min(first_plan_tick(squad), clock_.tick);
  Plan& plan = records_.plans.emplace_back();
  plan.order = records_.counts.made++;
  plan.tick = clock_.tick;
  plan.scenario_order = order.number;
  plan.group = groups_.is_selection(squad.group) ? -1 : squad.group;
  plan.shortfall = squad.shortfall;
  return plan;
}

void SlotPlanner::hand_out(const ParsedOrder& order, Vec2 goal, Squad& squad, Squad::Assigning done) {
  const Units& units = army_.units();
  const Assignment& result = done.assigner.result();
  MUSTER_ASSERT(result.slot_of.size() == squad.units.size());
  records_.counters.reassignments += first_plan_tick(squad) < done.since_tick ? 1 : 0;
  Plan& plan = open_plan(order, squad);
  plan.cost = result.cost;
  plan.delay_ticks = clock_.tick - done.since_tick;
  plan.unplaced = result.unplaced;
  plan.moved_slots = squad.moved_slots;
  plan.role_mismatches = result.role_mismatches;
  for (std::size_t member = 0; member < squad.units.size(); ++member) {
    const int unit = squad.units[member];
    if (result.slot_of[member] == kUnassigned || !units.alive[unit]) continue;
    const int slot = squad.slot_of[member] = done.offered[result.slot_of[member]];
    army_.give_slot(unit, squad.fitted[slot].value_or(Vec2{}));
    army_.face(unit, wrap_degrees(squad.destination.facing + squad.layout.slots[slot].facing));
  }
  if (order.tactics.model.on_nodes) shift_to_own_nodes(order, goal, squad);
  for (std::size_t member = 0; member < squad.units.size(); ++member) {
    const int unit = squad.units[member];
    if (!units.has_slot[unit]) {
      plan.left_out.push_back(unit);
      continue;
    }
    squad.fitted[squad.slot_of[member]] = units.slot[unit];
    plan.units.push_back(unit);
    plan.starts.push_back(done.assigner.request().positions[member]);
    plan.slots.push_back(units.slot[unit]);
  }
  if (plan.unplaced > 0) {
    warn(records_.warnings,
         fmt::format("orders.{}: {} of {} units get no slot and stay where they are; {}", order.number, plan.unplaced,
                     squad.units.size(),
                     done.offered.size() < squad.units.size()
                         ? "there are too few slots, or too little ground for them"
                         : "the slots left are out of their reach, or of a role that they cannot fill"));
  }
  if (done.keeps_places) {
    plan.optimum = plan.cost;
  } else if (squad.tactics->algorithm.exact) {
    plan.optimum = done.assigner.optimum();
  } else {
    plan.find_optimum = [kept = std::make_shared<const Assigner>(std::move(done.assigner))] { return kept->optimum(); };
  }
  dispatch(order, squad);
}

void SlotPlanner::dispatch(const ParsedOrder& order, const Squad& squad) {
  const Units& units = army_.units();
  Mission mission = order.tactics.idle_mission();
  mission.goal = squad.destination.position;
  mission.order = order.number;
  mission.swaps_slots = order.swaps_slots(*squad.tactics);
  std::vector<int> placed;
  for (const int unit : squad.units) {
    if (!units.has_slot[unit]) continue;
    placed.push_back(unit);
    mission.formation_radius = std::max(mission.formation_radius, distance(units.slot[unit], mission.goal));
  }
  missions_.give(placed, mission);
}

Vec2 SlotPlanner::footing_of(const Site& site, int unit) const {
  const Vec2 position = army_.units().position[unit];
  return site.refuges != nullptr && site.refuges->contains(unit) ? site.refuges->at(unit).value_or(position) : position;
}

int SlotPlanner::move_slots(const Site& site, Squad& squad, std::span<const int> members,
                            std::span<const Vec2> places) {
  constexpr double kSamePoint = 1e-9;
  const Units& units = army_.units();
  DiscSet given_up(1);
  for (const int member : members) given_up.add(units.slot[squad.units[member]], 0);
  std::erase_if(site.taken, [&](const Disc& disc) {
    return disc.aloft == squad.clearance.aloft() && !given_up.clear_of(disc.centre, kSamePoint);
  });

  int moved = 0;
  for (int type = 0; type < std::ssize(army_.types()); ++type) {
    std::vector<int> movers;
    std::vector<Vec2> wanted;
    for (std::size_t i = 0; i < members.size(); ++i) {
      if (units.type[squad.units[members[i]]] != type) continue;
      movers.push_back(squad.units[members[i]]);
      wanted.push_back(places[i]);
    }
    if (movers.empty()) continue;
    const FittedSlots fitted =
        fit(site, squad, army_.clearance_of_type(type), wanted, footing_of(site, movers.front()));
    moved += fitted.moved;
    for (std::size_t i = 0; i < movers.size(); ++i) {
      if (const std::optional<Vec2>& slot = fitted.slots[i]) {
        army_.give_slot(movers[i], *slot);
      } else {
        army_.post(movers[i], units.position[movers[i]]);
      }
    }
  }
  return moved;
}

// Slots were fitted to the nodes of the largest unit. Those of a unit of another width lie half a cell off.
void SlotPlanner::shift_to_own_nodes(const ParsedOrder& order, Vec2 goal, Squad& squad) {
  const Units& units = army_.units();
  std::vector<int> members;
  std::vector<Vec2> places;
  for (int member = 0; member < std::ssize(squad.units); ++member) {
    const int unit = squad.units[member];
    const TerrainView& view = missions_.view_of(unit);
    if (!units.has_slot[unit] || view.node_position(view.node_of(units.slot[unit])) == units.slot[unit]) continue;
    members.push_back(member);
    places.push_back(units.slot[unit]);
  }
  if (members.empty()) return;
  std::vector<Disc> taken;
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    if (units.has_slot[unit]) taken.push_back({units.slot[unit], units.radius[unit], units.aloft[unit] != 0});
  }
  move_slots({order, goal, taken}, squad, members, places);
}

void SlotPlanner::refit(const Site& site, Squad& squad) {
  const Units& units = army_.units();
  std::vector<int> members;
  std::vector<Vec2> spoilt;
  for (int member = 0; member < std::ssize(squad.units); ++member) {
    const int unit = squad.units[member];
    if (!units.has_slot[unit]) continue;
    const auto view = terrain_.view(army_.clearance_of(unit));
    const Vec2 slot = units.slot[unit];
    const std::optional<Cell> at = view->entry_node(footing_of(site, unit));
    const std::optional<Cell> to = view->entry_node(slot);
    if (view->in_sight(slot, slot, view->radius()) && to && (!at || view->region(*at) == view->region(*to))) continue;
    members.push_back(member);
    spoilt.push_back(slot);
  }
  if (members.empty()) return;
  records_.counters.refitted_slots += move_slots(site, squad, members, spoilt);
  dispatch(site.order, squad);
}

void SlotPlanner::relocate(const Site& site, Squad& squad, std::span<const int> members, std::span<const Vec2> places) {
  if (members.empty()) return;
  const Units& units = army_.units();
  const int moved = move_slots(site, squad, members, places);
  dispatch(site.order, squad);
  Plan& plan = open_plan(site.order, squad);
  plan.moved_slots = moved;
  plan.optimum = 0;
  for (const int member : members) {
    const int unit = squad.units[member];
    if (!units.has_slot[unit]) continue;
    plan.units.push_back(unit);
    plan.starts.push_back(units.position[unit]);
    plan.slots.push_back(units.slot[unit]);
  }
}

}  // namespace muster
