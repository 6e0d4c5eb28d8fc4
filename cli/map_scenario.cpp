#include "map_scenario.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <nlohmann/json.hpp>

#include "bundled.hpp"
#include "console.hpp"
#include "muster/io/maps/map_file.hpp"
#include "muster/io/scenario/map_library.hpp"
#include "muster/io/scenario/scenario_file.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_scan.hpp"
#include "recommended.hpp"

namespace muster::cli {
namespace {

namespace fs = std::filesystem;

std::string random_orders() {
  return std::string(R"({
  "format": 1,
  "name": "",
  "description": "Each seed is one random order. `muster list keys` explains every key.",
  "map": {},
  "workload": {"min_units": 24, "max_units": 200},
  "unit_types": {"default": {"radius": 0.35, "speed": 3.0}},
  "groups": [{"name": "army"}],
  "formation": {"shape": "grid", "spacing": 1.5},)")
      .append(kRecommendedSettings)
      .append(R"(  "sweep": {"seeds": 20}
})");
}

std::vector<fs::path> readable_maps_in(const std::string& folder, const MapLegend& legend) {
  std::vector<fs::path> maps = map_files_in(folder);
  std::vector<std::string> unread;
  std::erase_if(maps, [&](const fs::path& path) {
    try {
      read_map_file(path, legend);
      return false;
    } catch (const InputError& error) {
      if (unread.empty()) warn(fmt::format("passing over {}", error.what()));
      unread.push_back(path.string());
      return true;
    }
  });
  if (unread.size() > 1) {
    unread.erase(unread.begin());
    warn(fmt::format("also passing over {:.400}; sweep one alone to see why it cannot be read", joined(unread)));
  }
  if (maps.empty())
    throw InputError(folder + ": holds no map that can be read; name a scenario, a map or a folder of maps");
  return maps;
}

/// As it was typed, symbolic links and all, wherever that leads to the file.
fs::path path_from(const fs::path& folder, const fs::path& path) {
  if (path.is_absolute()) return path;
  const fs::path typed = fs::absolute(path).lexically_normal().lexically_relative(folder.lexically_normal());
  std::error_code ignored;
  return fs::equivalent(folder / typed, path, ignored) ? typed : fs::proximate(path, folder);
}

/// Quicker than drawing an order.
bool may_be_cramped(const fs::path& path, const MapLegend& legend) {
  constexpr int kRoomy = 2000;
  if (!fs::is_regular_file(path)) return false;  // A pipe can be read only once.
  try {
    const Grid map = read_map_file(path, legend);
    int ground = 0;
    for (int index = 0; index < map.width() * map.height() && ground < kRoomy; ++index)
      ground += map.at({index % map.width(), index / map.width()}).surface == Surface::ground ? 1 : 0;
    return ground < kRoomy;
  } catch (const InputError&) {
    return false;  // The plan will name the fault.
  }
}

std::string name_of_maps(const std::vector<std::string>& arguments) {
  if (arguments.size() > 1) return "maps";
  const fs::path path = fs::absolute(arguments.front()).lexically_normal();
  return (path.has_filename() ? path : path.parent_path()).stem().string();
}

FileKind kind_of_argument(const std::string& argument) {
  std::error_code ignored;
  if (!fs::is_directory(argument, ignored)) return kind_of_file(argument);
  // A folder that happens to bear a bundled scenario's name does not hide it.
  return bundled_scenario(argument) ? FileKind::scenario : FileKind::map;
}

}  // namespace

ScenarioSource scenario_for_maps(const std::vector<std::string>& arguments, const fs::path& folder,
                                 const std::vector<Setting>& settings) {
  std::vector<Setting> of_map = settings;  // The others may be about plug-ins, which are unknown here.
  std::erase_if(of_map, [](const Setting& setting) { return !setting.key.starts_with("map"); });
  const MapLegend legend = read_keys_only(scenario_from_text(random_orders(), arguments.front()), of_map).map.legend;
  std::vector<std::string> files;
  for (const std::string& argument : arguments) {
    for (const fs::path& path :
         fs::is_directory(argument) ? readable_maps_in(argument, legend) : std::vector<fs::path>{argument}) {
      const std::string file = path_from(folder, path).generic_string();
      if (!contains(files, file)) files.push_back(file);
    }
  }
  Json document = parse_json(random_orders(), "scenario");
  document["name"] = name_of_maps(arguments);
  if (files.size() == 1) {
    document["map"]["file"] = files.front();
  } else {
    document["workload"]["maps"] = files;
  }
  const auto source_of = [&](const Json& json) {
    return ScenarioSource{arguments.front(), folder, std::make_shared<const Json>(json)};
  };
  // Where no map has room for the usual least count, as many units as fit.
  MapLibrary maps;
  const auto has_room = [&](int units) {
    Json trial = document;
    trial["workload"]["min_units"] = units;
    try {
      read_scenario(source_of(trial), of_map, maps);
      return true;
    } catch (const InputError&) {
      return false;
    }
  };
  const int usual = document["workload"]["min_units"];
  if (std::ranges::all_of(files, [&](const std::string& file) { return may_be_cramped(folder / file, legend); }) &&
      has_room(1)) {
    int units = usual;
    while (!has_room(units)) --units;
    document["workload"]["min_units"] = units;
  }
  return source_of(document);
}

std::vector<ScenarioSource> scenarios_named(const std::vector<std::string>& arguments,
                                            const std::vector<Setting>& settings) {
  std::vector<std::string> maps;
  std::vector<std::string> scenarios;
  for (const std::string& argument : arguments) {
    const FileKind kind = kind_of_argument(argument);
    if (kind == FileKind::queries) {
      throw InputError(fmt::format("{}: holds queries; name only their map, and add --set {}", argument,
                                   shell_word("workload.queries=" + argument)));
    }
    (kind == FileKind::map ? maps : scenarios).push_back(argument);
  }
  if (maps.empty()) {
    std::vector<ScenarioSource> sources;
    std::ranges::transform(scenarios, std::back_inserter(sources), find_scenario);
    return sources;
  }
  if (!scenarios.empty()) {
    throw InputError(fmt::format("{} is a map or a folder, but {} is not; give either maps or scenarios", maps.front(),
                                 scenarios.front()));
  }
  return {scenario_for_maps(maps, fs::current_path(), settings)};
}

Option units_option(std::string& units) {
  return {"--units", &units, "With maps or a workload: a count, or a range to draw from (24:200)", "N[:N]"};
}

std::vector<Setting> settings_for_units(const std::string& units) {
  if (units.empty()) return {};
  const std::string least = units.substr(0, units.find(':'));
  const std::string most = units.substr(units.find(':') + 1);
  const auto count_in = [](const std::string& text) {
    return text.find_first_not_of("0123456789") == std::string::npos ? number_in(text).value_or(0) : 0;
  };
  if (count_in(least) < 1 || count_in(least) > count_in(most) || count_in(most) > kMaxUnits) {
    throw InputError(fmt::format("--units: {} is not allowed; give a count from 1 to {}, or a range such as 24:200",
                                 excerpt(units), kMaxUnits));
  }
  return {{"workload.min_units", fmt::format("{:.0f}", count_in(least))},
          {"workload.max_units", fmt::format("{:.0f}", count_in(most))}};
}

}  // namespace muster::cli
