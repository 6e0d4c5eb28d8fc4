#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <memory>

#include "command.hpp"
#include "console.hpp"
#include "muster/assignment/cost_matrix.hpp"
#include "muster/assignment/solve.hpp"
#include "muster/base/stopwatch.hpp"
#include "muster/io/maps/map_source.hpp"
#include "muster/io/tables/cost_table.hpp"
#include "muster/io/tables/point_table.hpp"
#include "muster/io/text/json_text.hpp"
#include "muster/simulation/registry.hpp"
#include "muster/squads/assigner.hpp"

namespace muster::cli {
namespace {

struct AssignFlags {
  std::string units;
  std::string slots;
  std::string matrix;
  std::string map;
  std::string cost;
  std::string plane;
  AssignmentConfig config = [] {
    AssignmentConfig fastest;
    fastest.algorithm = "hybrid";
    return fastest;
  }();
  double radius = 0.35;
  int threads = 1;
  int repeat = 1;
  bool header = false;
  bool no_header = false;
  bool id_column = false;
  bool no_id_column = false;
  bool unscaled = false;
  bool scalar = false;
  bool gap = false;
  bool duals = false;
  bool json = false;
  PluginOptions plugins;
};

struct AssignReport {
  Assignment assignment;
  double assignment_ms = 0;
  std::optional<double> optimum;
};

void check_assign_flags(const AssignFlags& flags) {
  if (!flags.matrix.empty()) {
    if (flags.units.empty() && flags.slots.empty() && flags.map.empty() && flags.cost.empty()) return;
    throw InputError("--matrix holds the costs themselves; leave out --units, --slots, --cost and --map");
  }
  if (flags.units.empty() || flags.slots.empty()) throw InputError("give both --units and --slots, or --matrix");
  if (!flags.plane.empty()) row_named(std::vector<Choice>{{"xy", ""}, {"xz", ""}}, flags.plane, "--plane");
  if (!flags.cost.empty()) row_named(cost_choices(), flags.cost, "--cost");
  if (flags.cost == "path" && flags.map.empty()) throw InputError("--cost path goes round walls; give them with --map");
}

/// Times `start(input)` and the solving; the copy of the input that it consumes is made beforehand.
template <class Input, class Start>
AssignReport time_assignment(const AssignFlags& flags, Input input, Start start) {
  AssignReport report;
  std::vector<double> times;
  const auto solve = [&](Input consumed, bool last) {
    const Stopwatch watch;
    auto solver = start(std::move(consumed));
    solver.advance();
    times.push_back(watch.elapsed_ms());
    report.assignment = solver.result();
    if (last && flags.gap) report.optimum = solver.optimum();
  };
  for (int run = 1; run < flags.repeat; ++run) solve(input, false);
  solve(std::move(input), true);
  std::sort(times.begin(), times.end());
  report.assignment_ms = (times[(times.size() - 1) / 2] + times[times.size() / 2]) / 2;
  return report;
}

std::optional<bool> said_by_flags(bool yes, bool no, std::string_view name) {
  if (yes && no) throw InputError(fmt::format("--{0} and --no-{0} contradict each other; keep one", name));
  return yes || no ? std::optional(yes) : std::nullopt;
}

CostMatrix read_cost_matrix(const AssignFlags& flags, const AssignmentConfig& config) {
  const CostTable table =
      read_cost_table(flags.matrix, {said_by_flags(flags.header, flags.no_header, "header"),
                                     said_by_flags(flags.id_column, flags.no_id_column, "id-column")});
  for (const std::string& warning : table.warnings) warn(warning);
  check_matrix_size(table.rows, table.columns, config);
  return {decltype(CostMatrix::values)::Map(table.costs.data(), table.rows, table.columns)};
}

AssignmentRequest read_points(const AssignFlags& flags) {
  PointTable units = read_point_table(flags.units);
  PointTable slots = read_point_table(flags.slots);
  MapNotes notes;
  lay_flat(units, slots, flags.plane, notes.warnings);
  const Grid map = flags.map.empty() ? Grid() : read_map_file(flags.map, {}, &notes);
  note(notes);
  AssignmentRequest request;
  request.slots = std::move(slots.points);
  if (flags.cost == "time" && units.speeds.size() != units.points.size()) {
    fmt::print(stderr, "warning: --units has no column headed \"speed\", so every unit has speed 1\n");
    units.speeds.assign(units.points.size(), 1);
  }
  request.positions = std::move(units.points);
  request.speeds = std::move(units.speeds);
  if (flags.map.empty()) return request;
  request.kinds.push_back({std::make_shared<TerrainView>(map, "land", flags.radius), {}});
  for (const std::vector<Vec2>* points : {&request.positions, &request.slots}) {
    for (const Vec2 point : *points) {
      const TerrainView& view = *request.kinds[0].view;
      if (point.x >= 0 && point.y >= 0 && point.x < view.width() && point.y < view.height()) continue;
      throw InputError(fmt::format("{}: ({}, {}) is off the map, which is {} by {} cells; give points in cells",
                                   points == &request.slots ? "--slots" : "--units", point.x, point.y, view.width(),
                                   view.height()));
    }
  }
  return request;
}

AssignReport assign_with(const AssignmentAlgorithm& algorithm, const AssignFlags& flags) {
  check_assign_flags(flags);
  AssignmentConfig config = flags.config;
  if (!flags.cost.empty()) config.cost = flags.cost;
  config.epsilon_scaling = !flags.unscaled;
  config.gap_limit = std::numeric_limits<int>::max();
  const Execution execution{flags.threads, !flags.scalar};
  const Executor started(execution);  // Finding out about the processor and its threads is no part of solving.
  if (!flags.matrix.empty()) {
    return time_assignment(flags, read_cost_matrix(flags, config), [&](CostMatrix matrix) {
      return AssignmentSolver(Costs(std::move(matrix)), config, algorithm, execution);
    });
  }
  return time_assignment(flags, read_points(flags), [&](AssignmentRequest request) {
    return Assigner(config, algorithm, execution, std::move(request));
  });
}

AssignReport assign_as_flagged(const AssignFlags& flags) {
  const Plugins plugins(flags.plugins);
  const auto& algorithms = plugins.registry()->algorithms.rows();
  plugins.begin_run(1);
  AssignReport report = assign_with(row_named(algorithms, flags.config.algorithm, "--algorithm"), flags);
  for (const std::string& warning : plugins.end_run().warnings) warn(warning);
  return report;
}

std::string number_or_null(std::optional<double> number) { return number ? fmt::format("{}", *number) : "null"; }

std::vector<std::pair<std::string_view, std::string>> assign_figures(const AssignReport& report, bool with_gap) {
  const Assignment& result = report.assignment;
  std::vector<std::pair<std::string_view, std::string>> figures = {
      {"assignment_cost", number_or_null(result.cost)},
      {"assignment_ms", number_or_null(report.assignment_ms)},
      {"unplaced", std::to_string(result.unplaced)},
      {"lower_bound", number_or_null(result.lower_bound)},
      {"epsilon", number_or_null(result.epsilon)},
      {"work_costs_evaluated", std::to_string(result.work.costs_evaluated)},
      {"work_bids", std::to_string(result.work.bids)},
      {"work_augmentations", std::to_string(result.work.augmentations)}};
  if (!with_gap) return figures;
  std::optional<double> gap;
  if (report.optimum == result.cost) {
    gap = 0;
  } else if (report.optimum && *report.optimum != 0) {
    gap = (result.cost - *report.optimum) / std::abs(*report.optimum);
  }
  figures.emplace_back("optimum", number_or_null(report.optimum));
  figures.emplace_back("assignment_gap", number_or_null(gap));
  return figures;
}

void print_assignment_json(const AssignReport& report, const AssignFlags& flags) {
  const Assignment& result = report.assignment;
  Json json = {{"assignment", Json::array()}};
  for (const int slot : result.slot_of) json["assignment"].push_back(slot == kUnassigned ? Json() : Json(slot));
  for (const auto& [name, value] : assign_figures(report, flags.gap)) json[std::string(name)] = Literal{value}.value();
  if (flags.duals) {
    json["unit_duals"] = result.unit_duals.empty() ? Json() : Json(result.unit_duals);
    json["slot_duals"] = result.unit_duals.empty() ? Json() : Json(result.slot_duals);
  }
  fmt::print("{}\n", flat_json(json));
}

void print_assignment_table(const AssignReport& report, const AssignFlags& flags) {
  const std::vector<int>& slot_of = report.assignment.slot_of;
  fmt::print("{:>8}{:>8}\n", "unit", "slot");
  for (std::size_t unit = 0; unit < slot_of.size(); ++unit) {
    fmt::print("{:>8}{:>8}\n", unit, slot_of[unit] == kUnassigned ? "none" : std::to_string(slot_of[unit]));
  }
  fmt::print("\n");
  for (const auto& [name, value] : assign_figures(report, flags.gap)) {
    if (value != "null") fmt::print("{:<22}{}\n", name, value);
  }
}

}  // namespace

Command assign_command() {
  auto flags = std::make_shared<AssignFlags>();
  AssignmentConfig& config = flags->config;
  return {.name = "assign",
          .summary = "Match units to slots once, from files of points or a cost matrix",
          .examples = {"muster assign --units units.csv --slots slots.csv --json",
                       "muster assign --matrix costs.csv --algorithm greedy --gap"},
          .options = {{"--units", &flags->units, "Units as x,y rows, perhaps with a column headed speed", "CSV"},
                      {"--slots", &flags->slots, "Slots as x,y rows", "CSV"},
                      {"--matrix", &flags->matrix, "Instead: a row a unit, a column a slot; inf forbids", "CSV"},
                      {"--header", &flags->header, "The matrix's first row names the slots"},
                      {"--no-header", &flags->no_header, "Its first row of numbers holds costs"},
                      {"--id-column", &flags->id_column, "Its first column names the units"},
                      {"--no-id-column", &flags->no_id_column, "All its columns hold costs"},
                      {"--plane", &flags->plane, "For points with a z: xy or xz", "AXES"},
                      {"--algorithm", &config.algorithm, "One of " + names_in(algorithm_choices()), "NAME"},
                      plugin_option(flags->plugins),
                      plugin_timeout_option(flags->plugins),
                      {"--cost", &flags->cost, "One of " + names_in(cost_choices()) + "; by default the first", "NAME"},
                      {"--map", &flags->map, "The map that the points lie on; needed by --cost path", "FILE"},
                      {"--radius", &flags->radius, "Of the units on that map", "CELLS", {0.01, 50}},
                      {"--epsilon", &config.epsilon, "The auction's last bid increment", "COST", {1e-12, 1e9}},
                      {"--tolerance", &config.tolerance, "Or its gap to the dual bound", "SHARE", {1e-12, 1}},
                      {"--no-epsilon-scaling", &flags->unscaled, "Hold the auction in one round"},
                      {"--ease-limit", &config.ease_limit, "Costlier slots add nothing to ease", "COST", {0, 1e18}},
                      {"--matrix-limit-mb", &config.matrix_limit_mb, "Largest cost matrix", "MB", {1, 1e6}},
                      {"--threads", &flags->threads, "For building costs", "N", {1, 256}},
                      {"--scalar", &flags->scalar, "Use no SIMD instructions"},
                      {"--repeat", &flags->repeat, "Solve N times and report the median time", "N", {1, 1e6}},
                      {"--gap", &flags->gap, "Also find the optimum, outside the time"},
                      {"--duals", &flags->duals, "Add the duals to the JSON"},
                      {"--json", &flags->json, "Print JSON"}},
          .run = [flags] {
            (flags->json || flags->duals ? print_assignment_json : print_assignment_table)(assign_as_flagged(*flags),
                                                                                           *flags);
            return Exit::done;
          }};
}

}  // namespace muster::cli
