#include "muster/io/scenario/standalone.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

namespace muster {

void add_map_copies(const ScenarioFile& file, const std::filesystem::path& folder, MapLibrary& maps,
                    std::vector<MapCopy>& copies) {
  const auto add = [&](const MapCopy& copy) {
    if (!contains(copies, copy)) copies.push_back(copy);
  };
  const MapOrigin origin = {folder, file.map_copies};
  MapSource source = file.map;
  if (!source.file.empty()) add(maps.copy_of_map(source, origin));
  for (const std::string& name : file.workload.maps) {
    source.file = name;
    add(maps.copy_of_map(source, origin));
  }
  for (const std::string& name : {file.workload.queries, file.orders_file}) {
    if (!name.empty() && std::ranges::count(copies, name, &MapCopy::file) == 0) add(maps.copy_of_text(name, origin));
  }
}

Json with_map_copies(Json document, std::vector<MapCopy> copies, const ShortPaths& shortened) {
  document.erase("map_copies");
  shortened.apply_to(document);
  for (MapCopy& copy : copies) {
    copy.file = shortened(copy.file);
    document["map_copies"].push_back(write_keys([&](KeyVisitor& keys) { describe(keys, copy); }));
  }
  return document;
}

std::string standalone_scenario(const ScenarioFile& file, const std::filesystem::path& folder, MapLibrary& maps) {
  std::vector<MapCopy> copies;
  add_map_copies(file, folder, maps, copies);
  std::vector<std::string> paths = file.workload.maps;
  paths.insert(paths.end(), {file.map.file, file.workload.queries, file.orders_file});
  Json resolved = resolved_scenario(file);
  // Other maps that it would sweep over have no copy.
  if (!copies.empty() && resolved["sweep"]["vary"].is_object()) resolved["sweep"]["vary"].erase("map.file");
  return pretty_json(with_map_copies(std::move(resolved), std::move(copies), ShortPaths(paths))).append("\n");
}

}  // namespace muster
