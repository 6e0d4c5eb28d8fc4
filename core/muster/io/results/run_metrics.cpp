#include "muster/io/results/run_metrics.hpp"

#include "muster/metrics/metrics.hpp"

namespace muster {
namespace {

struct AppendMetric {
  RunRecord& record;

  void operator()(std::monostate /*undefined*/) const { record.numbers.push_back(NAN); }
  void operator()(double number) const { record.numbers.push_back(number); }
  void operator()(std::int64_t whole) const { record.numbers.push_back(static_cast<double>(whole)); }
  void operator()(bool flag) const { append_word({flag ? "true" : "false"}, flag ? 1 : 0); }
  void operator()(const std::string& text) const { append_word({text, true}, NAN); }

  void append_word(Literal word, double number) const {
    record.words[static_cast<int>(record.numbers.size())] = std::move(word);
    record.numbers.push_back(number);
  }
};

}  // namespace

void append_metrics(RunRecord& record, const std::vector<MetricValue>& values) {
  for (const MetricValue& value : values) std::visit(AppendMetric{record}, value);
}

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
