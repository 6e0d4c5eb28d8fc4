#include <algorithm>
#include <set>

#include "muster/base/error.hpp"
#include "muster/io/maps/map_file.hpp"
#include "muster/io/results/own_files.hpp"
#include "muster/io/text/text_file.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

bool ends_in_one_of(const std::filesystem::path& path, std::initializer_list<std::string_view> endings) {
  return std::ranges::count(endings, in_lower_case(path.extension().string())) > 0;
}

/// Empty if the file cannot be read as text.
std::string text_or_nothing(const std::filesystem::path& path) {
  try {
    return read_text_file(path);
  } catch (const InputError&) {
    return {};
  }
}

/// Whether `text` names the file, with or without folders before it.
bool names_file(std::string_view text, std::string_view name) {
  for (std::size_t at = text.find(name); at != std::string_view::npos; at = text.find(name, at + 1)) {
    if (at > 0 && std::string_view("/\\\"': \t").find(text[at - 1]) != std::string_view::npos) return true;
  }
  return false;
}

bool is_editor_json(std::string_view text) {
  const auto has = [&](std::string_view part) { return text.find(part) != std::string_view::npos; };
  return has("\"layers\"") && (has("\"tilewidth\"") || has("\"jsonVersion\""));
}

bool is_map_file(const std::filesystem::path& path) {
  if (ends_in_one_of(path, {".map", ".tmx", ".tmj", ".ldtk", ".png", ".pgm", ".csv", ".tsv"})) return true;
  if (!ends_in_one_of(path, {".json", ".xml", ".yaml", ".yml", ".txt"})) return false;
  const std::string text = text_or_nothing(path);
  const auto has = [&](std::string_view part) { return text.find(part) != std::string::npos; };
  if (ends_in_one_of(path, {".txt"})) return text.starts_with("type ");
  if (ends_in_one_of(path, {".xml"})) return has("<map ");
  if (ends_in_one_of(path, {".json"})) return is_editor_json(text);
  return has("image") && has("resolution");
}

}  // namespace

FileKind kind_of_file(const std::filesystem::path& path) {
  // A pipe can be read only once.
  std::error_code ignored;
  const bool may_be_scenario =
      std::filesystem::is_regular_file(path, ignored) && !ends_in_one_of(path, {".map", ".png", ".tmj"});
  const std::string text = may_be_scenario ? text_or_nothing(path) : "";
  const std::size_t first = text.find_first_not_of(" \t\n");
  const bool is_json = first != std::string::npos && (text[first] == '{' || text[first] == '/');
  if (is_json) return is_editor_json(text) || ends_in_one_of(path, {".world"}) ? FileKind::map : FileKind::scenario;
  if (ends_in_one_of(path, {".scen"})) return FileKind::queries;
  // What is not JSON is no scenario, and the readers of maps can say what it is.
  const bool foreign = may_be_scenario && path.has_extension() && !ends_in_one_of(path, {".json", ".jsonc"});
  return foreign || is_map_file(path) ? FileKind::map : FileKind::scenario;
}

std::vector<std::filesystem::path> map_files_in(const std::filesystem::path& folder) {
  std::set<std::filesystem::path> maps;
  std::vector<std::filesystem::path> users_of_images;
  const auto options = std::filesystem::directory_options::skip_permission_denied;
  OwnFiles own;
  for (std::filesystem::recursive_directory_iterator walk(folder, options), end; walk != end; ++walk) {
    const std::filesystem::directory_entry& entry = *walk;
    const std::string name = entry.path().filename().string();
    if (name.starts_with(".muster-")) walk.disable_recursion_pending();  // A draft.
    if (!entry.is_regular_file() || name.starts_with('.') || own.contains(entry.path())) continue;
    if (is_map_file(entry.path())) maps.insert(entry.path());
    if (ends_in_one_of(entry.path(), {".tmx", ".tmj", ".tsx", ".tsj", ".ldtk", ".yaml", ".yml"}) ||
        (ends_in_one_of(entry.path(), {".json"}) && names_file(text_or_nothing(entry.path()), "tilewidth"))) {
      users_of_images.push_back(entry.path());
    }
  }
  for (const std::filesystem::path& user : users_of_images) {
    const std::string text = text_or_nothing(user);
    std::erase_if(maps, [&](const std::filesystem::path& map) {
      return ends_in_one_of(map, {".png", ".pgm"}) && names_file(text, map.filename().string());
    });
  }
  return {maps.begin(), maps.end()};
}

}  // namespace muster
