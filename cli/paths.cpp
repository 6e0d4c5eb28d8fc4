#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <memory>

#include "command.hpp"
#include "console.hpp"
#include "muster/base/executor.hpp"
#include "muster/base/stopwatch.hpp"
#include "muster/io/maps/map_source.hpp"
#include "muster/io/maps/moving_ai.hpp"
#include "muster/io/text/json_text.hpp"
#include "muster/navigation/methods.hpp"
#include "muster/navigation/route_meter.hpp"

namespace muster::cli {
namespace {

/// Published lengths may have as few as two decimals.
constexpr double kPublishedTolerance = 0.006;
constexpr double kQueryRadius = 0.5;

struct PathsRequest {
  std::string map;
  std::string queries;
  std::string method = "dijkstra";
  std::string mobility = "land";
  int threads = 1;
  bool json = false;
};

struct PathsAnswer {
  std::vector<PathQuery> queries;
  std::vector<RouteLength> routes;
  std::vector<std::string> hints;  ///< Empty for a query that needs none.
  std::int64_t cells_expanded = 0;
  double navigation_ms = 0;
};

/// For each query without a route, names a mobility that has one.
std::vector<std::string> mobility_hints(const Grid& map, const PathsAnswer& answer) {
  std::vector<std::string> hints(answer.queries.size());
  if (std::ranges::all_of(answer.routes, [](const RouteLength& route) { return route.length.has_value(); }))
    return hints;
  for (const Choice& mobility : mobility_choices()) {
    const TerrainView view(map, mobility.name, kQueryRadius);
    if (view.aloft()) continue;
    for (std::size_t i = 0; i < hints.size(); ++i) {
      const PathQuery& query = answer.queries[i];
      const bool joined = view.open(query.start) && view.region(query.start) == view.region(query.goal);
      if (joined && !answer.routes[i].length && hints[i].empty())
        hints[i] = fmt::format("there is a route with --mobility {}", mobility.name);
    }
  }
  return hints;
}

PathsAnswer answer_queries(const PathsRequest& request) {
  row_named(navigation_choices(), request.method, "--method");
  row_named(mobility_choices(), request.mobility, "--mobility");
  MapNotes notes;
  const Grid map = read_map_file(request.map, {}, &notes);
  note(notes);
  PathsAnswer answer;
  answer.queries = read_path_queries(request.queries, map);
  answer.routes.resize(answer.queries.size());

  const Executor executor({.threads = request.threads});
  const Stopwatch watch;
  const TerrainView view(map, request.mobility, kQueryRadius);
  // Files list their short queries first, so each thread takes every n-th.
  executor.for_chunks(request.threads, 1, [&](std::size_t first, std::size_t /*end*/) {
    RouteMeter meter(view, request.method);
    for (std::size_t i = first; i < answer.queries.size(); i += request.threads) {
      answer.routes[i] = meter.measure(answer.queries[i].start, answer.queries[i].goal);
    }
  });
  answer.navigation_ms = watch.elapsed_ms();
  for (const RouteLength& route : answer.routes) answer.cells_expanded += route.cells_expanded;
  answer.hints = mobility_hints(map, answer);
  return answer;
}

void print_paths_json(const PathsAnswer& answer) {
  Json queries = Json::array();
  for (std::size_t i = 0; i < answer.queries.size(); ++i) {
    const RouteLength& route = answer.routes[i];
    Json& query = queries.emplace_back(Json{{"length", json_number(route.length.value_or(NAN))}});
    if (!route.length) query["reason"] = route.reason;
    if (!answer.hints[i].empty()) query["hint"] = answer.hints[i];
    query["expected"] = json_number(answer.queries[i].expected);
  }
  fmt::print("{}\n", pretty_json({{"queries", std::move(queries)},
                                  {"work_cells_expanded", answer.cells_expanded},
                                  {"navigation_ms", answer.navigation_ms}}));
}

void print_paths_summary(const PathsAnswer& answer) {
  int agreeing = 0;
  int impossible = 0;
  double total = 0;
  double published = 0;
  for (std::size_t i = 0; i < answer.queries.size(); ++i) {
    const PathQuery& query = answer.queries[i];
    const RouteLength& route = answer.routes[i];
    if (!route.length) {
      ++impossible;
      fmt::print("query {}, ({}, {}) to ({}, {}): {}{}\n", i + 1, query.start.x, query.start.y, query.goal.x,
                 query.goal.y, route.reason, answer.hints[i].empty() ? "" : "; " + answer.hints[i]);
      continue;
    }
    agreeing += static_cast<int>(std::abs(*route.length - query.expected) <= kPublishedTolerance);
    total += *route.length;
    published += query.expected;
  }
  const auto row = [](std::string_view name, const auto& value) { fmt::print("{:<26}{:>14}\n", name, value); };
  row("queries", answer.queries.size());
  row("of the published length", agreeing);
  row("of another length", answer.queries.size() - agreeing - impossible);
  row("impossible", impossible);
  if (published > 0) row("total length / published", fmt::format("{:.4f}", total / published));
  row("work_cells_expanded", answer.cells_expanded);
  row("navigation_ms", fmt::format("{:.1f}", answer.navigation_ms));
}

}  // namespace

Command paths_command() {
  auto request = std::make_shared<PathsRequest>();
  return {
      .name = "paths",
      .summary = "Answer Moving AI path queries and compare them with the published lengths",
      .examples = {"muster paths arena.map arena.map.scen",
                   "muster paths arena.map arena.map.scen --method astar --json"},
      .options = {{.name = "MAP", .target = &request->map, .help = "A map file", .required = true},
                  {.name = "SCEN", .target = &request->queries, .help = "A .scen file of queries", .required = true},
                  {"--method", &request->method, "One of " + names_in(navigation_choices()), "NAME"},
                  {"--mobility", &request->mobility, "One of " + names_in(mobility_choices()), "NAME"},
                  {"--threads", &request->threads, "Queries answered at once", "N", {1, 256}},
                  {"--json", &request->json, "Print every query's length as JSON"}},
      .run = [request] {
        const PathsAnswer answer = answer_queries(*request);
        (request->json ? print_paths_json : print_paths_summary)(answer);
        return Exit::done;
      }};
}

}  // namespace muster::cli
