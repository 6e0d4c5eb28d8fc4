#include "muster/io/scenario/scenario_source.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "muster/base/error.hpp"
#include "muster/io/text/json_text.hpp"
#include "muster/io/text/text_file.hpp"

namespace muster {

ScenarioSource open_scenario(const std::filesystem::path& path) {
  const std::string text = read_text_file(path, kMaxScenarioBytes);
  return scenario_from_text(text, path.string(), std::filesystem::absolute(path).parent_path());
}

ScenarioSource scenario_from_text(std::string_view text, std::string name, std::filesystem::path folder) {
  auto document = std::make_shared<const Json>(parse_json(text, name, {.max_values = 2'000'000}));
  if (!document->is_object()) {
    throw InputError(fmt::format("{}: {} is not a scenario; expected an object, {{...}}", name, shown_json(*document)));
  }
  if (!document->contains("map") && document->contains("runs") && document->contains("scenario")) {
    throw InputError(
        fmt::format(R"({}: holds results, not a scenario; to repeat them, save its "scenario" as a file)", name));
  }
  refuse_newer_format(*document, kScenarioFormat, name);
  return {std::move(name), std::move(folder), std::move(document)};
}

void refuse_newer_format(const Json& document, int known, std::string_view name) {
  const auto format = document.find("format");
  if (format == document.end() || !format->is_number() || format->get<double>() <= known) return;
  throw InputError(fmt::format("{}: format: {} is newer than this program, which reads format {}; upgrade muster", name,
                               shown_json(*format), known));
}

}  // namespace muster
