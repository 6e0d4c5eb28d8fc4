#include "muster/experiment/gate_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "muster/experiment/report.hpp"
#include "muster/experiment/statistics.hpp"

namespace muster {
namespace {

constexpr std::size_t kFewestSamples = 3;

struct Sums {
  double baseline = 0;
  double candidate = 0;
  int count = 0;

  void add(double before, double after) {
    if (std::isnan(before) || std::isnan(after)) return;
    baseline += before;
    candidate += after;
    ++count;
  }
};

GateCheck check_of_means(std::span<const RunPair> pairs, const GatedMetric& metric) {
  Sums sums;
  std::size_t lost = 0;
  for (const auto& [baseline, candidate] : pairs) {
    const double before = baseline->number(metric.baseline_column);
    const double after = candidate->number(metric.candidate_column);
    sums.add(before, after);
    if (!std::isnan(before) && std::isnan(after)) ++lost;
  }
  GateCheck check = {"", metric.name, sums.baseline / sums.count, sums.candidate / sums.count};
  check.change = check.candidate == check.baseline ? 0 : (check.candidate - check.baseline) / std::abs(check.baseline);
  check.tolerance = metric.tolerance;
  if (lost > 0) {
    check.verdict = Verdict::worse;
    check.detail = fmt::format("value missing in {}", counted(lost, "run"));
  }
  return check;
}

/// Runs that shared a round, or a seed, shared the state of the machine, so each such set is one sample.
std::map<std::int64_t, Sums> independent_samples(std::span<const RunPair> pairs, const GatedMetric& metric,
                                                 bool interleaved) {
  std::map<std::int64_t, Sums> by_seed;
  std::map<std::int64_t, Sums> by_repeat;
  for (const auto& [baseline, candidate] : pairs) {
    by_seed[baseline->seed].add(baseline->number(metric.baseline_column), candidate->number(metric.candidate_column));
    const auto before = baseline->timings.find(metric.baseline_column);
    const auto after = candidate->timings.find(metric.candidate_column);
    if (before == baseline->timings.end() || after == candidate->timings.end()) continue;
    for (int i = 0; i < std::min(std::ssize(before->second), std::ssize(after->second)); ++i) {
      by_repeat[i].add(before->second[i], after->second[i]);
    }
  }
  return interleaved || by_repeat.size() > by_seed.size() ? by_repeat : by_seed;
}

}  // namespace

GateCheck check_exact(std::span<const RunPair> pairs, const GatedMetric& metric) {
  GateCheck check = check_of_means(pairs, metric);
  if (check.verdict == Verdict::worse) return check;
  const Tolerance& tolerance = metric.tolerance;
  std::size_t changed = 0;
  std::size_t unequal = 0;
  for (const auto& [baseline, candidate] : pairs) {
    if (baseline->value(metric.baseline_column) == candidate->value(metric.candidate_column)) continue;
    ++changed;
    const double before = baseline->number(metric.baseline_column);
    if (!(std::abs(candidate->number(metric.candidate_column) - before) <= tolerance.allowance(before))) ++unequal;
  }
  const double harm = tolerance.harm(check.candidate - check.baseline);
  const double allowance = tolerance.allowance(check.baseline);
  if (tolerance.direction == Direction::equal && unequal > 0) {
    check.verdict = Verdict::worse;
    check.detail = fmt::format("differs in {}", counted(unequal, "run"));
  } else if (changed > 0) {
    check.verdict = harm > allowance ? Verdict::worse : -harm > allowance ? Verdict::better : Verdict::tolerated;
  }
  return check;
}

GateCheck check_measured(std::span<const RunPair> pairs, const GatedMetric& metric, bool interleaved, double risk) {
  constexpr double kClockTick = 1e-6;  // Keeps a time of zero out of the logarithm.
  GateCheck check = check_of_means(pairs, metric);
  if (check.verdict == Verdict::worse || (check.baseline == 0 && check.candidate == 0)) return check;
  std::vector<double> log_ratios;
  for (const auto& [sample, sums] : independent_samples(pairs, metric, interleaved)) {
    if (sums.count > 0) log_ratios.push_back(std::log((sums.candidate + kClockTick) / (sums.baseline + kClockTick)));
  }
  if (log_ratios.size() < kFewestSamples) {
    check.verdict = Verdict::untested;
    return check;
  }
  const TrimmedMean shift = trimmed_mean_of(std::move(log_ratios));
  const double margin = shift.margin(risk);
  check.change = std::expm1(shift.mean);
  check.margin = std::exp(shift.mean) * -std::expm1(-margin);
  const double harm = metric.tolerance.harm(check.change * check.baseline);
  if (!(std::abs(shift.mean) > margin)) {
    check.verdict = Verdict::within_noise;
  } else if (std::abs(harm) <= metric.tolerance.allowance(check.baseline)) {
    check.verdict = Verdict::tolerated;
  } else {
    check.verdict = harm > 0 ? Verdict::worse : Verdict::better;
  }
  return check;
}

}  // namespace muster
