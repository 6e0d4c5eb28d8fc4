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

Contrast contrast_of(std::span<const std::pair<double, double>> pairs, Scale scale, double comparisons) {
  std::vector<double> gaps;
  gaps.reserve(pairs.size());
  for (const auto& [value, reference] : pairs) gaps.push_back(scale.of(value) - scale.of(reference));
  const Spread gap = spread_of(std::move(gaps));
  Contrast contrast;
  contrast.pairs = gap.count;
  contrast.estimate = scale.back(gap.mean);
  contrast.identical = gap.min == 0 && gap.max == 0;
  if (gap.count < 2) return contrast;

  // Small counts can differ by one and the same gap by luck. With no spread for t, the sign test decides.
  const double p_value = contrast.identical ? 1 : gap.deviation == 0 ? std::exp2(1 - gap.count) : gap.p_value();
  contrast.p_value = std::min(1.0, p_value * comparisons);
  const double risk = kFamilyRisk / comparisons;
  if (p_value < risk) {
    contrast.sign = gap.mean > 0 ? 1 : -1;
  } else if (!contrast.identical) {
    contrast.seeds_needed = seeds_to_show(gap, risk);
    if (gap.deviation == 0) return contrast;
  }
  const double margin = student_critical(risk / 2, gap.count - 1) * gap.deviation / std::sqrt(gap.count);
  contrast.low = scale.back(gap.mean - margin);
  contrast.high = scale.back(gap.mean + margin);
  return contrast;
}

}  // namespace muster
