#include "muster/lab/stats/strays.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <numbers>

#include "muster/lab/stats/statistics.hpp"

namespace muster {
namespace {

Spread spread_before(std::span<const PairedSample> samples) {
  std::vector<double> values;
  for (const PairedSample sample : samples) values.push_back(sample.before);
  return spread_of(std::move(values));
}

double one_sided_margin(double deviation, int count, double risk) {
  return student_critical(risk, count - 1) * deviation / std::sqrt(count);
}

/// The chance of at least `hits` in `tries`.
double binomial_tail(int hits, int tries, double chance) {
  using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  return boost::math::ibeta(static_cast<double>(hits), static_cast<double>(tries - hits + 1), chance, InDoubles());
}

}  // namespace

ChangeBounds bounds_of_typical_ratio(std::span<const PairedSample> samples, double risk) {
  constexpr double kClockTick = 1e-6;  // Keeps a time of zero out of the logarithm.
  std::vector<double> logs;
  for (const auto [before, after] : samples) logs.push_back(std::log((after + kClockTick) / (before + kClockTick)));
  const Spread plain = spread_of(logs);
  const TrimmedMean trimmed = trimmed_mean_of(std::move(logs));
  const double plain_margin = one_sided_margin(plain.deviation, plain.count, risk / 2);
  const double trimmed_margin = trimmed.margin(risk / 2);
  const double low = std::max(trimmed.mean - trimmed_margin, plain.mean - plain_margin);
  const double high = std::min(trimmed.mean + trimmed_margin, plain.mean + plain_margin);
  return {std::expm1(trimmed.mean), std::expm1(std::min(low, trimmed.mean)), std::expm1(std::max(high, trimmed.mean))};
}

double samples_needed(int count, double margin, double wanted, double risk) {
  constexpr double kCountless = 1e6;
  const double deviation = margin / one_sided_margin(1, count, risk);
  double needed = count;
  while (needed < kCountless && one_sided_margin(deviation, static_cast<int>(needed), risk) > wanted) {
    needed = std::ceil(needed * 1.1);
  }
  return needed < kCountless ? needed : INFINITY;
}

double robust_deviation(std::vector<double> values) {
  constexpr double kNormalScale = 1.4826;
  const double median = spread_of(values).median;
  for (double& value : values) value = std::abs(value - median);
  return kNormalScale * spread_of(std::move(values)).median;
}

double redraw_deviation(std::span<const PairedSample> samples) {
  const Spread before = spread_before(samples);
  return std::max({std::numbers::sqrt2 * before.deviation, std::abs(before.mean) / 20,
                   all_whole(samples) || before.mean == 0 ? 1.0 : 0.0});
}

int count_far_out(std::vector<double> chances, int fewest, double risk) {
  std::sort(chances.begin(), chances.end());
  const int tries = static_cast<int>(chances.size());
  // Every count is tried at the full risk, since noise that meets its bound at one distance is far below it at others.
  int most_telling = 0;
  for (int hits = fewest; hits <= tries && chances[hits - 1] < 1; ++hits) {
    const double tail = binomial_tail(hits, tries, chances[hits - 1]);
    if (tail > risk) continue;
    risk = tail;
    most_telling = hits;
  }
  return most_telling;
}

}  // namespace muster
