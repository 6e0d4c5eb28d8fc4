#pragma once

#include <span>

#include "muster/experiment/gate.hpp"

// How the gate judges one metric.
namespace muster {

/// One run on both sides.
struct RunPair {
  const RunRecord* baseline;
  const RunRecord* candidate;
};

/// A metric that both sides have.
struct GatedMetric {
  std::string name;
  int baseline_column = 0;
  int candidate_column = 0;
  Tolerance tolerance;
};

/// For a metric without noise: the means over the runs, against the tolerance.
GateCheck check_exact(std::span<const RunPair> pairs, const GatedMetric& metric);

/// For a time or memory: worse only if beyond the tolerance, and beyond chance at `risk`.
GateCheck check_measured(std::span<const RunPair> pairs, const GatedMetric& metric, bool interleaved, double risk);

}  // namespace muster
