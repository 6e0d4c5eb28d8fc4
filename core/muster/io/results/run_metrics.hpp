#pragma once

#include <vector>

#include "muster/io/results/results.hpp"

namespace muster {

/// The metrics of a result row: those of `metric_table()`, then `run_ms`, `trace_ms` and `peak_memory_mb`.
const std::vector<Column>& run_metrics();

}  // namespace muster
