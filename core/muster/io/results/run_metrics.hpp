#pragma once

#include <vector>

#include "muster/io/results/results.hpp"
#include "muster/simulation/registry.hpp"

namespace muster {

/// The metrics of a result row: those of `metric_table()`, then `run_ms`, `trace_ms` and `peak_memory_mb`.
const std::vector<Column>& run_metrics();

/// Fills the next columns of `record`.
void append_metrics(RunRecord& record, const std::vector<MetricValue>& values);

}  // namespace muster
