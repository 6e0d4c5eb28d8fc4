#include "muster/lab/sweep/sweep_plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "muster/io/results/results.hpp"
#include "muster/io/results/results_file.hpp"
#include "muster/io/scenario/scenario_file.hpp"
#include "muster/io/scenario/standalone.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_scan.hpp"
#include "muster/lab/verdict/terms.hpp"

namespace muster {
namespace {

/// File names without their endings, or the paths as given if those would clash.
std::vector<std::string> names_of_scenarios(const std::vector<ScenarioSource>& sources) {
  std::vector<std::string> names;
  names.reserve(sources.size());
  for (const ScenarioSource& source : sources) names.push_back(std::filesystem::path(source.name).stem().string());
  if (std::set(names.begin(), names.end()).size() == names.size()) return names;
  for (std::size_t i = 0; i < sources.size(); ++i) names[i] = sources[i].name;
  return names;
}

bool names_a_place(const std::string& key) { return key == "scenario" || key.starts_with("map."); }

SweepRequest with_plugins_known(SweepRequest request) {
  for (ScenarioSource& source : request.sources) source.registry = request.plugins.registry();
  return request;
}

}  // namespace

SweepPlan::SweepPlan(SweepRequest request, std::shared_ptr<MapLibrary> maps)
    : request_(with_plugins_known(std::move(request))),
      maps_(maps ? std::move(maps) : std::make_shared<MapLibrary>()),
      axes_(axes_of(request_, warnings_)),
      scenario_names_(names_of_scenarios(request_.sources)),
      map_copies_(request_.sources.size()) {
  if (request_.sources.size() > 1) outline_.keys.emplace_back("scenario");
  for (const Axis& axis : axes_.axes) outline_.keys.insert(outline_.keys.end(), axis.keys.begin(), axis.keys.end());
  outline_.columns = run_metrics();
  for (int source = 0; source < std::ssize(request_.sources); ++source) share_draws(source);
  check_variants();
  if (tunes()) add_present_variant();
  check_seeds();
  shorten_paths();
  resolve_scenarios();
  warn_of_overrides();
  for (const PluginIdentity& plugin : unused_plugins(*this)) {
    warnings_.push_back(fmt::format("no run uses the plug-in \"{0}\"; choose it with --set {1}={0}, or in --vary",
                                    plugin.name, plugin.keys.front()));
  }
  choose_criteria();
  for (const PluginIdentity& plugin : request_.plugins.identities()) {
    outline_.header.plugins.emplace_back(plugin.name, Literal{plugin.sha256, true});
    outline_.header.plugin_modules.emplace_back(plugin.name, Literal{plugin.modules_sha256, true});
  }
  outline_.header.planned_runs = runs();
  outline_.header.fingerprint = fmt::format("{:016x}", hash_);
}

int SweepPlan::run_in_turn(int turn) const {
  const int round = turn / variants();
  return (turn + round) % variants() * seeds() + round;
}

RunRecord SweepPlan::blank_record(int run) const {
  RunRecord record;
  record.index = run;
  record.variant = run / seeds();
  record.seed = listed_seeds_.empty() ? first_seeds_[record.variant] + run % seeds() : listed_seeds_[run % seeds()];
  std::string values;
  for (const Literal& value : outline_.variants()[record.variant]) values.append(value.text).append("-");
  record.id = fmt::format("{:0{}}-{}-s{}", record.variant + 1, std::to_string(variants()).size(),
                          file_name_part(values.empty() ? outline_.header.name : values), record.seed);
  return record;
}

ScenarioFile SweepPlan::scenario_of(int run) const {
  const RunRecord record = blank_record(run);
  std::vector<Setting> settings = settings_of(record.variant);
  settings.push_back({"seed", std::to_string(record.seed)});
  return read_scenario(request_.sources[source_of(record.variant)], settings, *maps_);
}

std::vector<Setting> SweepPlan::settings_of(int variant) const {
  std::vector<Setting> settings = request_.settings;
  if (variant == grid_variants()) return settings;
  std::size_t stride = axes_.variants_per_scenario;
  for (const Axis& axis : axes_.axes) {
    const std::size_t count = axis.values[0].size();
    stride /= count;
    for (std::size_t key = 0; key < axis.keys.size(); ++key) {
      const std::string& value = axis.values[key][variant / stride % count];
      if (axis.keys[key] != kContenderKey && !value.empty()) settings.push_back({axis.keys[key], value});
    }
  }
  return settings;
}

/// Whether this is a race in which all keys compete, and some take numbers.
bool SweepPlan::tunes() const {
  const std::size_t compared = request_.criteria.keys.size();
  const auto takes_numbers = [](const Axis& axis) {
    return std::ranges::any_of(axis.values[0],
                               [](const std::string& text) { return number_in(text) || fraction_in(text); });
  };
  return request_.race && request_.sources.size() == 1 && request_.contenders.empty() && axes_.listed_seeds.empty() &&
         (compared == 0 ? std::ranges::none_of(outline_.keys, names_a_place) : compared == outline_.keys.size()) &&
         std::ranges::any_of(axes_.axes, takes_numbers);
}

/// Where variants differ in what their units need, the workload is given the most that any needs.
void SweepPlan::share_draws(int source) {
  ScenarioSource& own = request_.sources[source];
  std::optional<GroupNeeds> most;
  bool alike = true;
  for (int variant = 0; variant < axes_.variants_per_scenario + (tunes() ? 1 : 0); ++variant) {
    const ScenarioFile file = read_keys_only(own, settings_of(variant));
    if (!file.has_workload()) return;
    const GroupNeeds needs = needs_of(file);
    const GroupNeeds before = most.value_or(needs);
    alike = alike && needs == before;
    most = {std::max(needs.radius, before.radius), std::max(needs.spacing, before.spacing),
            std::max(needs.room, before.room)};
  }
  if (alike || !most) return;
  auto document = std::make_shared<Json>(*own.document);
  apply_setting(*document, {"workload.radius", fmt::format("{}", most->radius)});
  apply_setting(*document, {"workload.spacing", fmt::format("{}", most->spacing)});
  apply_setting(*document, {"workload.room", fmt::format("{}", most->room)});
  own.document = std::move(document);
}

void SweepPlan::check_variants() {
  constexpr std::size_t kEnoughFaults = 5;
  std::set<std::string> seen;
  std::vector<std::string> faults;

  for (int variant = 0, faulty = 0; variant < grid_variants() && faults.size() < kEnoughFaults && faulty < 100;
       ++variant) {
    const std::vector<Setting> settings = settings_of(variant);
    const ScenarioSource& source = request_.sources[source_of(variant)];
    try {
      const ScenarioFile file = read_scenario(source, settings, *maps_);
      refuse_faults(source.name, find_model_faults(file.scenario, *source.registry));
      add_map_copies(file.as_written(), source.folder, *maps_, map_copies_[source_of(variant)]);
      if (faults.empty()) add_variant(variant, file);
    } catch (const InputError& error) {
      ++faulty;
      if (!seen.insert(error.what()).second) continue;
      std::vector<std::string> given;
      given.reserve(settings.size());
      for (const Setting& setting : settings) given.push_back(fmt::format("{}={:.60}", setting.key, setting.value));
      faults.push_back(given.empty() ? error.what() : fmt::format("{}\n  (with {})", error.what(), joined(given)));
    }
  }
  if (!faults.empty()) throw InputError(joined(faults, "\n"));
}

Params SweepPlan::params_of(int variant, const ScenarioFile& file) const {
  Params params;
  if (request_.sources.size() > 1) params.push_back({scenario_names_[source_of(variant)], true});
  if (const int count = static_cast<int>(request_.contenders.size()); count > 0)
    params.push_back({request_.contenders[variant / (axes_.variants_per_scenario / count) % count].name, true});
  while (params.size() < outline_.keys.size()) {
    const std::string& key = outline_.keys[params.size()];
    const bool given = find_path(*file.as_written().given, key) != nullptr;
    const Json defaults = given ? Json() : resolved_scenario(file.as_written());
    const Json* usual = given ? nullptr : find_path(defaults, key);
    params.push_back(usual != nullptr ? Literal::of(*usual) : given_value(file, key));
  }
  return params;
}

void SweepPlan::add_present_variant() {
  try {
    const ScenarioFile file = read_scenario(request_.sources[0], request_.settings, *maps_);
    Params params = params_of(grid_variants(), file);
    // 3 and 3.0 are the same setting.
    const auto known = std::ranges::find_if(outline_.variants(), [&](const Params& other) {
      return std::ranges::equal(params, other, {}, &Literal::value, &Literal::value);
    });
    present_ = static_cast<int>(known - outline_.variants().begin());
    if (known == outline_.variants().end()) add_variant(*present_, file);
  } catch (const InputError&) {
    return;  // The scenario is whole only with its varied keys.
  }
}

void SweepPlan::add_variant(int variant, const ScenarioFile& file) {
  if (const int known = outline_.add_variant(params_of(variant, file)); known != variant) {
    throw InputError(fmt::format("{} would run twice; give each value once", outline_.label(known)));
  }
  first_seeds_.push_back(file.scenario.seed);
  // Stored fingerprints have hashed exactly this text.
  std::vector<std::string> members;
  for (std::size_t key = 0; key < outline_.keys.size(); ++key)
    members.push_back(fmt::format("{}: {}", json_string(outline_.keys[key]), outline_.variants()[variant][key].json()));
  hash_ = hash_of_map(file.scenario.map, hash_of_text(fmt::format("{{{}}}", joined(members)), hash_));
}

void SweepPlan::check_seeds() {
  for (const std::string& word : axes_.listed_seeds) {
    const double seed = number_in(word).value_or(NAN);
    if (!(std::abs(seed) < 9e15) || seed != std::floor(seed)) {
      throw InputError(fmt::format("seed: {} is not a whole number of up to 15 digits", excerpt(word)));
    }
    listed_seeds_.push_back(static_cast<std::int64_t>(seed));
  }
  if (std::set(listed_seeds_.begin(), listed_seeds_.end()).size() != listed_seeds_.size()) {
    throw InputError("seed: a value would run twice; give each once");
  }
  hash_ = hash_of_text(fmt::format("{} {}", seeds(), joined(axes_.listed_seeds)), hash_);
  // A generated map differs with the seed, but the range of seeds is the same for every variant.
  const auto [least, most] = std::minmax_element(listed_seeds_.begin(), listed_seeds_.end());
  if (!listed_seeds_.empty()) {
    for (const auto extreme : {least, most}) scenario_of(static_cast<int>(extreme - listed_seeds_.begin()));
  } else if (seeds() > 1 && !request_.race) {
    scenario_of(seeds() - 1);
  }
}

ScenarioFile SweepPlan::unvaried_scenario(int source) const {
  try {
    return read_scenario(request_.sources[source], request_.settings, *maps_);
  } catch (const InputError&) {  // It is whole only with its varied keys.
    return read_scenario(request_.sources[source], settings_of(source * axes_.variants_per_scenario), *maps_);
  }
}

/// After the variants are hashed, since fingerprints have the paths as they were given.
void SweepPlan::shorten_paths() {
  std::vector<std::string> paths;
  for (int number = 0; number < std::ssize(request_.sources); ++number) {
    const ScenarioSource& source = request_.sources[number];
    add_map_copies(unvaried_scenario(number).as_written(), source.folder, *maps_, map_copies_[number]);
    paths.push_back(source.name);
    for (const MapCopy& copy : map_copies_[number]) paths.push_back(copy.file);
  }
  for (const PluginIdentity& plugin : request_.plugins.identities())
    paths.push_back(std::filesystem::absolute(plugin.file).string());
  short_paths_ = ShortPaths(paths);
  outline_.shorten_params(short_paths_);
}

SweepRequest SweepPlan::standalone_request() const {
  SweepRequest request = request_;
  for (int number = 0; ScenarioSource & source : request.sources) {
    source.name = short_paths_(source.name);
    source.folder.clear();
    source.document =
        std::make_shared<const Json>(with_map_copies(*source.document, map_copies_[number++], short_paths_));
  }
  for (std::vector<Setting>* settings : {&request.settings, &request.vary}) {
    for (Setting& setting : *settings) setting.value = short_paths_(setting.value);
  }
  for (Contender& contender : request.contenders) {
    for (Setting& setting : contender.settings) setting.value = short_paths_(setting.value);
  }
  return request;
}

void SweepPlan::resolve_scenarios() {
  for (int number = 0; number < std::ssize(request_.sources); ++number) {
    const ScenarioSource& source = request_.sources[number];
    const ScenarioFile file = unvaried_scenario(number);
    if (number == 0) outline_.header.name = file.scenario.name;
    hash_ = hash_of_text(scenario_identity(file.as_written()), hash_);
    outline_.header.add_scenario(
        short_paths_(scenario_names_[number]),
        with_map_copies(resolved_scenario(file.as_written()), map_copies_[number], short_paths_));
    if (!file.undrawn) continue;
    for (const auto& [key, content] : maps_->packed()) hash_ = hash_of_text(content, hash_);
    if (const auto cramped = cramped_maps(*file.undrawn, source.folder, *maps_); !cramped.empty())
      warnings_.push_back(fmt::format("passing over maps with no room for the units: {:.400}", joined(cramped)));
  }
  if (request_.sources.size() > 1) outline_.header.name = fmt::format("{} scenarios", request_.sources.size());
}

void SweepPlan::warn_of_overrides() {
  for (int number = 0; number < std::ssize(request_.sources); ++number) {
    const ScenarioSource& source = request_.sources[number];
    const std::vector<Setting> settings = settings_of(number * axes_.variants_per_scenario);
    if (settings.empty()) return;
    const ScenarioFile file = read_scenario(source, settings, *maps_);  // One setting may override another.
    for (const Setting& setting : settings) {
      const std::vector<std::string> entries = entries_overriding(*file.as_written().given, setting.key);
      if (entries.empty()) continue;
      warnings_.push_back(
          fmt::format("{}: {} is overridden in {:.80}, where it will not change; address {}.{} to reach it",
                      source.name, setting.key, joined(entries), entries.front(), setting.key));
    }
  }
}

void SweepPlan::choose_criteria() {
  const std::vector<std::string>& keys = outline_.keys;
  std::string& compared = outline_.header.compared;
  // Named alternatives compete; sizes and places do not.
  for (std::size_t key = 0; key < keys.size(); ++key) {
    const Literal& value = outline_.variants()[0][key];
    const bool named = value.is_string || value.text == "true" || value.text == "false";
    if (named && !names_a_place(keys[key]) && !compared.ends_with(".algorithm")) compared = keys[key];
  }
  if (!request_.contenders.empty()) compared = kContenderKey;
  Criteria criteria = request_.criteria;
  if (request_.race && criteria.keys.empty()) {
    if (!compared.empty()) criteria.keys = {compared};
    std::ranges::copy_if(keys, std::back_inserter(criteria.keys),
                         [&](const std::string& key) { return key != compared && !names_a_place(key); });
  }
  set_criteria(outline_, criteria);
}

namespace {

bool chooses_plugin(const Scenario& scenario, const PluginIdentity& plugin) {
  // A group with no order stands still, so only orders count.
  return std::ranges::any_of(scenario.orders, [&](const Order& order) {
    return std::ranges::any_of(plugin.keys, [&](const std::string& key) {
      const Tactics& tactics = order.tactics;
      return plugin.name == (key == "movement.model" ? tactics.movement.model : tactics.assignment.algorithm);
    });
  });
}

}  // namespace

std::vector<PluginIdentity> unused_plugins(const SweepPlan& plan) {
  std::vector<PluginIdentity> unused = plan.request().plugins.identities();
  for (int variant = 0; variant < plan.variants() && !unused.empty(); ++variant) {
    for (int seed = 0; seed < std::min(plan.seeds(), 100); ++seed) {
      try {
        const Scenario scenario = plan.scenario_of(variant * plan.seeds() + seed).scenario;
        std::erase_if(unused, [&](const PluginIdentity& plugin) { return chooses_plugin(scenario, plugin); });
        break;
      } catch (const InputError&) {
        continue;  // This seed's order cannot be drawn, which its run will report.
      }
    }
  }
  return unused;
}

}  // namespace muster
