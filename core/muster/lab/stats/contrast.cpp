#include "muster/lab/stats/contrast.hpp"

#include <algorithm>
#include <vector>

#include "muster/lab/stats/statistics.hpp"

namespace muster {
namespace {

double seeds_to_show(const Spread& gap, double risk) {
  if (gap.deviation == 0) return std::floor(2 - std::log2(risk));
  // The critical values fall as the seeds rise, so the count is the least that suffices for its own.
  const auto suffice = [&](double seeds) {
    const int freedom = static_cast<int>(seeds) - 1;
    const double t = student_critical(risk / 2, freedom) + student_critical(0.2, freedom);
    return t * gap.deviation <= std::abs(gap.mean) * std::sqrt(seeds);
  };
  double too_few = gap.count;
  double enough = 1e9;
  while (enough > too_few * 1.01 + 1) {
    const double middle = std::ceil(std::sqrt(too_few * enough));
    (suffice(middle) ? enough : too_few) = middle;
  }
  return enough;
}

}  // namespace

Scale scale_for(std::span<const double> values) {
  const Spread spread = spread_of({values.begin(), values.end()});
  if (spread.min != 0) return {.ratios = !(spread.min < 0)};
  const bool whole = std::ranges::none_of(values, [](double value) { return value > std::floor(value); });
  return {.shift = whole ? 1 : spread.mean / 100};
}

Scale scale_for(std::span<const PairedSample> samples) {
  std::vector<double> values;
  for (const auto [before, after] : samples) values.insert(values.end(), {before, after});
  return scale_for(values);
}

double Confidence::critical(int count) const {
  return sequential ? sequential_critical(risk / comparisons, count)
                    : student_critical(risk / comparisons / 2, count - 1);
}

bool all_whole(std::span<const PairedSample> samples) {
  return std::ranges::all_of(samples, [](PairedSample sample) {
    return sample.before == std::floor(sample.before) && sample.after == std::floor(sample.after);
  });
}

Contrast contrast_of(std::span<const PairedSample> samples, Scale scale, Confidence confidence) {
  constexpr double kUnseenGap = 0.25;
  std::vector<double> gaps;
  gaps.reserve(samples.size());
  double level = 0;
  for (const auto [before, after] : samples) {
    gaps.push_back(scale.of(after) - scale.of(before));
    level += (std::abs(before) + std::abs(after)) / 2 / static_cast<double>(samples.size());
  }
  Spread gap = spread_of(std::move(gaps));
  Contrast contrast;
  contrast.pairs = gap.count;
  contrast.estimate = scale.back(gap.mean);
  contrast.identical = gap.min == 0 && gap.max == 0;
  if (gap.count < 2) return contrast;

  // Small counts often differ by one and the same amount, which does not show that they always will.
  if (!contrast.identical && all_whole(samples))
    gap.deviation = std::max(gap.deviation, std::sqrt(1.0 / 6) / (scale.ratios ? level + scale.shift : 1));
  const double error = gap.deviation / std::sqrt(gap.count);
  const double critical = confidence.critical(gap.count);
  const double wary = critical * std::hypot(error, kUnseenGap * (scale.ratios ? 1 : level) / gap.count);
  const auto as_share = [&](double change) { return scale.ratios ? std::expm1(change) : change / level; };
  contrast.least_change = as_share(gap.mean - wary);
  contrast.most_change = as_share(gap.mean + wary);

  // With no spread for t, the sign test decides.
  const double p_value = contrast.identical      ? 1
                         : confidence.sequential ? sequential_p_value(gap.mean / error, gap.count)
                         : error == 0            ? std::exp2(1 - gap.count)
                                                 : gap.p_value();
  contrast.p_value = std::min(1.0, p_value * confidence.comparisons);
  if (contrast.p_value < confidence.risk) {
    contrast.sign = gap.mean > 0 ? 1 : -1;
  } else if (!contrast.identical) {
    if (!confidence.sequential) contrast.seeds_needed = seeds_to_show(gap, confidence.risk / confidence.comparisons);
    if (error == 0) return contrast;
  }
  if (std::isinf(critical)) return contrast;
  contrast.low = scale.back(gap.mean - critical * error);
  contrast.high = scale.back(gap.mean + critical * error);
  return contrast;
}

}  // namespace muster
