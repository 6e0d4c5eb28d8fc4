#include "muster/lab/sweep/field.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <set>

#include "muster/base/error.hpp"
#include "muster/io/scenario/map_library.hpp"
#include "muster/io/scenario/scenario_file.hpp"
#include "muster/io/text/report.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/lab/gate/differences.hpp"
#include "muster/lab/score/log_starts.hpp"
#include "muster/lab/verdict/terms.hpp"
#include "muster/simulation/simulation.hpp"

namespace muster {
namespace {

/// The variant's value of a key, varied or not.
Literal value_in(const Results& results, int variant, const std::string& key) {
  const auto varied = std::ranges::find(results.keys, key);
  if (varied != results.keys.end()) return results.variants()[variant][varied - results.keys.begin()];
  if (results.header.scenarios.empty()) return {};
  const Json scenario = parse_json(results.header.scenarios.front().second, "scenario");
  const Json* value = find_path(scenario, key);
  return value != nullptr ? Literal::of(*value) : Literal();
}

class FieldJoiner {
 public:
  explicit FieldJoiner(const std::vector<RivalFolder>& entries)
      : entries_(entries), model_(*std::ranges::min_element(entries, {}, [](const RivalFolder& entry) {
          return is_scored(entry.results.header);
        })) {
    // Keys that all vary and none compares still part the cases.
    std::ranges::copy_if(model_.results.keys, std::back_inserter(case_keys_), [&](const std::string& key) {
      return std::ranges::all_of(entries, [&](const RivalFolder& entry) {
        return key != kContenderKey && contains(entry.results.keys, key) &&
               !contains(terms_of(entry.results).criteria.keys, key);
      });
    });
    for (const RunRecord& run : model_.results.runs) model_runs_.try_emplace(instance_of(model_.results, run), &run);
    for (const RivalFolder& entry : entries) {
      std::set<Instance> own;
      for (const RunRecord& run : entry.results.runs) own.insert(instance_of(entry.results, run));
      std::erase_if(model_runs_, [&](const auto& known) { return !own.contains(known.first); });
    }
    if (model_runs_.empty())
      throw InputError(
          "the folders have no seed in common; sweep the same seeds, or number the logs with `muster score --seed`");
  }

  Results join(const std::filesystem::path& traces, std::vector<std::string>& warnings) {
    Results field;
    field.header = model_.results.header;
    field.header.race.reset();
    field.header.shard = {};
    field.header.fingerprint.clear();
    field.keys = case_keys_;
    field.keys.emplace_back(kContenderKey);
    field.columns = run_metrics();
    for (const RivalFolder& entry : entries_) {
      for (const std::string& key : keys_that_differ(entry)) {
        if (!contains(field.keys, key)) field.keys.push_back(key);
      }
    }
    for (const RivalFolder& entry : entries_) add(entry, traces, field, warnings);
    std::ranges::sort(field.runs, {}, [](const RunRecord& run) { return std::pair(run.variant, run.seed); });
    for (int index = 0; RunRecord & run : field.runs) run.index = index++;
    field.header.planned_runs = static_cast<int>(field.runs.size());
    field.header.criteria.keys = {kContenderKey};
    field.header.compared = kContenderKey;
    return field;
  }

 private:
  using Instance = std::pair<std::string, std::int64_t>;

  Instance instance_of(const Results& results, const RunRecord& run) const {
    std::string label;
    for (const std::string& key : case_keys_) label.append(value_in(results, run.variant, key).json()).append("\n");
    return {label, run.seed};
  }

  /// Also checks that the entry's instances are the model's.
  std::vector<std::string> keys_that_differ(const RivalFolder& entry) {
    const Results& results = entry.results;
    std::vector<std::string> keys = results.keys;
    if (&entry == &model_) return keys;
    std::vector<RunPair> pairs;
    for (const RunRecord& run : results.runs) {
      const auto known = model_runs_.find(instance_of(results, run));
      if (known != model_runs_.end() && run.ok() && known->second->ok()) pairs.push_back({known->second, &run});
    }
    const auto refuse = [&](const std::string& cause) {
      throw InputError(fmt::format("{} is not of the same instances as {}: {}", entry.folder.string(),
                                   model_.folder.string(), cause));
    };
    if (is_scored(results.header)) {
      for (const RunPair pair : pairs) {
        if (const std::string cause = mismatch_of_log(results, pair); !cause.empty())
          refuse(fmt::format("on seed {}, {}", pair.candidate->seed, cause));
      }
      const auto differs = [&](const char* key) {
        return value_in(results, 0, key).value() != value_in(model_.results, 0, key).value();
      };
      if (differs("arrival_radius")) refuse("it has another arrival_radius; score it with the same --arrival-radius");
      if (differs("dt")) keys.emplace_back("dt");
      return keys;
    }
    for (const Difference& difference : differences_between(model_.results, results, pairs)) {
      if (difference.defines_task && difference.key != "dt")
        refuse(fmt::format("{} differs ({}); sweep both on one task", difference.key, difference.change));
      keys.push_back(difference.key);
    }
    return keys;
  }

  std::string mismatch_of_log(const Results& log, RunPair pair) {
    constexpr double kFirstStep = 0.25;
    const auto count_in = [](const Results& results, const RunRecord& run) {
      return run.number(results.column_named("units").value_or(0));
    };
    if (count_in(log, *pair.candidate) != count_in(model_.results, *pair.baseline)) {
      return fmt::format(
          "it has {} units and not {}, as a stale log would; export the instances and run the engine again",
          count_in(log, *pair.candidate), count_in(model_.results, *pair.baseline));
    }
    if (is_scored(model_.results.header))
      return mismatch_of_starts(pair.candidate->starts, pair.baseline->starts, kFirstStep);
    // A model on a grid starts from the same crowd, moved to its cells.
    const std::string cause = mismatch_of_starts(pair.candidate->starts, starts_of(*pair.baseline, "orca"), kFirstStep);
    return cause.empty() ||
                   mismatch_of_starts(pair.candidate->starts, starts_of(*pair.baseline, "tiles"), kFirstStep).empty()
               ? ""
               : cause;
  }

  /// Spawns the run's units again. Its methods, which may be plug-ins, have no bearing on where they stand.
  std::vector<NamedStart> starts_of(const RunRecord& run, const std::string& model) {
    auto [scenario, settings] = model_.results.recipe_of(run);
    const auto& [name, text] = model_.results.header.scenarios.at(scenario);
    const auto picks_method = [](const std::string& key) {
      return key.starts_with("assignment") || key.starts_with("movement");
    };
    Json document = parse_json(text, name);
    document.erase("assignment");
    document["movement"] = {{"model", model}};
    std::erase_if(settings, [&](const Setting& setting) { return picks_method(setting.key); });
    std::vector<NamedStart> starts;
    try {
      const Simulation simulation(
          read_scenario(scenario_from_text(compact_json(document), name), settings, maps_).scenario);
      for (const Vec2 start : simulation.state().units.position)
        starts.emplace_back(std::to_string(starts.size()), start);
    } catch (const InputError&) {
      if (model == "orca") throw;
      starts.emplace_back("", Vec2{NAN, NAN});
    }
    return starts;
  }

  std::string contender_of(const RivalFolder& entry, int variant) const {
    std::vector<std::string> keys = entry.results.keys;
    std::erase_if(keys, [&](const std::string& key) { return contains(case_keys_, key); });
    const auto name_in = [&](const RivalFolder& other, int of) { return contender_name(other.results, of, keys); };
    std::string own = name_in(entry, variant);
    bool alone = true;
    bool clashes = own.empty();
    for (const RivalFolder& other : entries_) {
      for (int rival = 0; rival < std::ssize(other.results.variants()); ++rival) {
        alone = alone && (&other != &entry || name_in(other, rival) == own);
        clashes = clashes || (&other != &entry && other.name.empty() && name_in(other, rival) == own);
      }
    }
    if (entry.name.empty() && !clashes) return own;
    const std::filesystem::path folder = std::filesystem::absolute(entry.folder / "").lexically_normal().parent_path();
    const std::string name = entry.name.empty() ? folder.filename().string() : entry.name;
    return alone ? name : fmt::format("{}: {}", name, own);
  }

  void add(const RivalFolder& entry, const std::filesystem::path& traces, Results& field,
           std::vector<std::string>& warnings) {
    Results renamed;
    renamed.columns = entry.results.columns;
    for (int variant = 0; variant < std::ssize(entry.results.variants()); ++variant) {
      const std::string name = contender_of(entry, variant);
      if (owners_.try_emplace(name, &entry).first->second != &entry)
        throw InputError(fmt::format("two contenders are called \"{}\"; name each folder, as in NAME=DIR", name));
      Params params;
      for (const std::string& key : field.keys)
        params.push_back(key == kContenderKey ? Literal{name, true} : value_in(entry.results, variant, key));
      renamed.add_variant(std::move(params));
    }
    std::size_t left_out = 0;
    for (const RunRecord& run : entry.results.runs) {
      if (!model_runs_.contains(instance_of(entry.results, run))) {
        ++left_out;
        continue;
      }
      field.adopt(run, renamed);
      RunRecord& own = field.runs.back();
      // A log does not know which map its seed drew.
      const RunRecord& simulated = *model_runs_.at(instance_of(entry.results, run));
      if (own.drawn.empty()) std::tie(own.drawn, own.map) = std::tie(simulated.drawn, simulated.map);
      own.id = fmt::format("{}-{}-s{}", own.variant + 1,
                           file_name_part(field.variants()[own.variant][case_keys_.size()].text), own.seed);
      copy_trace(entry.folder, run, traces / own.id);
    }
    if (left_out > 0)
      warnings.push_back(fmt::format("{} of {} are left out, since another folder lacks their seeds",
                                     counted(left_out, "run"), entry.folder.string()));
    const ResultHeader& header = entry.results.header;
    field.header.trace_every = std::max(field.header.trace_every, header.trace_every);
    if (is_scored(header) ||
        (header.machine == model_.results.header.machine && header.settings == model_.results.header.settings))
      return;
    warnings.push_back(fmt::format("{} was timed on another machine or with other settings; compare times with care",
                                   entry.folder.string()));
    mark_mixed(field.header.machine);
  }

  const std::vector<RivalFolder>& entries_;
  const RivalFolder& model_;  ///< The first that muster simulated, if any.
  std::vector<std::string> case_keys_;
  std::map<Instance, const RunRecord*> model_runs_;
  std::map<std::string, const RivalFolder*> owners_;
  MapLibrary maps_;
};

}  // namespace

Results join_field(const std::vector<RivalFolder>& entries, const std::filesystem::path& traces,
                   std::vector<std::string>& warnings) {
  return FieldJoiner(entries).join(traces, warnings);
}

}  // namespace muster
