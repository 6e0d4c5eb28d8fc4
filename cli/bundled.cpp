#include "bundled.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "muster/base/error.hpp"
#include "muster/io/results/results_file.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/platform/system.hpp"

namespace muster::cli {
namespace {

ScenarioSource recorded_scenario(const std::string& file, const std::string& name) {
  const Results results = read_results(file);
  std::vector<std::string_view> names;
  for (const auto& [recorded, json] : results.header.scenarios) {
    if (recorded == name) return scenario_from_text(json, fmt::format("{}#{}", file, name));
    names.push_back(recorded);
  }
  throw InputError(fmt::format("{}: records no scenario \"{}\"; {}", file, name,
                               names.empty() ? "its runs were not simulated by muster" : suggestion(name, names)));
}

}  // namespace

std::vector<std::filesystem::path> bundled_scenarios() {
  std::error_code ignored;
  const std::filesystem::path home = own_program().parent_path();
  std::vector<std::filesystem::path> files;
  for (const char* place : {"share/muster/scenarios", "../share/muster/scenarios", "../scenarios"}) {
    const std::filesystem::path folder = std::filesystem::canonical(home / place, ignored);
    for (const auto& entry : std::filesystem::recursive_directory_iterator(folder, ignored)) {
      const std::filesystem::path parent = entry.path().parent_path();
      if (entry.path().extension() == ".json" && (parent == folder || parent == folder / "large"))
        files.push_back(entry);
    }
    if (!files.empty()) break;
  }
  std::sort(files.begin(), files.end(), [](const auto& a, const auto& b) { return a.stem() < b.stem(); });
  return files;
}

std::optional<std::filesystem::path> bundled_scenario(const std::string& name) {
  if (name.find('/') != std::string::npos) return std::nullopt;
  for (const std::filesystem::path& file : bundled_scenarios()) {
    if (canonical_name(file.stem().string()) == canonical_name(name)) return file;
  }
  return std::nullopt;
}

ScenarioSource find_scenario(const std::string& name) {
  std::error_code ignored;
  constexpr std::string_view kRecorded = ".json#";
  if (const std::size_t at = name.find(kRecorded); at != std::string::npos && !std::filesystem::exists(name, ignored)) {
    return recorded_scenario(name.substr(0, at + kRecorded.size() - 1), name.substr(at + kRecorded.size()));
  }
  const bool is_folder = std::filesystem::is_directory(name, ignored);
  if ((std::filesystem::exists(name, ignored) && !is_folder) || name.find('/') != std::string::npos) {
    return open_scenario(name);
  }
  if (const auto file = bundled_scenario(name)) return open_scenario(*file);
  std::vector<std::string> names;
  for (const std::filesystem::path& file : bundled_scenarios()) names.push_back(file.stem().string());
  const std::string hint = suggestion(name, {names.begin(), names.end()});
  throw InputError(fmt::format("{}: there is no such file, and no such bundled scenario; {}", name,
                               hint.ends_with('?') ? hint : "`muster list scenarios` names those"));
}

}  // namespace muster::cli
