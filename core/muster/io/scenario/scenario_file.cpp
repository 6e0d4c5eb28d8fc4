#include "muster/io/scenario/scenario_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "muster/io/results/results.hpp"
#include "muster/io/scenario/json_keys.hpp"
#include "muster/io/scenario/orders_file.hpp"
#include "muster/io/text/suggestion.hpp"

namespace muster {

// Outside the anonymous namespace, where KeyVisitor's templates would not find it.
static void describe(KeyVisitor& keys, Expectation& bounds) {
  keys.value({"min", "The least value that passes", "", {-1e300, 1e300}}, &bounds.min);
  keys.value({"max", "The greatest value that passes", "", {-1e300, 1e300}}, &bounds.max);
}

namespace {

KeyList keys_of_file(ScenarioFile& file) {
  return [&file](KeyVisitor& keys) {
    keys.value({"$schema", "Where an editor finds the output of `muster schema`"}, &file.schema);
    keys.value({"format", "The version of this file format", "", {1, kScenarioFormat}}, &file.format);
    keys.value({"description", "What the scenario shows"}, &file.description);
    describe(keys, file.scenario, file.registry ? *file.registry : Registry::built_in());
    keys.value({"orders_file", "A table of further orders, as a game would log them"}, &file.orders_file);
    keys.nested({.name = "map", .help = "The terrain: a size, rows or a file", .required = true}, file.map);
    keys.nested({"workload", "Has each seed draw a map, counts, starts and goals, and sets `ticks` to suit"},
                file.workload);
    keys.named({"expect", "Bounds on metrics, by name; a run outside them makes the exit code 1"}, file.expect);
    keys.section({"sweep", "What `muster sweep` does unless its flags say otherwise"}, [&] {
      keys.section({"vary", "For each key's path, a list of values or a range such as \"10:50:10\""}, [] {});
      keys.value({"zip", "Varied keys that advance together, each set written \"KEY,KEY\""}, &file.sweep.zip);
      keys.value({"seeds", "How many consecutive seeds to run", "", {1, kMaxSweepRuns}}, &file.sweep.seeds);
    });
    keys.list({"map_copies", "Written by muster: maps that are used in place of their files"}, file.map_copies);
  };
}

std::string_view last_part(std::string_view path) { return path.substr(path.rfind('.') + 1); }

const std::vector<KeyEntry>& known_keys() {
  static const std::vector<KeyEntry> kKeys = scenario_keys();
  return kKeys;
}

template <class Method>
const Parameter* parameter_at(std::string_view key, std::string_view section, const Catalogue<Method>& methods) {
  for (const Method& method : methods.rows()) {
    for (const Parameter& parameter : method.parameters) {
      if (key.ends_with(fmt::format("{}.{}.{}", section, method.name, parameter.name))) return &parameter;
    }
  }
  return nullptr;
}

bool holds_text(std::string_view key, const Registry& registry) {
  // A plug-in's parameter may share its name with any other key.
  for (const Parameter* parameter :
       {parameter_at(key, "assignment", registry.algorithms), parameter_at(key, "movement", registry.models)}) {
    if (parameter != nullptr) return std::holds_alternative<std::string>(parameter->fallback);
  }
  return std::ranges::any_of(known_keys(), [&](const KeyEntry& entry) {
    return entry.type == "text" && last_part(entry.path) == last_part(key);
  });
}

/// The 1 of `team=1` is a name, not a number.
Setting with_text_quoted(const Setting& setting, const Registry& registry) {
  const bool bare = setting.value.find_first_of("[{\"") != 0;
  if (!bare || !holds_text(setting.key, registry)) return setting;
  return {setting.key, json_string(setting.value)};
}

/// Such as `formation.shape` for `shape`.
std::string place_of_key(std::string_view name) {
  std::vector<std::string> places;
  for (const KeyEntry& entry : known_keys()) {
    if (last_part(entry.path) == name) places.push_back(entry.path);
  }
  const std::string listed = joined(places, " or ");
  return listed + (listed.find('*') == std::string::npos ? "" : ", where * is a name or an index");
}

void add_fault(Faults& faults, const std::string& path, std::string_view cause) {
  faults.push_back({path, fmt::format("{}: {}", path, cause)});
}

/// Reads `sweep.vary`, whose values are of any type, and hides it from the reader of keys.
Json take_varied_keys(Json& document, SweepBlock& sweep, Faults& faults) {
  const Json* vary = find_path(document, "sweep.vary");
  if (!vary || !vary->is_object() || !document["sweep"].is_object()) return {};
  for (const auto& [key, values] : vary->get_ref<const Json::object_t&>()) {
    if (values.is_string()) {
      sweep.vary.push_back({key, values.get<std::string>()});
    } else if (values.is_array() && !values.empty()) {
      const std::string list = compact_json(values);
      sweep.vary.push_back({key, list.substr(1, list.size() - 2)});
    } else {
      add_fault(faults, "sweep.vary." + key,
                shown_json(values) + " has no values; expected a list, or a range such as \"1:9:2\"");
    }
  }
  return std::exchange(document["sweep"]["vary"], Json::object());
}

void check_expectations(const std::vector<Expectation>& expect, const Json& document, Faults& faults) {
  if (expect.empty()) return;
  std::vector<std::string_view> names;
  for (const Column& metric : run_metrics()) names.push_back(metric.name);
  for (const Expectation& bounds : expect) {
    const auto add = [&](const std::string& fault) { add_fault(faults, "expect." + bounds.name, fault); };
    const Json& given = document.at("expect").at(bounds.name);
    if (std::find(names.begin(), names.end(), bounds.name) == names.end()) {
      add(fmt::format("unknown metric; {}", suggestion(bounds.name, names)));
    } else if (bounds.min && bounds.max && *bounds.min > *bounds.max) {
      add(fmt::format("min {} is above max {}; no run can pass", *bounds.min, *bounds.max));
    } else if (given.is_object() && std::all_of(given.begin(), given.end(), std::mem_fn(&Json::is_null))) {
      add("has no bound; give min, max or both");
    }
  }
}

/// A misspelt name after --set would otherwise make a new unit type that nobody has.
void check_new_unit_types(const ScenarioSource& source, const Json& document, const Scenario& scenario,
                          Faults& faults) {
  std::vector<std::string_view> known;
  for (const UnitType& type : scenario.unit_types) {
    const std::string name = json_string(type.name);
    if (type.name == UnitType().name || find_path(*source.document, "unit_types." + type.name) ||
        compact_json(document).find("\"type\":" + name) != std::string::npos) {
      known.push_back(type.name);
    } else {
      add_fault(faults, "unit_types." + type.name, "no unit is of this type; " + suggestion(type.name, known));
    }
  }
}

/// Adds those of `later` that are not a consequence of a fault already found.
void add_independent_faults(const Json& document, const Faults& later, Faults& faults) {
  constexpr std::size_t kEnough = 100;
  const auto path_of = [&](const Fault& fault) { return indexed_path(document, fault.path); };
  std::vector<std::string> faulty;
  faulty.reserve(faults.size());
  for (const Fault& fault : faults) faulty.push_back(path_of(fault));
  for (std::size_t i = 0; i < std::min(later.size(), kEnough); ++i) {
    const std::string path = path_of(later[i]);
    if (std::none_of(faulty.begin(), faulty.end(), [&](const auto& other) { return paths_overlap(path, other); })) {
      faults.push_back(later[i]);
    }
  }
}

bool has_fault_in(const Faults& faults, std::string_view key) {
  return std::any_of(faults.begin(), faults.end(), [&](const Fault& fault) { return paths_overlap(key, fault.path); });
}

void load_map_of(ScenarioFile& file, const ScenarioSource& source, MapLibrary& maps, Faults& faults) {
  if (has_fault_in(faults, "map")) return;
  try {
    file.scenario.map = maps.load(file.map, {source.folder, file.map_copies}, file.scenario.seed);
  } catch (const InputError& error) {
    for (std::string_view lines = error.what(); !lines.empty();) {
      faults.push_back({"map", std::string(lines.substr(0, lines.find('\n')))});
      lines.remove_prefix(std::min(faults.back().line.size() + 1, lines.size()));
    }
  }
}

ScenarioFile read_file_keys(const ScenarioSource& source, const std::vector<Setting>& settings, Faults& faults) {
  auto document = std::make_shared<Json>(*source.document);
  for (const Setting& setting : settings) {
    try {
      apply_setting(*document, with_text_quoted(setting, source.registry ? *source.registry : Registry::built_in()));
    } catch (const InputError& error) {
      faults.push_back({setting.key, error.what()});
    }
  }
  if ((find_path(*document, "workload.maps") || find_path(*document, "workload.suite")) && !document->contains("map"))
    (*document)["map"] = Json::object();
  ScenarioFile file;
  file.registry = source.registry;
  Json vary = take_varied_keys(*document, file.sweep, faults);
  std::ranges::move(read_keys(*document, keys_of_file(file), place_of_key), std::back_inserter(faults));
  if (!vary.is_null()) (*document)["sweep"]["vary"] = std::move(vary);
  if (file.scenario.name.empty()) file.scenario.name = std::filesystem::path(source.name).stem().string();
  check_expectations(file.expect, *document, faults);
  if (!settings.empty()) check_new_unit_types(source, *document, file.scenario, faults);
  file.given = std::move(document);
  return file;
}

Json with_given_keys(Json resolved, const ScenarioFile& file) {
  // An override that equals its parent must stay one, or varying the parent would change its meaning.
  overlay_json(resolved, *file.given);
  resolved["name"] = file.scenario.name;
  resolved.erase("$schema");
  if (file.map_copies.empty()) resolved.erase("map_copies");
  // For these, being absent differs from having the default.
  if (!file.has_workload()) resolved.erase("workload");
  if (file.orders_file.empty()) resolved.erase("orders_file");
  if ((file.has_workload() || !file.orders_file.empty()) && !file.given->contains("ticks")) resolved.erase("ticks");
  return resolved;
}

ScenarioFile drawn_from(ScenarioFile undrawn, ScenarioSource source, MapLibrary& maps, Faults& faults) {
  refuse_faults(source.name, lines_of(faults));
  auto document = std::make_shared<Json>(*undrawn.given);
  std::string drawn;
  try {
    drawn = draw_workload(undrawn, source.folder, maps, *document);
  } catch (const InputError& error) {
    refuse_faults(source.name, {error.what()});
  }
  source.document = std::move(document);
  ScenarioFile file = read_file_keys(source, {}, faults);
  file.drawn = undrawn.undrawn ? undrawn.drawn : std::move(drawn);
  file.undrawn = undrawn.undrawn ? undrawn.undrawn : std::make_shared<const ScenarioFile>(std::move(undrawn));
  return file;
}

/// With the rows of its `orders_file` as plain orders and, unless it has a limit of its own, the ticks to finish them.
ScenarioFile with_order_rows(ScenarioFile listed, ScenarioSource source, MapLibrary& maps, OrderRows& rows,
                             Faults& faults) {
  refuse_faults(source.name, lines_of(faults));
  auto document = std::make_shared<Json>(*listed.given);
  document->erase("orders_file");
  try {
    rows = append_order_rows(maps.text(listed.orders_file, {source.folder, listed.map_copies}), listed.orders_file,
                             listed.scenario.dt, (*document)["orders"]);
  } catch (const InputError& error) {
    refuse_faults(source.name, {fmt::format("orders_file: {}", error.what())});
  }
  if (!listed.as_written().given->contains("ticks"))
    (*document)["ticks"] = std::min(rows.last_tick + listed.scenario.ticks, kMaxTicks);
  source.document = std::move(document);
  ScenarioFile file = read_file_keys(source, {}, faults);
  file.drawn = listed.drawn;
  file.undrawn = listed.undrawn ? listed.undrawn : std::make_shared<const ScenarioFile>(std::move(listed));
  return file;
}

}  // namespace

ScenarioFile read_scenario(const ScenarioSource& source, const std::vector<Setting>& settings, MapLibrary& maps) {
  Faults faults;
  ScenarioFile file = read_file_keys(source, settings, faults);
  while (file.has_workload()) file = drawn_from(std::move(file), source, maps, faults);
  OrderRows rows;
  if (!file.orders_file.empty()) file = with_order_rows(std::move(file), source, maps, rows, faults);
  load_map_of(file, source, maps, faults);
  add_independent_faults(*file.given, find_faults(file.scenario), faults);
  rows.locate(faults);
  refuse_faults(source.name, lines_of(faults));
  return file;
}

ScenarioFile read_keys_only(const ScenarioSource& source, const std::vector<Setting>& settings) {
  Faults ignored;
  return read_file_keys(source, settings, ignored);
}

ScenarioFile parse_scenario(std::string_view text, std::string_view name) {
  Faults faults;
  ScenarioFile file = read_file_keys(scenario_from_text(text, std::string(name)), {}, faults);
  refuse_faults(name, lines_of(faults));
  return file;
}

SweepBlock read_sweep_block(const ScenarioSource& source, const std::vector<Setting>& settings) {
  Faults faults;
  const ScenarioFile file = read_file_keys(source, settings, faults);
  if (has_fault_in(faults, "sweep")) refuse_faults(source.name, lines_of(faults));
  return file.sweep;
}

std::string scenario_identity(ScenarioFile file) {
  return pretty_json(with_given_keys(keys_of_first_release(write_keys(keys_of_file(file))), file));
}

Json resolved_scenario(ScenarioFile file) { return with_given_keys(write_keys(keys_of_file(file)), file); }

Literal given_value(const ScenarioFile& file, std::string_view key) {
  const Json* value = find_path(*file.as_written().given, key);
  return value ? Literal::of(*value) : Literal();
}

std::string scenario_schema(std::shared_ptr<const Registry> registry) {
  ScenarioFile file;
  file.registry = std::move(registry);
  Json schema;
  schema["$schema"] = "http://json-schema.org/draft-07/schema#";
  schema["title"] = "muster scenario";
  schema.update(schema_of_keys(keys_of_file(file)));
  schema.erase("required");  // `map` may be left out where the workload stands for it.
  schema["if"] = parse_json(
      R"({"required": ["workload"], "properties": {"workload": {"anyOf": [{"required": ["maps"]}, {"required": ["suite"]}]}}})",
      "schema");
  schema["else"]["required"] = Json::array({"map"});
  Json& properties = schema["properties"];
  properties["sweep"]["properties"]["vary"]["additionalProperties"] =
      parse_json(R"({"type": ["array", "string"], "minItems": 1})", "schema");
  for (const Column& metric : run_metrics()) properties["expect"]["propertyNames"]["enum"].push_back(metric.name);
  return pretty_json(schema);
}

std::vector<KeyEntry> scenario_keys(std::shared_ptr<const Registry> registry) {
  ScenarioFile file;
  file.registry = std::move(registry);
  return catalogue_of_keys(keys_of_file(file));
}

}  // namespace muster
