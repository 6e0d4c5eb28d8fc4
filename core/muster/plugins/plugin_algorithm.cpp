#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "muster/assignment/solve.hpp"
#include "muster/plugins/plugin.hpp"

namespace muster {
namespace {

std::string part_of_points(const Costs::Points& points, int count) {
  std::vector<Vec2> positions(count, {NAN, NAN});
  for (std::size_t i = 0; i < points.x.size(); ++i) positions[i] = {points.x[i], points.y[i]};
  return part_of(positions.data(), positions.size());
}

/// Builds the matrix a few rows at a time, so that only the host holds it whole. Adds the time to `building_ms`.
void write_costs(const Link& link, const Costs& costs, bool simd, double& building_ms) {
  constexpr int kCostsInBlock = 1 << 14;
  const std::size_t columns = costs.columns();
  const int rows_in_block = 1 + kCostsInBlock / (costs.columns() + 1);
  std::vector<double> block(rows_in_block * columns);
  for (int first = 0; first < costs.rows(); first += rows_in_block) {
    const int rows = std::min(rows_in_block, costs.rows() - first);
    {
      const ScopedTimer timer(building_ms);
      for (int row = 0; row < rows; ++row) {
        double* place = block.data() + row * columns;
        const double* values = costs.row(first + row, place, simd);
        if (values != place) std::copy_n(values, columns, place);
      }
    }
    link.write({reinterpret_cast<const char*>(block.data()), rows * columns * sizeof(double)});
  }
}

/// The time of the answer includes building the costs.
PluginAnswer ask_for_slots(Plugin& plugin, const Costs& costs, const SolverContext& context) {
  const std::int64_t seed = plugin.seed();
  const Message request = {"assign", part_of(&seed), plugin.parameter_part(plugin.assign(), context.config.parameters),
                           part_of_points(costs.row_points(), costs.rows()),
                           part_of_points(costs.column_points(), costs.columns())};
  if (!plugin.assign().uses_extras) return plugin.call(request);
  double building_ms = 0;
  PluginAnswer answer = plugin.call(request, {sizeof(double) * costs.rows() * costs.columns(), [&](const Link& link) {
                                                write_costs(link, costs, context.executor.simd(), building_ms);
                                              }});
  answer.times.work_ms += building_ms;
  return answer;
}

/// The solver checks the rest, as for any algorithm.
std::vector<int> slots_in(const PluginAnswer& answer, const std::string& name) {
  std::vector<int> slot_of;
  for (const double slot : values_in<double>(answer.numbers)) {
    if (!(std::abs(slot) <= std::numeric_limits<int>::max()) || slot != std::floor(slot)) {
      throw std::runtime_error(
          fmt::format("the assignment algorithm \"{}\" gave unit {} slot {}; give a slot's number, or -1 for none",
                      name, slot_of.size(), std::isnan(slot) ? "NaN" : fmt::to_string(slot)));
    }
    slot_of.push_back(static_cast<int>(slot));
  }
  return slot_of;
}

std::vector<int> match_by_plugin(Plugin& plugin, const Costs& costs, const SolverContext& context) {
  // Asking twice shows whether it is repeatable. A slow one is asked twice only once in a process.
  constexpr double kSlowMs = 250;
  if (costs.rows() == 0 || costs.columns() == 0) return std::vector<int>(costs.rows(), kUnassigned);
  if (plugin.assign().uses_extras && !costs.has_matrix()) {
    check_matrix_size(costs.rows(), costs.columns(), context.config);
    context.work.costs_evaluated += std::int64_t{costs.rows()} * costs.columns();
  }
  Untimed untimed;
  PluginAnswer answer = ask_for_slots(plugin, costs, context);
  std::vector<int> slot_of = slots_in(answer, plugin.identity().name);
  const bool first_of_host = plugin.calls_of_host() == 1;
  if (first_of_host || (plugin.calls_of_run() == 1 && answer.times.work_ms < kSlowMs)) {
    const PluginAnswer again = ask_for_slots(plugin, costs, context);
    if (again.numbers != answer.numbers) plugin.note_unrepeatable();
    // A first call may import, compile or page in code, which is start-up.
    if (first_of_host) answer.times = again.times;
  }
  untimed.count(answer.times.work_ms);
  return slot_of;
}

}  // namespace

AssignmentAlgorithm algorithm_of(const std::shared_ptr<Plugin>& plugin) {
  return {.name = plugin->identity().name,
          .help = plugin->help(),
          .start = at_once([plugin](const Costs& costs, const SolverContext& context) {
            return match_by_plugin(*plugin, costs, context);
          }),
          .parameters = plugin->assign().parameters};
}

}  // namespace muster
