#include "muster/lab/score/score.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

#include "muster/base/error.hpp"
#include "muster/io/results/results.hpp"
#include "muster/io/text/report.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/text_scan.hpp"
#include "muster/lab/score/log_trace.hpp"
#include "muster/lab/sweep/host.hpp"
#include "muster/metrics/metrics.hpp"

namespace muster {
namespace {

namespace fs = std::filesystem;

/// Enough to tell one instance from another.
constexpr std::size_t kStartsKept = 16;

/// The number in the last "seed7", "seed-7" or "seed_007" of the file's name, or else of its folder's.
std::optional<std::int64_t> seed_in_path(const fs::path& path) {
  constexpr std::size_t kMostDigits = 15;
  for (const fs::path& part : {path.filename(), path.parent_path().filename()}) {
    const std::string name = in_lower_case(part.string());
    const std::size_t word = name.rfind("seed");
    const std::size_t first = word == std::string::npos ? word : name.find_first_not_of("-_= ", word + 4);
    if (first == std::string::npos) continue;
    const std::string digits = name.substr(first, name.find_first_not_of("0123456789", first) - first);
    if (!digits.empty() && digits.size() <= kMostDigits) return std::stoll(digits);
  }
  return {};
}

/// The file that a flag gives for this log, unless that is the one beside it, which has been read with the rest.
std::optional<fs::path> file_given(const std::vector<std::string>& files, std::size_t index, const fs::path& own) {
  std::error_code absent;
  if (files.empty()) return {};
  const fs::path path = files[files.size() == 1 ? 0 : index];
  return fs::equivalent(path, own, absent) ? std::nullopt : std::optional(path);
}

void check_on_map(const PositionLog& log, LogContext& context) {
  const Grid& map = context.scenario.map;
  const auto outside = static_cast<std::size_t>(
      std::ranges::count_if(log.rows, [&](const LogRow& row) { return !map.contains(cell_of(row.position)); }));
  if (map.width() == 0 || outside == 0) return;
  const std::string text = fmt::format(
      "{} of {} positions are off the map, which is {} by {} cells; they reach from ({:.4g}, {:.4g}) to ({:.4g}, "
      "{:.4g}). Check --map, --scale and --origin",
      outside, log.rows.size(), map.width(), map.height(), log.bounds.low.x, log.bounds.low.y, log.bounds.high.x,
      log.bounds.high.y);
  if (2 * outside > log.rows.size()) throw InputError(text);
  context.warnings.push_back(text);
}

/// Keeps a trace to about this many rows, which plots and the replay can hold.
int thinning_for(const PositionLog& log, const LogFrames& frames) {
  constexpr double kRowsTraced = 2e6;
  const double skipped = std::ceil(static_cast<double>(log.rows.size()) / kRowsTraced);
  return skipped <= 1 ? 1 : static_cast<int>(std::ceil(skipped * frames.timeline.usual_step()));
}

/// Leaves undefined what the log cannot show, and turns frames into ticks.
void keep_what_is_shown(std::vector<MetricValue>& values, const LogFrames& frames, unsigned evidence) {
  for (std::size_t column = 0; column < values.size(); ++column) {
    const Metric& metric = metric_table()[column];
    if ((metric.traits & evidence) == 0) values[column] = {};
    if (auto* frame = std::get_if<std::int64_t>(&values[column]); frame && metric.unit == "ticks")
      *frame = frames.ticks[*frame];
  }
}

class Scorer {
 public:
  Scorer(const ScoreRequest& request, fs::path traces, MapNotes& map_notes)
      : request_(request), traces_(std::move(traces)), map_notes_(map_notes) {
    results_.columns = run_metrics();
    results_.header.planned_runs = static_cast<int>(request.logs.size());
    results_.header.build = build_facts(request.version);
    results_.header.machine = machine_facts();
    mark_scored(results_.header);
  }

  void add_log(std::size_t index) {
    fs::path path = request_.logs[index];
    if (fs::is_directory(path) && fs::exists(path / "trajectory.csv")) path /= "trajectory.csv";
    LogContext context = finder_.beside(path);
    const fs::path own_folder = context.units.empty() ? "" : fs::absolute(path).parent_path();
    const auto own = [&](const char* name) { return own_folder.empty() ? own_folder : own_folder / name; };
    LogFormat format = request_.format;
    if (const auto map = file_given(request_.maps, index, own("map.csv"))) {
      if (!maps_.contains(*map)) maps_ = {{*map, read_map_file(*map, {}, &map_notes_)}};
      context.scenario.map = maps_.at(*map);
      if (const std::optional<MapFrame>& frame = map_notes_.frame)
        format.metres = {{frame->cell_size, -frame->cell_size}, frame->top_left};
    }
    format.map_width = context.scenario.map.width();
    PositionLog log = read_position_log(path, format);
    if (const auto slots = file_given(request_.slots, index, own("units.csv"))) adopt_slots(*slots, log, context);
    context.scenario.arrival_radius = request_.arrival_radius.value_or(context.scenario.arrival_radius);
    try {
      RunRecord record = blank_record(index, path, context);
      measure(log, context, record);
      results_.runs.push_back(std::move(record));
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", path.string(), error.what()));
    }
  }

  Results finish() {
    std::ranges::sort(results_.runs, {}, [](const RunRecord& run) { return std::pair(run.variant, run.seed); });
    for (int index = 0; RunRecord & run : results_.runs) run.index = index++;
    results_.header.fingerprint = fmt::format("{:016x}", hash_);
    return std::move(results_);
  }

 private:
  /// Slots from elsewhere replace those beside the log, whose units keep their sizes if the names are the same.
  static void adopt_slots(const fs::path& path, const PositionLog& log, LogContext& context) {
    std::map<std::string, ListedUnit> earlier;
    for (const ListedUnit& unit : context.units) earlier.emplace(unit.name, unit);
    context.units = read_unit_table(path, log.second_axis_is_z);
    if (context.units.empty()) throw InputError(path.string() + ": holds no slots; list them, or leave --slots out");
    bool same_slots = earlier.size() == context.units.size();
    for (std::size_t row = 0; row < context.units.size(); ++row) {
      ListedUnit& unit = context.units[row];
      if (unit.slot) unit.slot = log.placement.in_cells(*unit.slot);
      for (std::optional<double>* size : {&unit.radius, &unit.speed}) {
        if (*size) **size /= std::abs(log.placement.scale.x);
      }
      const auto known = earlier.find(unit.name);
      same_slots =
          same_slots && known != earlier.end() && known->second.slot == unit.slot && unit.name == std::to_string(row);
      if (known == earlier.end()) continue;
      if (unit.group.empty()) unit.group = known->second.group;
      if (unit.type.empty()) unit.type = known->second.type;
      if (!unit.radius) unit.radius = known->second.radius;
      if (!unit.speed) unit.speed = known->second.speed;
    }
    if (!same_slots) context.plans.clear();
  }

  RunRecord blank_record(std::size_t index, const fs::path& path, LogContext& context) {
    std::vector<std::string> keys;
    Params params;
    std::string values;
    for (const auto& [key, value] : context.params) {
      keys.push_back(key);
      params.push_back(value);
      values.append(value.text).append("-");
    }
    if (index == 0) {
      results_.keys = keys;
      results_.header.name = context.scenario.name.empty() ? path.stem().string() : context.scenario.name;
    }
    if (keys != results_.keys) throw InputError("its sweep varied other keys than the first log's; score them apart");
    const auto counted_seed = request_.first_seed.value_or(1) + static_cast<std::int64_t>(index);
    RunRecord record;
    record.variant = results_.add_variant(std::move(params));
    record.seed = request_.first_seed    ? counted_seed
                  : context.has_scenario ? context.scenario.seed
                                         : seed_in_path(path).value_or(counted_seed);
    if (!seeds_.emplace(record.variant, record.seed).second) {
      throw InputError(
          fmt::format("an earlier log has seed {} too; score them apart, or number them with --seed", record.seed));
    }
    record.id = fmt::format("{}-{}-s{}", record.variant + 1,
                            file_name_part(values.empty() ? results_.header.name : values), record.seed);
    context.scenario.seed = record.seed;
    hash_ += hash_of_map(context.scenario.map, static_cast<std::uint64_t>(record.seed));
    return record;
  }

  LogFrames frames_for(const PositionLog& log, LogContext& context) {
    const bool tells_dt = log.in_seconds || log.dt || !log.seconds_of_tick.empty();
    // Logs of seconds share one length of tick, so that their ticks can be compared.
    const std::optional<double> shared = context.has_scenario ? std::optional(context.scenario.dt) : first_dt_;
    LogFrames frames =
        frames_of(log, request_.dt || !log.in_seconds ? request_.dt : shared, context.scenario.dt, context.own_trace);
    if (!request_.dt && !tells_dt && !context.has_scenario)
      context.warnings.push_back(fmt::format("a tick was taken as {} s; if it is not, give --dt", frames.dt));
    if (first_dt_ && std::abs(frames.dt / *first_dt_ - 1) > 0.01 && context.params.empty())
      context.warnings.push_back(fmt::format("its ticks last {} s, and the first log's {} s", frames.dt, *first_dt_));
    if (frames.resampled_step > 0) {
      context.warnings.emplace_back("units were logged at different times, so their positions were interpolated");
    }
    if (first_dt_) return frames;
    first_dt_ = frames.dt;
    results_.header.scenarios.emplace_back(
        results_.header.name,
        flat_json(
            {{"name", results_.header.name}, {"dt", frames.dt}, {"arrival_radius", context.scenario.arrival_radius}}));
    return frames;
  }

  /// Positions at common times cut the corners of a trail.
  void restore_corners(const PositionLog& log, RunRecord& record) const {
    const std::vector<int> lengths = results_.columns_named({"total_distance", "travel_cost", "detour_ratio"});
    const double seen = record.number(lengths[0]);
    for (const int column : lengths)
      record.numbers[column] = seen > 0 ? record.number(column) / seen * log.distance : record.number(column);
  }

  void measure(PositionLog& log, LogContext& context, RunRecord& record) {
    check_on_map(log, context);
    const LogFrames frames = frames_for(log, context);
    LoggedUnits roster = roster_of(log, frames, context, request_.roster);
    if (!request_.roster.radius && !log.planned_paths && (context.units.empty() || !context.units.front().radius))
      context.warnings.push_back(
          fmt::format("the radius was taken as {}; if it is not, give --radius", UnitType().radius));
    unsigned evidence = kFromPositions;
    if (context.scenario.map.width() > 0) evidence |= kFromMap;
    if (roster.has_slots) evidence |= roster.slots_are_certain ? kFromSlots | kFromAssignment : kFromSlots;
    const int every = request_.trace_every.value_or(thinning_for(log, frames));
    const double speed_slack = roster.speeds_are_guessed && !log.planned_paths ? 3 : 1;
    LogReplay replay(log, frames, context, std::move(roster), request_.stay || log.planned_paths);
    const Executor executor;
    const auto observer = watch_positions(replay.scenario(), replay.state(), executor, frames.timeline, speed_slack);
    std::optional<LogTraceWriter> trace;
    if (every > 0 && LogTraceWriter::can_draw(log, replay)) {
      trace.emplace(log, frames, replay, traces_ / record.id, every);
      results_.header.trace_every = std::max(results_.header.trace_every, every);
    } else if (every > 0) {
      context.warnings.emplace_back(
          "it covers too many cells for its rows to be drawn, so it has no trace; check --scale");
    }
    while (!replay.finished()) {
      replay.step();
      observer->observe();
      if (trace) trace->observe();
    }
    if (trace) trace->finish();
    std::vector<MetricValue> values = observer->finish();
    keep_what_is_shown(values, frames, evidence);
    record.append(values);
    record.numbers.resize(results_.columns.size(), NAN);
    if (frames.resampled_step > 0) restore_corners(log, record);
    for (const LoggedUnit& unit : std::span(log.units).first(std::min(log.units.size(), kStartsKept)))
      record.starts.emplace_back(unit.name, unit.start);
    record.warnings = log.warnings;
    record.warnings.insert(record.warnings.end(), context.warnings.begin(), context.warnings.end());
    if (std::vector<Violation> first = observer->first_violations(); !first.empty()) {
      for (Violation& violation : first) violation.tick = frames.ticks[violation.tick];
      record.warnings.push_back(violations_in_words(first, [&](int unit) { return excerpt(log.units[unit].name); }));
    }
    if (replay.returns() > 0) {
      record.warnings.push_back(fmt::format("{} bridged by a straight line, where a unit left and came back",
                                            counted(replay.returns(), "gap")));
    }
  }

  const ScoreRequest& request_;
  fs::path traces_;
  MapNotes& map_notes_;
  ContextFinder finder_;
  std::map<fs::path, Grid> maps_;  ///< The latest only.
  std::set<std::pair<int, std::int64_t>> seeds_;
  std::optional<double> first_dt_;
  std::uint64_t hash_ = 0;
  Results results_;
};

}  // namespace

Results score_logs(const ScoreRequest& request, const fs::path& traces, MapNotes& map_notes) {
  for (const auto& [flag, files] : {std::pair("--map", &request.maps), {"--slots", &request.slots}}) {
    if (files->size() <= 1 || files->size() == request.logs.size()) continue;
    throw InputError(fmt::format("{} is given {} times for {}; give it once, or once for each", flag, files->size(),
                                 counted(request.logs.size(), "log")));
  }
  Scorer scorer(request, traces, map_notes);
  for (std::size_t index = 0; index < request.logs.size(); ++index) scorer.add_log(index);
  return scorer.finish();
}

}  // namespace muster
