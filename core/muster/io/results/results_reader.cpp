#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "muster/base/error.hpp"
#include "muster/io/results/results.hpp"
#include "muster/io/results/results_file.hpp"
#include "muster/io/scenario/scenario_source.hpp"
#include "muster/io/text/text_file.hpp"

namespace muster {
namespace {

constexpr std::size_t kMaxResultColumns = 1000;

/// A fault in a result file, whose name is not known where it is thrown.
struct BadResult : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The member, or null if it is absent. Keys that a later release adds are never asked for, and so do no harm.
const Json& member_of(const Json& object, const char* name, bool (Json::*has_type)() const noexcept,
                      bool required = false) {
  static const Json absent;
  const auto member = object.find(name);
  if (member == object.end() || member->is_null()) {
    if (required) throw BadResult(fmt::format("\"{}\" is missing", name));
    return absent;
  }
  if (!((*member).*has_type)()) throw BadResult(fmt::format("{}: {} has the wrong type", name, shown_json(*member)));
  return *member;
}

std::string text_of(const Json& object, const char* name, bool required = false) {
  const Json& text = member_of(object, name, &Json::is_string, required);
  return text.is_null() ? "" : text.get<std::string>();
}

int count_of(const Json& object, const char* name, int fallback) {
  const Json& count = member_of(object, name, &Json::is_number_unsigned);
  if (count.is_null()) return fallback;
  if (count.get<std::uint64_t>() > 10'000'000)
    throw BadResult(fmt::format("{}: {} is too large", name, shown_json(count)));
  return count.get<int>();
}

const Json::object_t& members_of(const Json& object, const char* name) {
  static const Json::object_t none;
  const Json& members = member_of(object, name, &Json::is_object);
  return members.is_null() ? none : members.get_ref<const Json::object_t&>();
}

std::vector<std::string> texts_of(const Json& object, const char* name) {
  std::vector<std::string> texts;
  for (const Json& text : member_of(object, name, &Json::is_array)) texts.push_back(Literal::of(text).text);
  return texts;
}

Facts facts_of(const Json& object, const char* name) {
  Facts facts;
  for (const auto& [key, value] : members_of(object, name)) facts.emplace_back(key, Literal::of(value));
  return facts;
}

/// `guess` saves a search, since rows list their metrics alike.
int column_for(Results& results, const std::string& name, std::size_t guess) {
  if (guess < results.columns.size() && results.columns[guess].name == name) return static_cast<int>(guess);
  if (const auto column = results.column_named(name)) return *column;
  if (results.columns.size() == kMaxResultColumns) throw BadResult(fmt::format("over {} metrics", kMaxResultColumns));
  const auto& own = run_metrics();
  const auto known = std::find_if(own.begin(), own.end(), [&](const Column& column) { return column.name == name; });
  results.columns.push_back(known != own.end() ? *known : Column{name});
  return static_cast<int>(results.columns.size()) - 1;
}

int variant_of(const Json& run, Results& results) {
  const Json::object_t& given = members_of(run, "params");
  if (results.variants().empty() && results.keys.empty()) {
    for (const auto& member : given) results.keys.push_back(member.first);
  }
  Params params;
  for (const std::string& key : results.keys) {
    if (const auto value = given.find(key); value != given.end()) params.push_back(Literal::of(value->second));
  }
  if (params.size() != results.keys.size() || params.size() != given.size()) {
    throw BadResult("params: its keys are not those of the other runs");
  }
  return results.add_variant(std::move(params));
}

void read_metrics(const Json& json, Results& results, RunRecord& run) {
  std::size_t place = 0;
  run.numbers.assign(results.columns.size(), NAN);
  for (const auto& [name, value] : members_of(json, "metrics")) {
    const int column = column_for(results, name, place++);
    run.numbers.resize(results.columns.size(), NAN);
    if (value.is_number()) {
      run.numbers[column] = value.get<double>();
    } else if (!value.is_null()) {
      run.words[column] = Literal::of(value);
    }
  }
  for (const auto& [name, times] : members_of(json, "repeats")) {
    for (const Json& time : times) {
      run.timings[column_for(results, name, 0)].push_back(time.is_number() ? time.get<double>() : NAN);
    }
  }
}

RunRecord read_run(const Json& json, Results& results) {
  RunRecord run;
  run.id = text_of(json, "run_id", true);
  run.index = count_of(json, "index", static_cast<int>(results.runs.size()));
  run.variant = variant_of(json, results);
  run.seed = member_of(json, "seed", &Json::is_number_integer, true).get<std::int64_t>();
  run.status = status_named(text_of(json, "status", true));
  run.error = text_of(json, "error");
  run.jobs_beside = count_of(json, "jobs_beside", 0);
  run.warnings = texts_of(json, "warnings");
  run.unmet = texts_of(json, "unmet");
  if (const Json& drawn = member_of(json, "drawn", &Json::is_object); !drawn.is_null()) run.set_drawn(drawn);
  for (const auto& [unit, start] : members_of(json, "starts")) {
    if (!start.is_array() || start.size() != 2 || !start[0].is_number() || !start[1].is_number())
      throw BadResult(fmt::format("starts: {} is no point", shown_json(start)));
    run.starts.emplace_back(unit, Vec2{start[0].get<double>(), start[1].get<double>()});
  }
  read_metrics(json, results, run);
  return run;
}

Criteria stored_criteria(const Json& json, const std::vector<std::string>& varied) {
  const Json& stored = member_of(json, "criteria", &Json::is_object);
  if (stored.is_null()) return {};
  try {
    Criteria criteria = criteria_in(stored);
    std::erase_if(criteria.keys, [&](const std::string& key) { return !contains(varied, key); });
    return criteria;
  } catch (const std::exception&) {
    throw BadResult(fmt::format("criteria: {} is damaged", shown_json(stored)));
  }
}

void read_header(const Json& json, Results& results) {
  ResultHeader& header = results.header;
  member_of(json, "format", &Json::is_number, true);
  header.name = text_of(json, "name");
  header.complete = member_of(json, "complete", &Json::is_boolean) != false;
  const Json& plan = member_of(json, "plan", &Json::is_object);
  header.fingerprint = text_of(plan, "fingerprint");
  header.planned_runs = count_of(plan, "runs", 0);
  header.shard = {count_of(plan, "shard", 1), count_of(plan, "shards", 1)};
  if (header.shard.number < 1 || header.shard.number > header.shard.count) throw BadResult("plan: no such shard");
  if (results.variants().empty()) results.keys = texts_of(json, "varied");
  header.compared = text_of(json, "compared");
  header.criteria = stored_criteria(json, results.keys);
  if (const Json& race = member_of(json, "race", &Json::is_object); !race.is_null()) {
    header.race = {count_of(race, "seeds", 0), text_of(race, "present"),
                   member_of(race, "present_competes", &Json::is_boolean) == true, count_of(race, "fresh_seeds", 0)};
  }
  header.trace_every = count_of(json, "trace_every", 0);
  header.settings = facts_of(json, "settings");
  header.build = facts_of(json, "build");
  header.plugins = facts_of(json, "plugins");
  header.plugin_modules = facts_of(json, "plugin_modules");
  header.machine = facts_of(json, "machine");
  for (const Json& metric : member_of(json, "metrics", &Json::is_array)) {
    const std::string name = text_of(metric, "name", true);
    const int column = column_for(results, name, 0);
    results.columns[column] = {name, text_of(metric, "unit"), text_of(metric, "help"), text_of(metric, "better")};
  }
  for (const auto& [name, scenario] : members_of(json, "scenarios")) header.add_scenario(name, scenario);
  const Json& only = member_of(json, "scenario", &Json::is_object);
  if (header.scenarios.empty() && !only.is_null()) header.add_scenario(header.name, only);
}

}  // namespace

Results parse_results(std::string_view text, std::string_view name) {
  Results results;
  std::string fault;  // Held back, since a newer format would explain it.
  const auto add_run = [&](const Json& run) {
    try {
      if (fault.empty()) results.runs.push_back(read_run(run, results));
    } catch (const BadResult& error) {
      fault = fmt::format("runs.{}: {}", results.runs.size(), error.what());
    }
  };
  const Json json = parse_json(text, name, {.max_values = 20'000'000, .streamed_list = "runs", .on_entry = add_run});
  refuse_newer_format(json, kResultFormat, name);
  try {
    if (!fault.empty()) throw BadResult(fault);
    member_of(json, "runs", &Json::is_array, true);
    read_header(json, results);
  } catch (const BadResult& error) {
    throw InputError(fmt::format("{}: {}; this is not a runs.json as muster writes it", name, error.what()));
  }
  return results;
}

Results read_results(const std::filesystem::path& path) {
  const bool is_folder = std::filesystem::is_directory(path);
  const std::filesystem::path file = is_folder ? path / "runs.json" : path;
  if (is_folder && !std::filesystem::exists(file)) {
    const bool begun = std::filesystem::exists(path / "journal.jsonl");
    throw InputError(fmt::format("{}: has no runs.json; {}", path.string(),
                                 begun ? "its sweep is unfinished, so repeat that command with --resume"
                                       : "name a folder that `muster run` or `muster sweep` wrote"));
  }
  return parse_results(read_text_file(file, 2047 * kMebibyte), file.string());
}

RunRecord parse_run(std::string_view line, Results& results) {
  try {
    return read_run(parse_json(line, "run"), results);
  } catch (const BadResult& error) {
    throw InputError(error.what());
  }
}

Results parse_journal(std::string_view text, std::string_view name) {
  const auto take_line = [&] {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    return line;
  };
  Results results;
  const Json header = parse_json(take_line(), name);
  refuse_newer_format(header, kResultFormat, name);
  try {
    read_header(header, results);
  } catch (const BadResult& error) {
    throw InputError(fmt::format("{}: line 1: {}", name, error.what()));
  }
  while (!text.empty()) {
    const std::string_view line = take_line();
    try {
      if (line.ends_with('}')) results.runs.push_back(parse_run(line, results));
    } catch (const InputError&) {
      continue;  // Cut short by a crash or a full disk; the run is simply done again.
    }
  }
  return results;
}

}  // namespace muster
