// Terrain views, whole fields and searches. MUSTER_MAP names a map file to use in place of the generated one.
#include <benchmark/benchmark.h>

#include <cstdlib>
#include <fstream>

#include "muster/base/random.hpp"
#include "muster/io/maps/map_source.hpp"
#include "muster/navigation/flow_field.hpp"
#include "muster/navigation/path_finder.hpp"
#include "muster/world/map_generator.hpp"

namespace muster {
namespace {

constexpr double kRadius = 0.35;

Grid benchmark_map() {
  if (const char* file = std::getenv("MUSTER_MAP")) return read_map_file(file);
  GeneratorConfig config;
  config.kind = "scattered";
  config.feature_size = 24;
  return generate_map(config, 512, 512, 1);
}

struct Scene {
  Grid map = benchmark_map();
  TerrainView view{map, "land", kRadius};
  Cell goal = view.nearest_open({0.5 * map.width(), 0.5 * map.height()}).value_or(Cell{});

  /// The same nodes in every run, all connected to the goal.
  std::vector<Cell> starts() const {
    Random random(1);
    std::vector<Cell> nodes(64);
    for (Cell& node : nodes) {
      const Vec2 point = {random.uniform(0, map.width()), random.uniform(0, map.height())};
      node = view.nearest_open(point, view.region(goal)).value_or(goal);
    }
    return nodes;
  }
};

/// For navigation_peers.py: height, width, all weights and all costs, as raw doubles in MUSTER_COSTS/METHOD.
void export_costs(const Scene& scene, const std::string& method) {
  const char* folder = std::getenv("MUSTER_COSTS");
  if (folder == nullptr) return;
  const auto flow = build_field(method, scene.view, {&scene.goal, 1});
  std::vector<double> values = {1.0 * scene.map.height(), 1.0 * scene.map.width()};
  const std::vector<Cell> cells = scene.map.cells_under({0, 0, values[1], values[0]});
  for (const Cell cell : cells) values.push_back(scene.view.weight(cell));
  for (const Cell cell : cells) values.push_back(flow->cost(cell));
  std::ofstream(std::filesystem::path(folder) / method, std::ios::binary)
      .write(reinterpret_cast<const char*>(values.data()),
             static_cast<std::streamsize>(values.size() * sizeof(double)));
}

void field(benchmark::State& state, const char* method) {
  const Scene scene;
  std::int64_t expanded = 0;
  while (state.KeepRunning()) expanded = build_field(method, scene.view, {&scene.goal, 1})->cells_expanded();
  state.counters["cells_expanded"] = static_cast<double>(expanded);
  export_costs(scene, method);
}

void terrain_view(benchmark::State& state, double radius) {
  const Grid map = benchmark_map();
  while (state.KeepRunning()) benchmark::DoNotOptimize(TerrainView(map, "land", radius).region({}));
}

void astar(benchmark::State& state) {
  const Scene scene;
  const std::vector<Cell> starts = scene.starts();
  PathFinder finder;
  std::vector<Cell> path;
  while (state.KeepRunningBatch(static_cast<std::int64_t>(starts.size()))) {
    for (const Cell start : starts) benchmark::DoNotOptimize(finder.find(scene.view, start, scene.goal, path));
  }
  state.counters["cells_expanded"] = {static_cast<double>(finder.cells_expanded()), benchmark::Counter::kAvgIterations};
}

void line_of_sight(benchmark::State& state) {
  const Scene scene;
  const std::vector<Cell> starts = scene.starts();
  while (state.KeepRunningBatch(static_cast<std::int64_t>(starts.size()))) {
    for (const Cell start : starts) {
      benchmark::DoNotOptimize(scene.view.in_sight(centre_of(start), centre_of(scene.goal), kRadius));
    }
  }
}

BENCHMARK_CAPTURE(field, dijkstra, "dijkstra")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(field, bfs, "bfs")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(field, gradient8, "gradient8")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(field, gradient16, "gradient16")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(field, eikonal, "eikonal")->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(terrain_view, small_unit, kRadius)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(terrain_view, large_unit, 1.4)->Unit(benchmark::kMillisecond);
BENCHMARK(astar)->Unit(benchmark::kMillisecond);
BENCHMARK(line_of_sight);

}  // namespace
}  // namespace muster
