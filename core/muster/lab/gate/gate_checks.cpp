#include "muster/lab/gate/gate_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "muster/io/text/report.hpp"
#include "muster/lab/stats/statistics.hpp"
#include "muster/lab/stats/strays.hpp"

namespace muster {
namespace {

/// That a regression which is just large passes. One of twice that size next to never does.
constexpr double kRiskOfMissing = 0.05;

struct PairedSums {
  PairedSample total;
  int count = 0;

  void add(PairedSample sample) {
    if (std::isnan(sample.before) || std::isnan(sample.after)) return;
    total.before += sample.before;
    total.after += sample.after;
    ++count;
  }
  PairedSample mean() const { return {total.before / count, total.after / count}; }
};

PairedSample values_in(const RunPair& pair, const GatedMetric& metric) {
  return {pair.baseline->number(metric.baseline_column), pair.candidate->number(metric.candidate_column)};
}

bool differs_in(const RunPair& pair, const GatedMetric& metric) {
  return pair.baseline->value(metric.baseline_column) != pair.candidate->value(metric.candidate_column);
}

/// Each repeat's values, if both sides have them.
std::vector<PairedSample> repeats_in(const RunPair& pair, const GatedMetric& metric) {
  const auto before = pair.baseline->timings.find(metric.baseline_column);
  const auto after = pair.candidate->timings.find(metric.candidate_column);
  std::vector<PairedSample> repeats;
  if (before == pair.baseline->timings.end() || after == pair.candidate->timings.end()) return repeats;
  for (std::size_t i = 0; i < std::min(before->second.size(), after->second.size()); ++i) {
    repeats.push_back({before->second[i], after->second[i]});
  }
  return repeats;
}

/// Runs that shared a round, or a seed, shared the state of the machine, so the mean of each such set is one sample.
std::vector<PairedSample> independent_samples(std::span<const RunPair> pairs, const GatedMetric& metric,
                                              bool interleaved) {
  std::map<std::int64_t, PairedSums> by_seed;
  std::map<std::int64_t, PairedSums> by_repeat;
  for (const RunPair& pair : pairs) {
    by_seed[pair.baseline->seed].add(values_in(pair, metric));
    std::int64_t repeat = 0;
    for (const PairedSample sample : repeats_in(pair, metric)) by_repeat[repeat++].add(sample);
  }
  std::vector<PairedSample> samples;
  for (const auto& [key, sums] : interleaved || by_repeat.size() > by_seed.size() ? by_repeat : by_seed) {
    if (sums.count > 0) samples.push_back(sums.mean());
  }
  return samples;
}

double excess_of(PairedSample sample, const Tolerance& tolerance) {
  return tolerance.harm(sample.after - sample.before) - tolerance.allowance(sample.before);
}

/// The means, and the run that is farthest beyond the tolerance. A value that has become undefined is the worst.
GateCheck check_of_means(std::span<const RunPair> pairs, const GatedMetric& metric) {
  GateCheck check = {.variant = "", .metric = metric.column.name, .tolerance = metric.tolerance};
  PairedSums sums;
  std::size_t lost = 0;
  double worst = -HUGE_VAL;
  for (const RunPair& pair : pairs) {
    const PairedSample sample = values_in(pair, metric);
    sums.add(sample);
    const bool missing = !std::isnan(sample.before) && std::isnan(sample.after);
    if (missing) ++lost;
    const bool other_word =
        std::isnan(sample.before) && differs_in(pair, metric) && pair.baseline->words.contains(metric.baseline_column);
    const double excess = missing || other_word ? HUGE_VAL : excess_of(sample, metric.tolerance);
    if (!(excess > worst)) continue;
    worst = excess;
    check.worst_run = pair.candidate->id;
  }
  check.baseline = sums.mean().before;
  check.candidate = sums.mean().after;
  check.change = check.candidate == check.baseline ? 0 : (check.candidate - check.baseline) / std::abs(check.baseline);
  if (lost > 0) {
    check.verdict = Verdict::worse;
    check.detail = fmt::format("value missing in {}", counted(lost, "run"));
  }
  return check;
}

/// Fails `check` if any one run is worse than its own baseline by more than a redraw of the crowd explains.
void check_each_run(std::span<const RunPair> pairs, const GatedMetric& metric, GateCheck& check) {
  constexpr double kDeviationsOfSlack = 8;
  const auto fault_in = [&](const RunPair& pair) {
    const double value = pair.baseline->number(metric.baseline_column);
    return metric.whole_column ? pair.baseline->number(*metric.whole_column) - value : value;
  };
  std::vector<double> faults;
  for (const RunPair& pair : pairs) faults.push_back(fault_in(pair));
  const double slack = kDeviationsOfSlack * std::fmax(spread_of(std::move(faults)).deviation, 0);
  std::size_t broken = 0;
  double worst = 0;
  for (const RunPair& pair : pairs) {
    const PairedSample sample = values_in(pair, metric);
    // A run that lost no unit must lose none, whatever the other seeds do.
    const bool flawless = metric.column.unit == "units" && fault_in(pair) == 0;
    const double excess = excess_of(sample, metric.tolerance) - (flawless ? 0 : slack);
    if (excess > 0) ++broken;
    if (!(excess > worst)) continue;
    worst = excess;
    check.worst_run = pair.candidate->id;
    check.detail = fmt::format("{} to {} in run {}", rounded(sample.before), rounded(sample.after), check.worst_run);
  }
  if (broken > 0) check.verdict = Verdict::worse;
  if (broken > 1) check.detail += fmt::format(", and {} more", broken - 1);
}

/// For each sample, a bound on the chance that a redraw goes as far beyond the tolerance (Cantelli's inequality).
std::vector<double> chances_of_redraws(std::span<const PairedSample> samples, const GatedMetric& metric) {
  // Orders of different sizes lie far apart, but a redraw moves the time or the distance of one by about this share.
  constexpr double kRedraw = 0.1;
  const Tolerance& tolerance = metric.tolerance;
  const double between_seeds = redraw_deviation(samples);
  std::vector<double> chances;
  for (const PairedSample sample : samples) {
    const double deviation = metric.column.has(kDecisive) && sample.before > 0
                                 ? std::min(between_seeds, kRedraw * sample.before)
                                 : between_seeds;
    const double distance = std::max(excess_of(sample, tolerance), 0.0) / deviation;
    chances.push_back(1 / (1 + distance * distance));
  }
  return chances;
}

/// The same for a delay by the machine (Markov's inequality, if delays add a tenth to all times). On a busier machine
/// the baseline has strays too, and the chance is the share of `all_pairs` that lie as far the other way.
std::vector<double> chances_of_strays(std::span<const PairedSample> samples, std::span<const RunPair> all_pairs,
                                      const GatedMetric& metric, const Tolerance& tolerance) {
  constexpr double kUsualDelay = 0.1;
  const auto delay_in = [&](PairedSample sample) { return std::fmax(excess_of(sample, tolerance) / sample.before, 0); };
  std::vector<double> reversed;
  for (const RunPair& pair : all_pairs) {
    const PairedSample sample = values_in(pair, metric);
    reversed.push_back(delay_in({sample.after, sample.before}));
  }
  std::sort(reversed.begin(), reversed.end());
  std::vector<double> chances;
  for (const PairedSample sample : samples) {
    const double delay = delay_in(sample);
    const auto as_far = reversed.end() - std::lower_bound(reversed.begin(), reversed.end(), delay);
    const double seen = static_cast<double>(as_far) / static_cast<double>(reversed.size());
    chances.push_back(delay > kUsualDelay ? std::max(kUsualDelay / delay, seen) : 1);
  }
  return chances;
}

/// Fails `check` if its mean is beyond the tolerance because of some samples that chance does not explain.
void check_far_out(std::vector<double> chances, int fewest, double risk, GateCheck& check) {
  if (check.verdict == Verdict::worse || excess_of({check.baseline, check.candidate}, check.tolerance) <= 0) return;
  const std::size_t samples = chances.size();
  const int far_out = count_far_out(std::move(chances), fewest, risk);
  if (far_out == 0) return;
  check.verdict = Verdict::worse;
  check.change = (check.candidate - check.baseline) / std::abs(check.baseline);
  check.margin = NAN;
  check.detail = fmt::format("far worse in {} of {} samples", far_out, samples);
}

/// The deviation of single timings, in the metric's unit, once the change that they share is taken out.
double timer_noise(std::span<const RunPair> pairs, const GatedMetric& metric, double level) {
  std::vector<double> logs;
  for (const RunPair& pair : pairs) {
    std::vector<PairedSample> timings = repeats_in(pair, metric);
    if (timings.empty()) timings.push_back(values_in(pair, metric));
    for (const auto [before, after] : timings) logs.push_back(std::log(after / before));
  }
  return level * robust_deviation(std::move(logs));
}

Verdict verdict_by_size(double harm, double allowance) {
  return harm > allowance ? Verdict::worse : -harm > allowance ? Verdict::better : Verdict::tolerated;
}

void test_over_seeds(std::span<const RunPair> pairs, const GatedMetric& metric, double risk, GateCheck& check) {
  const std::vector<PairedSample> samples = independent_samples(pairs, metric, false);
  if (samples.size() < kFewestGateSamples) return;
  const Scale scale = scale_for(samples);
  // One end of this interval is tested, and the samples that lie far out get the other half of the risk.
  const bool two_sided = metric.tolerance.direction == Direction::both;
  const Contrast contrast = contrast_of(samples, scale, {.risk = two_sided ? risk / 2 : risk});
  const bool rose = check.candidate > check.baseline;
  const bool beyond_chance = contrast.sign == (rose ? 1 : -1);
  const double margin = (rose ? contrast.estimate - contrast.low : contrast.high - contrast.estimate) *
                        (scale.ratios ? check.baseline + scale.shift : 1);
  const double allowance = metric.tolerance.allowance(check.baseline);
  if (check.baseline != 0) check.margin = margin / std::abs(check.baseline);
  if (margin > allowance && metric.tolerance.relative > 0 && check.baseline != 0) {
    check.seeds_needed = samples_needed(static_cast<int>(samples.size()), margin, allowance, risk / 2);
  }
  if (check.verdict != Verdict::tolerated && !beyond_chance) check.verdict = Verdict::within_noise;
  check_far_out(chances_of_redraws(samples, metric), 1, risk / 2, check);
}

}  // namespace

bool takes_risk(std::span<const RunPair> pairs, const GatedMetric& metric) {
  return (metric.column.measured() || metric.tolerance.tested) &&
         std::any_of(pairs.begin(), pairs.end(), [&](const RunPair& pair) { return differs_in(pair, metric); });
}

GateCheck check_exact(std::span<const RunPair> pairs, const GatedMetric& metric, double risk) {
  GateCheck check = check_of_means(pairs, metric);
  if (check.verdict == Verdict::worse) return check;
  const Tolerance& tolerance = metric.tolerance;
  std::size_t changed = 0;
  std::size_t unequal = 0;
  for (const RunPair& pair : pairs) {
    if (!differs_in(pair, metric)) continue;
    ++changed;
    if (!(excess_of(values_in(pair, metric), tolerance) <= 0)) ++unequal;
  }
  if (changed == 0) return check;
  if (tolerance.direction == Direction::equal && unequal > 0) {
    check.verdict = Verdict::worse;
    check.detail = fmt::format("differs in {}", counted(unequal, "run"));
    return check;
  }
  check.verdict =
      verdict_by_size(tolerance.harm(check.candidate - check.baseline), tolerance.allowance(check.baseline));
  if (tolerance.tested) test_over_seeds(pairs, metric, risk, check);
  if (tolerance.each_run) check_each_run(pairs, metric, check);
  return check;
}

void rule_out_large_change(std::span<const RunPair> pairs, const GatedMetric& metric, double large, bool exact,
                           GateCheck& check) {
  const Tolerance& tolerance = metric.tolerance;
  if (check.verdict == Verdict::worse || check.verdict == Verdict::same || !tolerance.tested || exact) return;
  const std::vector<PairedSample> samples = independent_samples(pairs, metric, false);
  if (samples.empty()) return;
  const Contrast contrast = contrast_of(samples, scale_for(samples), {.risk = 2 * kRiskOfMissing});
  const double harm = std::max(tolerance.harm(contrast.least_change), tolerance.harm(contrast.most_change));
  if (harm <= std::max(large, tolerance.allowance(check.baseline) / std::abs(check.baseline))) return;
  check.verdict = Verdict::inconclusive;
  check.detail = harm < 10 ? fmt::format("may be {} worse", percent(harm)) : "too few seeds to tell";
}

void rule_out_large_delay(std::span<const RunPair> pairs, const GatedMetric& metric, bool interleaved, double large,
                          bool firmly, GateCheck& check) {
  const std::vector<PairedSample> samples = independent_samples(pairs, metric, interleaved);
  if (check.verdict == Verdict::worse || samples.empty() || !(check.baseline > 0)) return;
  double change = check.change;
  if (firmly && samples.size() >= kFewestGateSamples)
    change = bounds_of_typical_ratio(samples, 2 * kRiskOfMissing).high;
  const double limit = (1 + check.tolerance.allowance(check.baseline) / check.baseline) * (1 + large) - 1;
  if (check.tolerance.harm(change) <= limit) return;
  check.verdict = Verdict::inconclusive;
  check.detail = change < 10 ? fmt::format("may be {} slower", percent(change)) : "too few samples to tell";
}

GateCheck check_measured(std::span<const RunPair> pairs, std::span<const RunPair> all_pairs, const GatedMetric& metric,
                         bool interleaved, double risk) {
  constexpr double kFinestTimeMs = 0.005;  // A few page faults.
  GateCheck check = check_of_means(pairs, metric);
  if (check.verdict == Verdict::worse || (check.baseline == 0 && check.candidate == 0)) return check;
  const std::vector<PairedSample> samples = independent_samples(pairs, metric, interleaved);
  if (samples.size() < kFewestGateSamples) {
    check.verdict = Verdict::untested;
    return check;
  }
  Tolerance& tolerance = check.tolerance;
  if (tolerance.noise_deviations > 0) {
    const double noise = tolerance.noise_deviations * timer_noise(pairs, metric, check.baseline);
    tolerance.absolute = std::min(tolerance.absolute, std::fmax(noise, kFinestTimeMs));
  }
  const ChangeBounds bounds = bounds_of_typical_ratio(samples, risk * 2 / 3);
  check.change = bounds.estimate;
  check.margin = bounds.estimate >= 0 ? bounds.estimate - bounds.low : bounds.high - bounds.estimate;
  check.verdict = bounds.low > 0 || bounds.high < 0 ? verdict_by_size(tolerance.harm(check.change * check.baseline),
                                                                      tolerance.allowance(check.baseline))
                                                    : Verdict::within_noise;
  check_far_out(metric.column.is_time() ? chances_of_strays(samples, all_pairs, metric, tolerance)
                                        : chances_of_redraws(samples, metric),
                2, risk / 3, check);
  return check;
}

}  // namespace muster
