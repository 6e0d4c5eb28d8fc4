#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "muster/simulation/scenario.hpp"

namespace muster {
namespace {

/// Movement splits a step into pieces shorter than the unit's radius; this bounds their number.
constexpr double kMaxRadiiPerStep = 200;
constexpr int kMaxNesting = 64;

template <class Item>
std::string names_of(const std::vector<Item>& items) {
  constexpr std::size_t kListed = 12;
  std::string names;
  for (std::size_t i = 0; i < std::min(items.size(), kListed); ++i) names += (i == 0 ? "" : ", ") + items[i].name;
  return items.size() > kListed ? names + ", ..." : names;
}

class FaultFinder {
 public:
  explicit FaultFinder(const Scenario& scenario) : scenario_(scenario) {}

  Faults find() && {
    for (const UnitType& type : scenario_.unit_types) check_type(type);
    if (scenario_.groups.empty()) add("groups", "there are none; add one with a name, a count and a spawn");
    for (std::size_t i = 0; i < scenario_.groups.size(); ++i) check_group(i);
    check_nesting();
    const std::vector<Intake> intakes = intakes_of(scenario_);
    for (std::size_t i = 0; i < scenario_.orders.size(); ++i) {
      check_order(fmt::format("orders.{}", i), scenario_.orders[i], intakes.empty() ? 0 : intakes.back().end);
    }
    for (std::size_t i = 0; i < scenario_.events.size(); ++i) {
      check_event(fmt::format("events.{}", i), scenario_.events[i]);
    }
    if (units_ > kMaxUnits) add("groups", fmt::format("{} units in all; the limit is {}", units_, kMaxUnits));
    return std::move(faults_);
  }

  Faults find_in(const Order& order, std::int64_t units) && {
    check_order("order", order, units);
    return std::move(faults_);
  }

  Faults find_in(const Event& event, const std::string& path) && {
    check_event(path, event);
    return std::move(faults_);
  }

 private:
  void add(const std::string& path, const std::string& fault) { faults_.push_back({path, path + ": " + fault}); }

  template <class Item>
  const Item* look_up(const std::string& path, const std::vector<Item>& items, const std::string& name) {
    const int index = std::same_as<Item, Group> ? groups_(name) : index_named(items, name);
    if (index >= 0) return &items[index];
    add(path, fmt::format("\"{}\" is unknown; use one of {}", name, names_of(items)));
    return nullptr;
  }

  /// A reader that could not load the map still wants the other faults.
  bool has_map() const { return scenario_.map.width() > 0; }

  void check_point(const std::string& path, Vec2 point) {
    const Grid& map = scenario_.map;
    const auto within = [&](double x, double y) { return x >= 0 && y >= 0 && x <= map.width() && y <= map.height(); };
    if (!has_map() || within(point.x, point.y)) return;
    add(path,
        fmt::format("[{}, {}] is outside the map, which is {} wide and {} high; {}", point.x, point.y, map.width(),
                    map.height(), within(point.y, point.x) ? "are x and y swapped?" : "move it inside"));
  }

  void check_points(const std::string& path, const std::vector<Vec2>& points) {
    const std::size_t before = faults_.size();
    for (std::size_t i = 0; i < points.size() && faults_.size() == before; ++i) {
      check_point(fmt::format("{}.{}", path, i), points[i]);
    }
  }

  void check_rect(const std::string& path, const Rect& rect) {
    const Grid& map = scenario_.map;
    const bool misses =
        rect.x >= map.width() || rect.y >= map.height() || rect.x + rect.width <= 0 || rect.y + rect.height <= 0;
    if (rect.width > 0 && rect.height > 0 && !(has_map() && misses)) return;
    add(path, fmt::format("[{}, {}, {}, {}] covers no cell of the {} by {} map; write [x, y, width, height]", rect.x,
                          rect.y, rect.width, rect.height, map.width(), map.height()));
  }

  void check_type(const UnitType& type) {
    if (type.speed * scenario_.dt <= kMaxRadiiPerStep * type.radius) return;
    add("unit_types." + type.name + ".speed",
        fmt::format("{} covers over {} times the unit's radius in a step; lower it or dt", type.speed,
                    kMaxRadiiPerStep));
  }

  void check_tactics(const std::string& path, const Tactics& tactics) {
    for (const std::string& fault : find_faults(tactics.formation))
      faults_.push_back({path + ".formation", fmt::format("{}.formation.{}", path, fault)});
  }

  void check_spawn(const std::string& path, const Spawn& spawn, std::int64_t count) {
    units_ += count;
    const int ways = (spawn.around ? 1 : 0) + (spawn.rect ? 1 : 0) + (spawn.positions.empty() ? 0 : 1);
    if (ways != 1) add(path + ".spawn", "give exactly one of around, rect and positions");
    if (spawn.around) check_point(path + ".spawn.around", *spawn.around);
    if (spawn.rect) check_rect(path + ".spawn.rect", *spawn.rect);
    check_points(path + ".spawn.positions", spawn.positions);
    if (count == 0) add(path + ".count", "there are no units; give a count of at least 1");
    if (!spawn.positions.empty() && count != std::ssize(spawn.positions)) {
      add(path + ".spawn.positions",
          fmt::format("{} positions for {} units; give one for each, or no count", spawn.positions.size(), count));
    }
  }

  void check_group(std::size_t index) {
    const Group& group = scenario_.groups[index];
    const std::string path = "groups." + (group.name.empty() ? std::to_string(index) : group.name);
    if (group.name.empty()) add(path + ".name", "is empty; orders need a name to call the group by");
    if (groups_(group.name) != static_cast<int>(index)) {
      add(fmt::format("groups.{}.name", index), fmt::format("\"{}\" is taken; give each group its own", group.name));
    }
    if (!group.members.empty()) {
      const bool spawns = group.spawn.around || group.spawn.rect || !group.spawn.positions.empty();
      if (group.count || !group.units.empty() || spawns) {
        add(path + ".members", "a group of groups has no count, units or spawn of its own; move those to a member");
      }
      return;
    }
    if (group.count && !group.units.empty()) add(path + ".count", "give either count or units, not both");
    std::int64_t count = 0;
    int entry = 0;
    for (const Contingent& contingent : contingents_of(group)) {
      const std::string owner = group.units.empty() ? path : fmt::format("{}.units.{}", path, entry++);
      look_up(owner + ".type", scenario_.unit_types, contingent.type);
      count += contingent.count;
    }
    check_spawn(path, group.spawn, count);
  }

  void check_nesting() {
    std::map<std::string, std::string> parent_of;
    for (const Group& group : scenario_.groups) {
      const std::string path = "groups." + group.name + ".members";
      for (const std::string& name : group.members) {
        const Group* member = look_up(path, scenario_.groups, name);
        if (member == nullptr) continue;
        check_tactics("groups." + name, member->tactics);
        if (!parent_of.emplace(name, group.name).second) {
          add(path, fmt::format(R"("{}" is already a member of "{}"; list it once)", name, parent_of[name]));
        }
      }
    }
    for (const auto& [name, parent] : parent_of) {
      int depth = 0;
      for (auto up = parent_of.find(name); up != parent_of.end() && depth <= kMaxNesting; ++depth) {
        up = parent_of.find(up->second);
      }
      if (depth <= kMaxNesting) continue;
      add("groups." + parent + ".members",
          fmt::format("groups contain each other, or nest over {} deep; remove a link", kMaxNesting));
      return;
    }
  }

  void check_play(const std::string& path, const Play& play) {
    for (const std::string& fault : find_faults(play)) faults_.push_back({path, fmt::format("{}.{}", path, fault)});
    check_points(path + ".cover", play.cover);
    for (std::size_t i = 0; i < play.slots.size(); ++i) {
      const SlotScript& script = play.slots[i];
      const std::string entry = fmt::format("{}.slots.{}", path, i);
      if (script.frame == "map") check_points(entry + ".points", script.points);
      const Group* marked = script.mark.empty() ? nullptr : look_up(entry + ".mark", scenario_.groups, script.mark);
      if (marked == nullptr) continue;
      std::int64_t count = 0;
      for (const Contingent& contingent : contingents_of(*marked)) count += contingent.count;
      if (script.mark_member < count) continue;
      add(entry + ".mark_member",
          fmt::format("\"{}\" starts with {} units of its own, numbered from 0; {} is none of them", script.mark, count,
                      script.mark_member));
    }
  }

  void check_selection(const std::string& path, const Order& order, std::int64_t units) {
    if (order.units.empty()) {
      add(path + ".group", "is missing; name the group that gets the order, or list its units");
    } else if (!order.group.empty()) {
      add(path + ".units", fmt::format("cannot be combined with the group \"{}\"; keep one of them", order.group));
    } else if (const int highest = std::ranges::max(order.units); highest >= units && units > 0) {
      add(path + ".units", fmt::format("there is no unit {}; use numbers from 0 to {}", highest, units - 1));
    }
  }

  void check_order(const std::string& path, const Order& order, std::int64_t units) {
    const bool to_group = order.units.empty() && !order.group.empty();
    const Group* group = to_group ? look_up(path + ".group", scenario_.groups, order.group) : nullptr;
    if (!to_group) check_selection(path, order, units);
    if (order.repeat && !order.play.slots.empty())
      add(path + ".repeat", "true cannot be combined with play.slots; keep one of them");
    check_play(path + ".play", order.play);
    if (group != nullptr && !group->members.empty() && !order.play.slots.empty()) {
      add(path + ".play.slots", "a group of groups cannot run a play; give the order to one of its members");
    }
    check_point(path + ".goal", order.goal);
    check_points(path + ".waypoints", order.waypoints);
    check_tactics(path, order.tactics);
  }

  void check_event(const std::string& path, const Event& event) {
    if (event.rect) check_rect(path + ".rect", *event.rect);
    if (event.type.ends_with("_terrain")) {
      if (!event.rect) add(path + ".rect", "is missing; give the cells to change as [x, y, width, height]");
      return;
    }
    if (event.type == "remove_units" && event.group.empty()) {
      if (!event.rect || event.pick != "random") add(path + ".group", "is missing; name the group that loses units");
      return;
    }
    const Group* group = look_up(path + ".group", scenario_.groups, event.group);
    if (group == nullptr || event.type != "add_units") return;
    if (!group->members.empty()) add(path + ".group", "units cannot join a group of groups; name one of its members");
    const Contingent contingent = contingent_of(event, *group);
    look_up(path + ".unit_type", scenario_.unit_types, contingent.type);
    check_spawn(path, event.spawn, contingent.count);
  }

  const Scenario& scenario_;
  NameIndex groups_{scenario_.groups};
  Faults faults_;
  std::int64_t units_ = 0;
};

}  // namespace

Faults find_faults(const Scenario& scenario) { return FaultFinder(scenario).find(); }

Faults find_faults(const Scenario& scenario, const Order& order, std::int64_t units) {
  return FaultFinder(scenario).find_in(order, units);
}

Faults find_faults(const Scenario& scenario, const Event& event, const std::string& path) {
  return FaultFinder(scenario).find_in(event, path);
}

}  // namespace muster
