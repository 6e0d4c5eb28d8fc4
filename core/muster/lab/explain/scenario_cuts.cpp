#include "muster/lab/explain/scenario_cuts.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace muster {
namespace {

void list_unit(Group& group, const std::string& type, Vec2 position) {
  if (group.units.empty() || group.units.back().type != type) group.units.push_back({type, 0});
  ++group.units.back().count;
  group.spawn.positions.push_back(position);
}

void shift(std::vector<Vec2>& points, Vec2 by) {
  for (Vec2& point : points) point += by;
}

void shift(std::optional<Rect>& rect, Vec2 by) {
  if (rect) rect = Rect{rect->x + by.x, rect->y + by.y, rect->width, rect->height};
}

void shift(Spawn& spawn, Vec2 by) {
  if (spawn.around) *spawn.around += by;
  shift(spawn.rect, by);
  shift(spawn.positions, by);
}

/// Letters where they can say it all, since a reader sees the map in them.
void write_map(const Grid& map, ScenarioFile& file) {
  constexpr std::string_view kLetters = ".#WL23456789";
  for (int y = 0; y < map.height(); ++y) {
    std::string& row = file.map.rows.emplace_back();
    for (int x = 0; x < map.width(); ++x) {
      const auto* letter = std::ranges::find(kLetters, std::optional(map.at({x, y})), tile_of_letter);
      if (letter == kLetters.end()) {
        file.map.rows.clear();
        file.map.file = "cropped";
        file.map_copies = {copy_of_grid(file.map.file, map)};
        return;
      }
      row += *letter;
    }
  }
}

Json all_keys_of(ScenarioFile file) {
  file.given = std::make_shared<const Json>(Json::object());
  return resolved_scenario(std::move(file));
}

}  // namespace

Scenario with_listed_starts(Scenario scenario, const Units& units, bool rounded) {
  for (Group& group : scenario.groups) {
    group.count.reset();
    group.units.clear();
    group.spawn = {};
  }
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    const Vec2 at = units.position[unit];
    list_unit(scenario.groups[units.group[unit]], scenario.unit_types[units.type[unit]].name,
              rounded ? Vec2{std::round(100 * at.x), std::round(100 * at.y)} / 100 : at);
  }
  return scenario;
}

int listed_units(const Scenario& scenario) {
  std::size_t count = 0;
  for (const Group& group : scenario.groups) count += group.spawn.positions.size();
  return static_cast<int>(count);
}

Scenario without_events(Scenario scenario, int begin, int end) {
  scenario.events.erase(scenario.events.begin() + begin, scenario.events.begin() + end);
  return scenario;
}

Scenario without_orders(Scenario scenario, int begin, int end) {
  scenario.orders.erase(scenario.orders.begin() + begin, scenario.orders.begin() + end);
  return scenario;
}

Scenario without_units(Scenario scenario, int begin, int end) {
  const auto is_cut = [&](int unit) { return unit >= begin && unit < end; };
  int unit = 0;
  for (Group& group : scenario.groups) {
    const std::vector<Vec2> positions = std::exchange(group.spawn.positions, {});
    auto position = positions.begin();
    for (const Contingent& contingent : std::exchange(group.units, {})) {
      for (int left = contingent.count; left > 0; --left, ++position) {
        if (!is_cut(unit++)) list_unit(group, contingent.type, *position);
      }
    }
  }
  std::erase_if(scenario.groups, [](const Group& group) { return group.units.empty() && group.members.empty(); });
  for (Order& order : scenario.orders) {
    std::erase_if(order.units, is_cut);
    for (int& selected : order.units) selected -= selected >= end ? end - begin : 0;
  }
  std::erase_if(scenario.orders, [&](const Order& order) {
    return order.units.empty() && index_named(scenario.groups, order.group) < 0;
  });
  return scenario;
}

Scenario cropped(Scenario scenario, Cell corner, Cell size) {
  Grid map(size.x, size.y);
  for (int y = 0; y < size.y; ++y) {
    for (int x = 0; x < size.x; ++x) map.set({x, y}, scenario.map.at(corner + Cell{x, y}));
  }
  scenario.map = std::move(map);
  const Vec2 by = {static_cast<double>(-corner.x), static_cast<double>(-corner.y)};
  for (Group& group : scenario.groups) {
    shift(group.spawn, by);
    // Or the file would show what the subtraction has rounded.
    for (Vec2& at : group.spawn.positions) at = Vec2{std::round(1e9 * at.x), std::round(1e9 * at.y)} / 1e9;
  }
  for (Order& order : scenario.orders) {
    order.goal += by;
    shift(order.waypoints, by);
    shift(order.play.cover, by);
    for (SlotScript& script : order.play.slots) {
      if (parse_frame(script) == ScriptFrame::map) shift(script.points, by);
    }
  }
  for (Event& event : scenario.events) {
    shift(event.rect, by);
    shift(event.spawn, by);
  }
  return scenario;
}

std::string scenario_text(const Scenario& scenario, std::shared_ptr<const Registry> registry, const Expectation& expect,
                          const std::string& description) {
  ScenarioFile file;
  file.registry = std::move(registry);
  file.scenario.groups.resize(1);
  file.scenario.orders.resize(1);
  file.scenario.orders[0].goal = {-1, -1};
  file.scenario.events.resize(1);
  const Json defaults = all_keys_of(file);
  file.scenario = scenario;
  file.description = description;
  write_map(scenario.map, file);
  Json json = {{"format", kScenarioFormat}};
  json.update(changed_members(all_keys_of(file), defaults));
  for (const char* list : {"groups", "orders", "events"}) {
    for (Json& entry : json[list]) entry = changed_members(entry, defaults[list][0]);
    if (json[list].empty()) json.erase(list);
  }
  for (const UnitType& type : scenario.unit_types) {
    if (type.name != UnitType().name)
      json["unit_types"][type.name] = changed_members(json["unit_types"][type.name], defaults["unit_types"].front());
  }
  json["expect"][expect.name]["max"] = json_number(expect.max.value_or(0));
  return pretty_json(json).append("\n");
}

}  // namespace muster
