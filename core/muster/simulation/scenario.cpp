#include "muster/simulation/scenario.hpp"

#include <algorithm>

namespace muster {
namespace {

constexpr Range kCoordinates = {-1e6, 1e6};
constexpr Range kUnitCounts = {1, kMaxUnits};
constexpr Range kTickNumbers = {0, kMaxTicks};

constexpr Choice kEventTypes[] = {{"set_terrain", "The cells under `rect` get `weight` and `surface`."},
                                  {"clear_terrain", "The cells under `rect` become plain ground."},
                                  {"add_units", "Units appear at `spawn` and join `group`."},
                                  {"remove_units", "Units of `group`, within `rect` if given, leave the run."}};
constexpr Choice kSurfaces[] = {
    {"ground", "For land units and jumpers."}, {"water", "For boats."}, {"low_wall", "For jumpers."}};
constexpr Choice kPicks[] = {{"random", "Any, by the seed."},
                             {"leader", "The unit in front, nearest the middle."},
                             {"left", "The left flank, outermost first."},
                             {"right", "The right flank, outermost first."}};
constexpr Choice kStopRules[] = {{"settled", "Once nothing more will happen, or the ticks run out."},
                                 {"ticks", "Only when the ticks run out."}};

/// The group that it names, or that starts with all the units of its selection; -1 for none.
int group_of(const Order& order, const Scenario& scenario, const NameIndex& groups) {
  if (order.units.empty()) return groups(order.group);
  const auto [lowest, highest] = std::ranges::minmax(order.units);
  std::int64_t end = 0;
  for (int group = 0; group < std::ssize(scenario.groups); ++group) {
    for (const Contingent& contingent : contingents_of(scenario.groups[group])) end += contingent.count;
    if (lowest < end) return highest < end ? group : -1;
  }
  return -1;
}

}  // namespace

EventType parse_type(const Event& event) { return parse_choice<EventType>(kEventTypes, event.type, "events.type"); }
Pick parse_pick(const Event& event) { return parse_choice<Pick>(kPicks, event.pick, "events.pick"); }

StopRule parse_stop(const Scenario& scenario) {
  const auto rule = parse_choice<StopRule>(kStopRules, scenario.stop, "stop");
  return rule == StopRule::settled && std::ranges::any_of(scenario.orders, &Order::repeat) ? StopRule::rounds : rule;
}

Tile parse_tile(const Event& event) {
  if (parse_type(event) == EventType::clear_terrain) return {};
  const auto surface = parse_choice<Surface>(kSurfaces, event.surface, "events.surface");
  const Tile tile = Tile::of_weight(event.weight.value_or(surface == Surface::ground ? kWallWeight : 1));
  return tile.surface == Surface::wall ? tile : Tile{surface, tile.weight};
}

// These overloads are found by argument-dependent lookup, which passes over an unnamed namespace.

static void describe(KeyVisitor& keys, Spawn& spawn) {
  keys.value({"around", "A loose crowd on the ground connected to this point.", "cells", kCoordinates}, &spawn.around);
  keys.value({"rect", "Scattered over [x, y, width, height].", "cells", kCoordinates}, &spawn.rect);
  keys.value({"positions", "One point for each unit.", "cells", kCoordinates}, &spawn.positions);
}

static void describe(KeyVisitor& keys, Contingent& contingent) {
  keys.value({"type", "A name from `unit_types`."}, &contingent.type);
  keys.value({"count", "Units of that type.", "units", {0, kMaxUnits}}, &contingent.count);
}

static void describe(KeyVisitor& keys, Group& group, const Scenario& scenario, const Methods& methods) {
  keys.value({.name = "name", .help = "What orders and events call the group.", .required = true}, &group.name);
  keys.value({"type", "A name from `unit_types`."}, &group.type);
  keys.value({"count", "Units of that type.", "units", kUnitCounts}, &group.count);
  keys.list({"units", "For a mixed group, in place of `type` and `count`."}, group.units);
  keys.nested({"spawn", "Where the units start: one of `around`, `rect` and `positions`."}, group.spawn);
  keys.value({"team", "Groups of different teams fight when they meet; without one, never."}, &group.team);
  keys.value({"members", "Groups that hold this one's slots, in place of units."}, &group.members);
  keys.overrides(group.tactics, scenario.tactics, methods);
}

void describe(KeyVisitor& keys, Order& order, const Scenario& scenario, const NameIndex& groups,
              const Methods& methods) {
  keys.value({"tick", "When the order is given.", "ticks", kTickNumbers}, &order.tick);
  keys.value({"group", "The name of the group that gets it."}, &order.group);
  keys.value({"units", "A selection, in place of `group`: the numbers of any units.", "", {0, 2e9}}, &order.units);
  keys.value({"goal", "Where the formation is to stand.", "cells", kCoordinates, {}, true}, &order.goal);
  keys.value({"facing",
              "0 is along +x, 90 along +y. By default, the way from the group, or the last waypoint, to the goal.",
              "degrees",
              {-360, 360}},
             &order.facing);
  keys.value({"waypoints", "Points to pass on the way, in turn.", "cells", kCoordinates}, &order.waypoints);
  keys.value({"waypoint_radius",
              "In free travel, a waypoint is passed once units are this near their slots there, on average.",
              "cells",
              {0, 1e4}},
             &order.waypoint_radius);
  keys.value({"queued", "Wait until the units' earlier orders are carried out, and do not replace them."},
             &order.queued);
  keys.value({"repeat", "Each unit walks the waypoints and the goal over and over; with none, there and back."},
             &order.repeat);
  keys.value({"dwell", "How long a unit stands at the goal before its next round or queued order.", "s", {0, 1e6}},
             &order.dwell);
  keys.value({.name = "stance", .help = "Whether the units fight and give way.", .choices = stance_choices()},
             &order.stance);
  keys.value(
      {.name = "unreachable", .help = "What happens if no way leads to the goal.", .choices = unreachable_choices()},
      &order.unreachable);
  keys.nested({"play", "Slots that follow keyframes, mark a unit or take cover."}, order.play);
  const int group = group_of(order, scenario, groups);
  keys.overrides(order.tactics, group < 0 ? scenario.tactics : scenario.groups[group].tactics, methods);
}

void describe(KeyVisitor& keys, Event& event) {
  keys.value({"tick", "When it happens.", "ticks", kTickNumbers}, &event.tick);
  keys.value({.name = "type", .help = "What happens.", .choices = choices_of(kEventTypes), .required = true},
             &event.type);
  keys.value({"rect", "[x, y, width, height].", "cells", kCoordinates}, &event.rect);
  keys.value(
      {"weight", "set_terrain: 255 is wall, the default on ground; on other surfaces it is 1.", "", {1, kWallWeight}},
      &event.weight);
  keys.value({.name = "surface",
              .help = "set_terrain: what the cells are made of, unless they are wall.",
              .choices = choices_of(kSurfaces)},
             &event.surface);
  keys.value({"group", "add_units, remove_units: the group's name. Units are removed from any if it is empty."},
             &event.group);
  keys.value({"count", "Units to add, or to remove; by default all that `pick` offers.", "units", kUnitCounts},
             &event.count);
  keys.value({.name = "pick", .help = "remove_units: who goes.", .choices = choices_of(kPicks)}, &event.pick);
  keys.value({"unit_type", "add_units: a name from `unit_types`; by default the group's `type`."}, &event.unit_type);
  keys.nested({"spawn", "add_units: where they appear."}, event.spawn);
}

void describe(KeyVisitor& keys, Scenario& scenario, const Methods& methods) {
  keys.value({"name", "For reports."}, &scenario.name);
  keys.value({"seed", "Of everything random.", "", {0, 9e15}}, &scenario.seed);
  keys.value({"ticks", "Most steps to simulate.", "ticks", {1, kMaxTicks}}, &scenario.ticks);
  keys.value({"dt", "Length of a step.", "s", {0.001, 1}}, &scenario.dt);
  keys.value({.name = "stop", .help = "When the run ends.", .choices = choices_of(kStopRules)}, &scenario.stop);
  keys.value({"arrival_radius", "A unit this near its slot has arrived.", "cells", {0.001, 100}},
             &scenario.arrival_radius);
  keys.named({"unit_types", "Kinds of unit, by name."}, scenario.unit_types);
  describe(keys, scenario.tactics, methods);
  keys.list({"groups", "The units, in the groups that take orders."}, scenario.groups, scenario, methods);
  keys.list({"orders", "Where groups and selections are sent, and when."}, scenario.orders, scenario,
            NameIndex(scenario.groups), methods);
  keys.list({"events", "Changes to the terrain and the groups."}, scenario.events);
}

std::vector<Contingent> contingents_of(const Group& group) {
  if (!group.units.empty()) return group.units;
  return {{group.type, group.count.value_or(static_cast<int>(group.spawn.positions.size()))}};
}

Contingent contingent_of(const Event& event, const Group& group) {
  return {event.unit_type.empty() ? group.type : event.unit_type,
          event.count.value_or(static_cast<int>(event.spawn.positions.size()))};
}

std::vector<Intake> intakes_of(const Scenario& scenario) {
  std::vector<Intake> intakes;
  const auto add = [&](int group, const Contingent& contingent) {
    intakes.push_back({(intakes.empty() ? 0 : intakes.back().end) + contingent.count, group, contingent.type});
  };
  for (int group = 0; group < std::ssize(scenario.groups); ++group) {
    for (const Contingent& contingent : contingents_of(scenario.groups[group])) add(group, contingent);
  }
  std::vector<const Event*> additions;
  for (const Event& event : scenario.events) {
    if (event.type == "add_units") additions.push_back(&event);
  }
  std::ranges::stable_sort(additions, {}, &Event::tick);
  for (const Event* event : additions) {
    const int group = index_named(scenario.groups, event->group);
    if (group >= 0) add(group, contingent_of(*event, scenario.groups[group]));
  }
  return intakes;
}

const Intake* intake_of(const std::vector<Intake>& intakes, int unit) {
  const auto found = std::ranges::upper_bound(intakes, unit, {}, &Intake::end);
  return found == intakes.end() ? nullptr : &*found;
}

}  // namespace muster
