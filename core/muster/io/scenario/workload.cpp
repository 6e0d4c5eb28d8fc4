#include "muster/io/scenario/workload.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <numeric>

#include "muster/io/scenario/drawn_orders.hpp"
#include "muster/io/scenario/scenario_file.hpp"
#include "muster/io/scenario/suite.hpp"
#include "muster/io/scenario/trips.hpp"
#include "muster/io/text/text_file.hpp"

namespace muster {
namespace {

enum class WorkloadKind : std::uint8_t { trip, play, shuttle };
constexpr Choice kWorkloadKinds[] = {{"trip", "Each group goes to its goals in turn."},
                                     {"play", "A mixed army gets a player's selections and clicks."},
                                     {"shuttle", "Workers go back and forth between a base and its mines."}};

WorkloadKind parse_kind(const Workload& workload) {
  return parse_choice<WorkloadKind>(kWorkloadKinds, workload.kind, "workload.kind");
}

/// Play and work go on among several places, which lie nearer to each other than the ends of a trip.
TripRules rules_of(const Workload& workload, double area) {
  constexpr int kPlaces = 4;
  const WorkloadKind kind = parse_kind(workload);
  if (kind == WorkloadKind::trip) return {area, workload.orders, workload.min_distance, workload.max_distance};
  const double usual = std::max(kind == WorkloadKind::play ? 60.0 : 40.0, 2 * workload.min_distance.value_or(0));
  return {area, kPlaces, workload.min_distance, workload.max_distance.value_or(usual), kind == WorkloadKind::shuttle};
}

/// The groups that the workload places: those without a spawn or members, or "army" if none is listed.
std::vector<Group> groups_to_draw(const Scenario& scenario) {
  std::vector<Group> groups = scenario.groups;
  if (groups.empty()) {
    groups.emplace_back().name = "army";
    groups.back().tactics = scenario.tactics;
  }
  std::erase_if(groups, [](const Group& group) {
    return !group.members.empty() || group.spawn.around || group.spawn.rect || !group.spawn.positions.empty();
  });
  return groups;
}

/// Zero if it is to be drawn.
int listed_count(const Group& group) {
  std::int64_t count = 0;
  for (const Contingent& contingent : contingents_of(group)) count += contingent.count;
  return static_cast<int>(std::min<std::int64_t>(count, kMaxUnits));
}

/// An unknown name is reported once the drawn scenario is checked.
std::vector<UnitType> types_in(const Group& group, const Scenario& scenario) {
  std::vector<UnitType> types;
  for (const Contingent& contingent : contingents_of(group)) {
    const int type = index_named(scenario.unit_types, contingent.type);
    types.push_back(type < 0 ? UnitType() : scenario.unit_types[type]);
  }
  return types;
}

std::vector<int> shuffled_numbers(std::size_t count, Random random) {
  std::vector<int> numbers(count);
  std::iota(numbers.begin(), numbers.end(), 0);
  shuffle_items(numbers, random);
  return numbers;
}

void check_workload(const ScenarioFile& file) {
  const Workload& workload = file.workload;
  if (workload.min_units > workload.max_units) {
    throw InputError(fmt::format("workload.min_units: {} is above max_units, {}; raise that too", workload.min_units,
                                 workload.max_units));
  }
  if (workload.min_distance.value_or(0) > workload.max_distance.value_or(INFINITY)) {
    throw InputError(fmt::format("workload.min_distance: {} is above max_distance, {}; raise that too",
                                 workload.min_distance.value_or(0), workload.max_distance.value_or(0)));
  }
  if (!workload.maps.empty() && (!file.map.file.empty() || !file.map.rows.empty()))
    throw InputError("workload.maps: cannot be combined with map.file or map.rows; keep one of them");
  if (!workload.queries.empty() && workload.maps.size() > 1)
    throw InputError("workload.queries: belong to one map, but workload.maps lists several; keep one");
  if (!workload.queries.empty() && parse_kind(workload) != WorkloadKind::trip) {
    throw InputError(
        fmt::format(R"(workload.queries: are trips, but workload.kind is "{}"; keep one of them)", workload.kind));
  }
  if (groups_to_draw(file.scenario).empty())
    throw InputError("workload: every group has a spawn, so nothing is drawn; leave out the spawn of one");
}

Grid load_listed_map(const ScenarioFile& file, const std::string& name, const std::filesystem::path& folder,
                     MapLibrary& maps) {
  MapSource source = file.map;
  source.file = name;
  return maps.load(source, {folder, file.map_copies}, file.scenario.seed);
}

/// One seed's groups and trips on one map.
class MapDraw {
 public:
  MapDraw(const ScenarioFile& file, const Grid& map, MapLibrary& maps)
      : scenario_(file.scenario), workload_(file.workload), needs_(needs_of(file)) {
    for (const Group& group : groups_to_draw(scenario_)) {
      // A jumper goes wherever a land unit does, so the two get the same trips.
      const std::string mobility = types_in(group, scenario_).front().afloat() ? "boat" : "land";
      TripDrawer& drawer = maps.trip_drawer(map, mobility, needs_.radius);
      for (int ordinal = 0; ordinal < workload_.groups; ++ordinal) copies_.push_back({group, ordinal, &drawer});
    }
  }

  /// Empty if every group has room. With listed counts that is `room`, so that all variants pass over the same maps.
  std::string lack_of_room() const {
    const bool all_listed = std::ranges::all_of(copies_, [](const Copy& one) { return listed_count(one.group) > 0; });
    for (const Copy& copy : copies_) {
      const int listed = listed_count(copy.group);
      const int least = listed > 0 ? std::max(listed, all_listed ? needs_.room : 0) : workload_.min_units;
      if (least <= capacity(copy)) continue;
      if (copy.drawer->most_area() == 0)
        return fmt::format("has no ground for group {}; check its mobility and radius, and what counts as wall",
                           copy.group.name);
      return fmt::format("has room for groups of {}, not {}; ask for fewer, or lower workload.spacing", capacity(copy),
                         least);
    }
    return "";
  }

  /// Returns the obstacle, if there is one.
  std::string draw(const std::optional<std::vector<PathQuery>>& queries) {
    if (std::string lack = lack_of_room(); !lack.empty()) return lack;
    for (int number = 0; number < std::ssize(copies_); ++number) {
      Copy& copy = copies_[number];
      Random counts(scenario_.seed, fmt::format("workload count {}", number));
      const int choices = std::min(workload_.max_units, capacity(copy)) - workload_.min_units + 1;
      copy.count = listed_count(copy.group);
      if (copy.count == 0) copy.count = workload_.min_units + counts.below(choices);

      const TripRules rules = rules_of(workload_, std::min(needs_.room, capacity(copy)) * square(needs_.spacing));
      const Random places(scenario_.seed, fmt::format("workload trip {}", number));
      const std::optional<Trip> trip =
          queries ? queried_trip(*queries, rules, number) : copy.drawer->draw(rules, places);
      if (!trip) {
        return fmt::format("has no {} from min_distance to max_distance on ground with room; widen that range",
                           queries ? "query" : "route");
      }
      copy.trip = *trip;
    }
    return "";
  }

  void write(Json& document) const {
    Json groups = document.value("groups", Json::array());
    if (groups.empty()) groups.emplace_back()["name"] = copies_.front().group.name;
    const Json listed = groups;
    for (const Copy& copy : copies_) {
      const int index = std::max(index_named(scenario_.groups, copy.group.name), 0);
      Json& group = copy.ordinal == 0 ? groups[index] : groups.emplace_back(listed[index]);
      if (copy.ordinal > 0) group["name"] = fmt::format("{}-{}", copy.group.name, copy.ordinal + 1);
      if (listed_count(copy.group) == 0) group["count"] = copy.count;
      group["spawn"]["around"] = {copy.trip.start.x, copy.trip.start.y};
      if (kind_ == WorkloadKind::play && copy.group.units.empty()) {
        group.erase("count");
        group["units"] = mixed_army(types_in(copy.group, scenario_).front(), copy.count, document["unit_types"]);
      }
      write_orders(copy, group["name"].get<std::string>(), document["orders"]);
    }
    if (kind_ == WorkloadKind::shuttle && !document.contains("stop")) document["stop"] = "ticks";
    document["groups"] = std::move(groups);
    if (!document.contains("ticks")) document["ticks"] = tick_limit();
  }

  std::string summary(const std::string& map_name, const Json& document) const {
    Json json;
    json["map"] = map_name.empty() ? Json() : Json(map_name);
    for (const Copy& copy : copies_) {
      json["units"].push_back(copy.count);
      json["distances"].push_back(std::llround(copy.trip.length));
    }
    json["ticks"] = document.at("ticks");
    return compact_json(json);
  }

 private:
  struct Copy {
    Group group;
    int ordinal;
    TripDrawer* drawer;
    int count = 0;
    Trip trip = {};
  };

  int capacity(const Copy& copy) const {
    const double units = copy.drawer->most_area() / square(needs_.spacing) / static_cast<double>(copies_.size());
    return static_cast<int>(std::min<double>(units, kMaxUnits));
  }

  /// Units are numbered by group: those listed, then the copies.
  int first_unit(const Copy& copy) const {
    const int index = copy.ordinal > 0 ? kMaxUnits : index_named(scenario_.groups, copy.group.name);
    std::int64_t before = 0;
    for (int group = 0; group < std::min<int>(index, std::ssize(scenario_.groups)); ++group)
      before += listed_count(scenario_.groups[group]);
    for (const Copy& other : copies_) {
      const bool precedes =
          other.ordinal == 0 ? copy.ordinal > 0 || &other < &copy : copy.ordinal > 0 && &other < &copy;
      if (precedes && (other.ordinal > 0 || listed_count(other.group) == 0)) before += other.count;
    }
    return static_cast<int>(std::min<std::int64_t>(before, kMaxUnits));
  }

  void write_orders(const Copy& copy, const std::string& name, Json& orders) const {
    if (kind_ == WorkloadKind::trip) return add_trip_orders({name, 0, copy.count, copy.trip}, orders);
    const DrawnGroup group = {name, first_unit(copy), copy.count, copy.trip};
    if (kind_ == WorkloadKind::shuttle) return add_shuttle_orders(group, orders);
    const Random clicks(scenario_.seed, fmt::format("workload play {}", &copy - copies_.data()));
    add_play_orders(group, *copy.drawer, workload_.seconds, scenario_.dt, clicks, orders);
    if (orders.size() > kMaxListEntries) {
      throw InputError(fmt::format("workload.seconds: {} makes over {} orders; lower it, or workload.groups",
                                   workload_.seconds, kMaxListEntries));
    }
  }

  /// Queries take turns in a fixed shuffled order, since their files are sorted by length.
  std::optional<Trip> queried_trip(std::vector<PathQuery> queries, const TripRules& rules, int number) const {
    const TripDrawer& drawer = *copies_[number].drawer;
    std::erase_if(queries, [&](const PathQuery& query) { return !drawer.suits(query, rules); });
    if (queries.empty()) return {};
    const std::int64_t turn =
        (scenario_.seed % std::ssize(queries) * std::ssize(copies_) + number) % std::ssize(queries);
    return drawer.trip_of(queries[shuffled_numbers(queries.size(), Random(0, "queries"))[turn]], rules.legs);
  }

  /// Three times the trip, and at each leg the time for all units to pass a door in single file. Play has that
  /// long to end after its last click.
  int tick_limit() const {
    const double lasts = kind_ == WorkloadKind::trip ? 0 : std::ceil(workload_.seconds / scenario_.dt);
    if (kind_ == WorkloadKind::shuttle) return static_cast<int>(std::min<double>(lasts, kMaxTicks));
    constexpr double kSlack = 3;
    constexpr double kCellsToFormUp = 20;
    double file_length = kCellsToFormUp;
    for (const Copy& copy : copies_) file_length += copy.count * needs_.spacing;
    double seconds = 1;
    for (const Copy& copy : copies_) {
      for (const UnitType& type : types_in(copy.group, scenario_)) {
        if (type.speed > 0)
          seconds = std::max(seconds, kSlack * (copy.trip.cost + workload_.orders * file_length) / type.speed);
      }
    }
    int last_listed = 0;
    for (const Order& order : scenario_.orders) last_listed = std::max(last_listed, order.tick);
    for (const Event& event : scenario_.events) last_listed = std::max(last_listed, event.tick);
    return static_cast<int>(std::min<double>(last_listed + lasts + std::ceil(seconds / scenario_.dt), kMaxTicks));
  }

  const Scenario& scenario_;
  const Workload& workload_;
  WorkloadKind kind_ = parse_kind(workload_);
  GroupNeeds needs_;
  std::vector<Copy> copies_;
};

/// Maps take turns, so that each gets its share of the seeds. The rest follow, for a seed that finds no trip on its
/// own.
std::vector<std::string> maps_to_try(const ScenarioFile& file) {
  const std::vector<std::string>& maps = file.workload.maps;
  if (maps.empty()) return {file.map.file};
  const int own = shuffled_numbers(maps.size(), Random(0, "maps"))[file.scenario.seed % std::ssize(maps)];
  std::vector<std::string> names = {maps[own]};
  for (const int other : shuffled_numbers(maps.size(), Random(file.scenario.seed, "workload maps"))) {
    if (other != own) names.push_back(maps[other]);
  }
  return names;
}

std::optional<std::vector<PathQuery>> queries_of(const Workload& workload, const Grid& map, MapOrigin origin,
                                                 MapLibrary& maps) {
  if (workload.queries.empty()) return {};
  try {
    return parse_path_queries(maps.text(workload.queries, origin), workload.queries, map);
  } catch (const InputError& error) {
    throw InputError(fmt::format("workload.queries: {}", error.what()));
  }
}

std::string draw_from_suite(const ScenarioFile& file, Json& document) {
  const Scenario& scenario = file.scenario;
  Workload given = file.workload;
  given.radius = given.spacing = std::nullopt;
  given.room = given.suite = std::nullopt;
  if (given != Workload() || !scenario.groups.empty() || !scenario.orders.empty() || !scenario.events.empty() ||
      !file.map.file.empty() || !file.map.rows.empty() || !file.map.walls.empty() || file.map.width) {
    throw InputError(
        "workload.suite: its instances are fixed; leave out the map, groups, orders, events, --units and the "
        "workload's other keys");
  }
  document.erase("workload");
  document.erase("map");
  document.merge_patch(suite_instance(scenario.seed));
  return compact_json({{"map", suite_family(scenario.seed)}});
}

}  // namespace

void describe(KeyVisitor& keys, Workload& workload) {
  keys.value({.name = "kind", .help = "What the units are ordered to do", .choices = choices_of(kWorkloadKinds)},
             &workload.kind);
  keys.value({"seconds", "play, shuttle: how long it goes on", "s", {1, 7200}}, &workload.seconds);
  keys.value({"maps", "Map files that take turns, in place of map.file"}, &workload.maps);
  keys.value({"min_units", "The least count drawn for a group that has none", "units", {1, kMaxUnits}},
             &workload.min_units);
  keys.value({"max_units", "The greatest; a small map gets as many as it has room for", "units", {1, kMaxUnits}},
             &workload.max_units);
  keys.value({"min_distance", "The shortest route to a goal; by default 20, or less on a small map", "cells", {0, 1e6}},
             &workload.min_distance);
  keys.value({"max_distance",
              "The longest; by default 150, in play 60, to a mine 40. Queries have neither default",
              "cells",
              {1, 1e6}},
             &workload.max_distance);
  keys.value({"groups", "Copies of each group without a spawn, each with a trip of its own", "", {1, 10'000}},
             &workload.groups);
  keys.value({"orders", "trip: orders in a row for each group", "", {1, 1000}}, &workload.orders);
  keys.value({"queries", "A Moving AI .scen file, whose queries take turns as the trips"}, &workload.queries);
  keys.value({"radius", "Trips are open to units of this radius; by default the largest", "cells", {0.01, 50}},
             &workload.radius);
  keys.value({"spacing", "A unit takes up this squared; by default the formation's, or 3 radii", "cells", {0.01, 1e4}},
             &workload.spacing);
  keys.value({"room", "Starts and goals have room for so many; by default the largest count", "units", {1, kMaxUnits}},
             &workload.room);
  keys.value(
      {"suite", "In place of the other keys: the version of the standard suite to draw from", "", {1, kSuiteVersion}},
      &workload.suite);
}

GroupNeeds needs_of(const ScenarioFile& file) {
  const Workload& workload = file.workload;
  GroupNeeds needs;
  for (const Group& group : groups_to_draw(file.scenario)) {
    for (const UnitType& type : types_in(group, file.scenario)) needs.radius = std::max(needs.radius, type.radius);
    needs.spacing = std::max({needs.spacing, group.tactics.formation.spacing, 3 * needs.radius});
    needs.room = std::max(needs.room, listed_count(group) > 0 ? listed_count(group) : workload.max_units);
  }
  return {workload.radius.value_or(needs.radius), workload.spacing.value_or(needs.spacing),
          workload.room.value_or(needs.room)};
}

std::string draw_workload(const ScenarioFile& file, const std::filesystem::path& folder, MapLibrary& maps,
                          Json& document) {
  if (file.workload.suite) return draw_from_suite(file, document);
  check_workload(file);
  std::string first_obstacle;
  for (const std::string& name : maps_to_try(file)) {
    const Grid map = load_listed_map(file, name, folder, maps);
    MapDraw draw(file, map, maps);
    if (const std::string obstacle = draw.draw(queries_of(file.workload, map, {folder, file.map_copies}, maps));
        !obstacle.empty()) {
      if (first_obstacle.empty()) first_obstacle = fmt::format("{} {}", name.empty() ? "the map" : name, obstacle);
      continue;
    }
    document.erase("workload");
    if (!name.empty()) document["map"]["file"] = name;
    draw.write(document);
    return draw.summary(name, document);
  }
  throw InputError(
      fmt::format("workload: {}{}", file.workload.maps.size() > 1 ? "no map will do: " : "", first_obstacle));
}

std::vector<std::string> cramped_maps(const ScenarioFile& file, const std::filesystem::path& folder, MapLibrary& maps) {
  std::vector<std::string> names = file.workload.maps;
  std::erase_if(names, [&](const std::string& name) {
    return MapDraw(file, load_listed_map(file, name, folder, maps), maps).lack_of_room().empty();
  });
  return names;
}

}  // namespace muster
