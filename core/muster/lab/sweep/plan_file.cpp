#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "muster/io/scenario/map_library.hpp"
#include "muster/io/text/text_file.hpp"
#include "muster/lab/sweep/sweep_plan.hpp"

namespace muster {
namespace {

constexpr int kPlanFormat = 1;
using TextPairs = std::vector<std::pair<std::string, std::string>>;

TextPairs pairs_of(const std::vector<Setting>& settings) {
  TextPairs pairs;
  for (const Setting& setting : settings) pairs.emplace_back(setting.key, setting.value);
  return pairs;
}

std::vector<Setting> settings_in(const Json& pairs) {
  std::vector<Setting> settings;
  for (const auto& [key, value] : pairs.get<TextPairs>()) settings.push_back({key, value});
  return settings;
}

SweepRequest request_in(const Json& json) {
  SweepRequest request;
  for (const Json& source : json.at("scenarios")) {
    request.sources.push_back(scenario_from_text(source.at("text").get<std::string>(),
                                                 source.at("name").get<std::string>(), source.value("folder", "")));
  }
  request.settings = settings_in(json.at("set"));
  request.vary = settings_in(json.at("vary"));
  json.at("zip").get_to(request.zip);
  if (const auto key = json.at("compare").get<std::string>(); !key.empty()) request.criteria.keys = {key};
  if (json.contains("criteria")) request.criteria = criteria_in(json.at("criteria"));
  for (const Json& entry : json.value("contenders", Json::array()))
    request.contenders.push_back({entry.at("name").get<std::string>(), settings_in(entry.at("set"))});
  if (json.contains("seeds")) request.seeds = json.at("seeds").get<int>();
  request.race = json.value("race", false);
  return request;
}

TextPairs pairs_of(const Plugins& plugins) {
  TextPairs pairs;
  for (const PluginIdentity& plugin : plugins.identities()) pairs.emplace_back(plugin.name, plugin.sha256);
  return pairs;
}

TextPairs modules_of(const Plugins& plugins) {
  TextPairs pairs;
  for (const PluginIdentity& plugin : plugins.identities()) pairs.emplace_back(plugin.name, plugin.modules_sha256);
  return pairs;
}

void check_plugins(const TextPairs& saved, const Plugins& plugins, const std::string& name) {
  if (saved == pairs_of(plugins)) return;
  std::string wanted = saved.empty() ? " none" : "";
  for (const auto& [plugin, hash] : saved) wanted += fmt::format(" {:.60} (SHA-256 {:.12})", plugin, hash);
  throw InputError(fmt::format(
      "{}: was saved with other plug-ins:{}; give the same files with --plugin, or save the plan again", name, wanted));
}

}  // namespace

std::string plan_text(const SweepPlan& plan) {
  const SweepRequest request = plan.standalone_request();
  Json json;
  json["format"] = kPlanFormat;
  json["fingerprint"] = plan.outline().header.fingerprint;
  json["own_fingerprint"] = SweepPlan(request).outline().header.fingerprint;
  json["runs"] = plan.runs();
  json["variants"] = plan.variants();
  for (const ScenarioSource& source : request.sources) {
    Json& entry = json["scenarios"].emplace_back();
    entry["name"] = source.name;
    entry["text"] = compact_json(*source.document);
  }
  json["set"] = pairs_of(request.settings);
  json["vary"] = pairs_of(request.vary);
  json["zip"] = request.zip;
  for (const Contender& contender : request.contenders)
    json["contenders"].push_back({{"name", contender.name}, {"set", pairs_of(contender.settings)}});
  json["compare"] = request.criteria.keys.empty() ? "" : request.criteria.keys.front();
  json["criteria"] = criteria_json(request.criteria);
  if (request.seeds) json["seeds"] = *request.seeds;
  if (request.race) json["race"] = true;
  if (!request.plugins.identities().empty()) {
    json["plugins"] = pairs_of(request.plugins);
    json["plugin_modules"] = modules_of(request.plugins);
  }
  return pretty_json(json).append("\n");
}

SweepPlan load_plan(const std::filesystem::path& path, const Plugins& plugins) {
  const std::string name = path.string();
  const Json json = parse_json(read_text_file(path), name);
  refuse_newer_format(json, kPlanFormat, name);
  const std::string not_a_plan = name + ": is not a plan; write one with `muster sweep SCENARIO --save-plan FILE`";
  try {
    auto maps = std::make_shared<MapLibrary>();
    for (const Setting& map : settings_in(json.value("maps", Json::array()))) maps->unpack(map.key, map.value);
    SweepRequest request = request_in(json);
    if (request.sources.empty() || request.seeds.value_or(1) < 1) throw InputError(not_a_plan);
    check_plugins(json.value("plugins", TextPairs()), plugins, name);
    if (json.value("plugin_modules", modules_of(plugins)) != modules_of(plugins))
      throw InputError(
          name + ": was saved when a plug-in imported other modules of yours; restore them, or save the plan again");
    request.plugins = plugins;
    SweepPlan plan(std::move(request), maps);
    const auto fingerprint = json.at("fingerprint").get<std::string>();
    const bool unchanged = json.value("own_fingerprint", fingerprint) == plan.outline().header.fingerprint;
    plan.set_fingerprint(fingerprint);
    if (unchanged) return plan;
  } catch (const Json::exception&) {
    throw InputError(not_a_plan);
  }
  throw InputError(name + ": was edited, or saved by a release of muster with other defaults; save it again");
}

}  // namespace muster
