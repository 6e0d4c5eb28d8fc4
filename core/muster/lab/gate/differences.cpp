#include "muster/lab/gate/differences.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include <algorithm>
#include <filesystem>
#include <set>

#include "muster/base/error.hpp"
#include "muster/io/scenario/scenario_file.hpp"
#include "muster/io/text/report.hpp"
#include "muster/io/text/suggestion.hpp"

namespace muster {
namespace {

bool defines_task(const std::string& key) {
  using Names = std::vector<std::string_view>;
  const std::vector<std::string> parts = split_outside_brackets(key, '.');
  if (parts[0] != "groups" && parts[0] != "orders")
    return contains(Names{"map", "workload", "dt", "arrival_radius", "events", "orders_file"}, parts[0]);
  return parts.size() < 3 || contains(Names{"count", "units", "spawn", "members", "team", "group", "goal", "goals",
                                            "waypoints", "tick", "queued", "repeat", "dwell"},
                                      parts[2]);
}

void fill_in(Json& scenario, const Json& defaults) {
  if (!scenario.is_structured() || scenario.type() != defaults.type()) return;
  for (std::size_t i = 0; scenario.is_array() && i < std::min(scenario.size(), defaults.size()); ++i)
    fill_in(scenario[i], defaults[i]);
  if (!scenario.is_object()) return;
  for (const auto& [name, value] : defaults.items()) fill_in(*scenario.emplace(name, Json(value)).first, value);
}

/// With the keys that were added after its release, and without those that have no bearing on a run of a given seed.
Json comparable(const std::string& name, const std::string& text) {
  Json scenario = parse_json(text, name);
  if (!scenario.is_object()) return Json::object();
  try {
    fill_in(scenario, resolved_scenario(read_keys_only(scenario_from_text(text, name), {})));
  } catch (const InputError&) {
    return scenario;  // A later release's, which has all of today's keys.
  }
  for (const char* key : {"$schema", "format", "name", "description", "seed", "sweep", "expect"}) scenario.erase(key);
  return scenario;
}

/// Files are known by their content where both sides carry it, and else by their names.
void identify_maps(Json& scenario, const Json& copies) {
  const auto identify = [&](Json& file) {
    if (!file.is_string()) return;
    const auto copy = std::ranges::find(copies, file, [](const Json& entry) { return entry.value("file", Json()); });
    file = copy != copies.end() ? fmt::format("SHA-256 {:.12}", copy->value("sha256", ""))
                                : std::filesystem::path(file.get<std::string>()).filename().string();
  };
  for (const char* path : {"/map/file", "/workload/queries", "/workload/maps", "/orders_file"}) {
    if (!scenario.contains(Json::json_pointer(path))) continue;
    for (Json& file : scenario[Json::json_pointer(path)]) identify(file);
  }
}

class Differ {
 public:
  explicit Differ(const std::vector<std::string>& varied) : seen_(varied.begin(), varied.end()) {}

  void compare_scenarios(Json before, Json after) {
    const bool copied = before.contains("map_copies") && after.contains("map_copies");
    const Json old_copies = copied ? before["map_copies"] : Json::array();
    const Json new_copies = copied ? after["map_copies"] : Json::array();
    before.erase("map_copies");
    after.erase("map_copies");
    identify_maps(before, old_copies);
    identify_maps(after, new_copies);
    compare("", before, after);
    for (const Json& copy : old_copies) {
      for (const Json& other : new_copies) {
        if (copy.value("file", "") == other.value("file", "") &&
            copy.value("read_with", "") == other.value("read_with", "") &&
            copy.value("sha256", "") != other.value("sha256", ""))
          add("map", copy.value("file", "") + " was edited");
      }
    }
  }

  void add(const std::string& key, std::string change) {
    if (seen_.insert(key).second) found.push_back({key, std::move(change), defines_task(key)});
  }

  std::vector<Difference> found;

 private:
  void compare(const std::string& key, const Json& before, const Json& after) {
    const auto inner = [&](const std::string& name) { return key.empty() ? name : fmt::format("{}.{}", key, name); };
    if (before.is_object() && after.is_object()) {
      for (const Json* side : {&before, &after}) {
        for (const auto& [name, value] : side->items()) {
          if (side == &before || !before.contains(name))
            compare(inner(name), before.value(name, Json()), after.value(name, Json()));
        }
      }
    } else if (before.is_array() && after.is_array() && !before.empty() && before.size() == after.size() &&
               before[0].is_object()) {
      for (std::size_t i = 0; i < before.size(); ++i) compare(inner(std::to_string(i)), before[i], after[i]);
    } else if (before != after) {
      add(key, fmt::format("{} to {}", shown_json(before), shown_json(after)));
    }
  }

  std::set<std::string> seen_;
};

/// The limit of ticks follows from the units' speed, and the map may have been renamed.
Json trip_of(const RunRecord& run) {
  const Json drawn = parse_json(run.drawn, "drawn");
  return Json::array({drawn.value("units", Json()), drawn.value("distances", Json())});
}

}  // namespace

std::vector<Difference> differences_between(const Results& baseline, const Results& candidate,
                                            std::span<const RunPair> pairs) {
  Differ differ(baseline.keys);
  const auto& others = candidate.header.scenarios;
  for (const auto& [name, text] : baseline.header.scenarios) {
    for (const auto& [other_name, other_text] : others) {
      if (text != other_text && (name == other_name || others.size() == 1))
        differ.compare_scenarios(comparable(name, text), comparable(other_name, other_text));
    }
  }
  const auto redrawn = std::ranges::count_if(pairs, [](RunPair pair) {
    return !pair.baseline->drawn.empty() && !pair.candidate->drawn.empty() &&
           trip_of(*pair.baseline) != trip_of(*pair.candidate);
  });
  if (redrawn > 0 && std::ranges::none_of(differ.found, &Difference::defines_task))
    differ.add("workload", fmt::format("other counts or routes were drawn in {}", counted(redrawn, "run")));
  return std::move(differ.found);
}

}  // namespace muster
