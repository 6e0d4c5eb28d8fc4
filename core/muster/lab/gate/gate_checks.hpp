#pragma once

#include <span>

#include "muster/lab/gate/gate.hpp"
#include "muster/lab/stats/summary.hpp"

// How the gate judges one metric.
namespace muster {

constexpr std::size_t kFewestGateSamples = 3;

/// A metric that both sides have.
struct GatedMetric {
  Column column;
  int baseline_column = 0;
  int candidate_column = 0;
  Tolerance tolerance;
  std::optional<int> whole_column = {};  ///< In the baseline: the most that a count such as `arrived` can be.
};

/// Whether chance could fail the check, which then needs a share of the risk.
bool takes_risk(std::span<const RunPair> pairs, const GatedMetric& metric);

/// For a repeatable metric: worse if its mean is beyond the tolerance and, if it is tested, beyond chance at `risk`;
/// or if it must hold in each run, and does not.
GateCheck check_exact(std::span<const RunPair> pairs, const GatedMetric& metric, double risk);

/// Makes a check that has not failed inconclusive, unless its samples rule out a regression of the share `large`.
/// `exact` says that seeds change nothing, so that the one sample is the whole truth.
void rule_out_large_change(std::span<const RunPair> pairs, const GatedMetric& metric, double large, bool exact,
                           GateCheck& check);
/// The same for a time, which may grow by `large` beyond its tolerance. Unless `firmly`, the estimate is enough.
void rule_out_large_delay(std::span<const RunPair> pairs, const GatedMetric& metric, bool interleaved, double large,
                          bool firmly, GateCheck& check);

/// For a time or memory: worse only if beyond the tolerance, and beyond chance at `risk`. `all_pairs`, which include
/// `pairs`, show how noisy the machine is.
GateCheck check_measured(std::span<const RunPair> pairs, std::span<const RunPair> all_pairs, const GatedMetric& metric,
                         bool interleaved, double risk);

}  // namespace muster
