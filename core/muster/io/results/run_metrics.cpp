#include "muster/io/results/run_metrics.hpp"

#include "muster/metrics/metrics.hpp"

namespace muster {

const std::vector<Column>& run_metrics() {
  static const std::vector<Column> columns = [] {
    std::vector<Column> all;
    for (const Metric& metric : metric_table()) {
      const char* better = metric.better == Better::lower    ? "lower"
                           : metric.better == Better::higher ? "higher"
                                                             : "neither";
      all.push_back({std::string(metric.name), std::string(metric.unit), std::string(metric.help), better});
    }
    all.push_back({"run_ms", "ms", "Spawning and all ticks, without keeping metrics or tracing.", "lower"});
    all.push_back({"trace_ms", "ms", "Writing the trace; part of no other time.", "neither"});
    all.push_back({"peak_memory_mb", "MiB",
                   "Peak resident memory of the run's process: program, maps, simulation, metrics and trace.",
                   "lower"});
    return all;
  }();
  return columns;
}

}  // namespace muster
