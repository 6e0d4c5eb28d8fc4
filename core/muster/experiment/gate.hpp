#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "muster/experiment/gate_rules.hpp"

namespace muster {

struct GateOptions {
  std::vector<GateRule> rules;  ///< Laid over the defaults.
  bool interleaved = false;     ///< Whether the n-th repeats of both sides were timed next to each other.
  bool times = true;
  bool across_machines = false;
  double risk = 0.01;  ///< Of calling any measured metric worse by chance alone.
};

enum class Verdict : std::uint8_t { same, tolerated, within_noise, better, worse, untested };

/// One metric of one variant, as means over its seeds.
struct GateCheck {
  std::string variant;
  std::string metric;
  double baseline = NAN;
  double candidate = NAN;
  double change = NAN;  ///< As a share of the baseline.
  double margin = NAN;  ///< Of `change`, for a measured metric.
  Tolerance tolerance = {};
  Verdict verdict = Verdict::same;
  std::string detail = {};
};

struct GateOutcome {
  int compared_runs = 0;
  std::vector<std::string> problems;  ///< Missing runs and metrics, failed runs, nothing to compare.
  std::vector<GateCheck> checks;
  std::vector<std::string> notes;

  std::size_t count(Verdict verdict) const;
  bool passed() const { return problems.empty() && count(Verdict::worse) == 0; }
};

/// Matches runs by their varied values and seed. Throws InputError for a rule that names no metric.
GateOutcome gate(const Results& baseline, const Results& candidate, const GateOptions& options);

}  // namespace muster
