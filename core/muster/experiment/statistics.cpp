#include "muster/experiment/statistics.hpp"

#include <algorithm>
#include <map>

namespace muster {
namespace {

/// The regularised incomplete beta function, by its continued fraction; `y` is 1 - x, without the rounding.
double incomplete_beta(double a, double b, double x, double y) {
  if (x <= 0) return 0;
  if (x > (a + 1) / (a + b + 2)) return 1 - incomplete_beta(b, a, y, x);
  const auto nonzero = [](double value) { return std::abs(value) < 1e-300 ? 1e-300 : value; };
  double fraction = 1;
  double numerators = 1;
  double denominators = 0;
  for (int step = 1; step < 100'000; ++step) {
    const int m = step / 2;
    const double term = x * (step % 2 == 1 ? -(a + m) * (a + b + m) : m * (b - m)) / ((a + step - 1) * (a + step));
    denominators = 1 / nonzero(1 + term * denominators);
    numerators = nonzero(1 + term / numerators);
    fraction *= numerators * denominators;
    if (std::abs(numerators * denominators - 1) < 1e-15) break;
  }
  const double log_beta = std::lgamma(a) + std::lgamma(b) - std::lgamma(a + b);
  return std::exp(a * std::log(x) + b * std::log(y) - log_beta) / (a * fraction);
}

void sort_defined(std::vector<double>& sample) {
  std::erase_if(sample, [](double value) { return !std::isfinite(value); });
  std::sort(sample.begin(), sample.end());
}

/// Summed from the first value, so that equal values give exactly that value.
double mean_between(const std::vector<double>& sample, std::size_t begin, std::size_t end) {
  double sum = 0;
  for (std::size_t i = begin; i < end; ++i) sum += sample[i] - sample[begin];
  return sample[begin] + sum / static_cast<double>(end - begin);
}

double deviation_of(const std::vector<double>& sample) {
  const double mean = mean_between(sample, 0, sample.size());
  double squares = 0;
  for (const double value : sample) squares += (value - mean) * (value - mean);
  return std::sqrt(squares / static_cast<double>(sample.size() - 1));
}

}  // namespace

double student_tail(double t, int freedom) {
  if (std::isnan(t) || freedom < 1) return NAN;
  const double whole = freedom + t * t;
  const double both_tails = incomplete_beta(freedom / 2.0, 0.5, freedom / whole, t * t / whole);
  return t > 0 ? both_tails / 2 : 1 - both_tails / 2;
}

double student_critical(double tail, int freedom) {
  thread_local std::map<std::pair<double, int>, double> known;
  const auto [entry, fresh] = known.try_emplace({tail, freedom});
  if (!fresh) return entry->second;
  double low = 0;
  double high = 1;
  while (student_tail(high, freedom) > tail) high *= 2;
  for (int halving = 0; halving < 60; ++halving) {
    const double middle = (low + high) / 2;
    (student_tail(middle, freedom) > tail ? low : high) = middle;
  }
  return entry->second = high;
}

double Spread::p_value() const { return 2 * student_tail(std::abs(mean) / deviation * std::sqrt(count), count - 1); }

Spread spread_of(std::vector<double> sample) {
  sort_defined(sample);
  if (sample.empty()) return {};
  const std::size_t count = sample.size();
  Spread spread = {.count = static_cast<int>(count),
                   .mean = mean_between(sample, 0, count),
                   .median = (sample[(count - 1) / 2] + sample[count / 2]) / 2,
                   .min = sample.front(),
                   .max = sample.back()};
  if (count == 1) return spread;
  spread.deviation = deviation_of(sample);
  spread.margin = student_critical(0.025, spread.count - 1) * spread.deviation / std::sqrt(spread.count);
  return spread;
}

TrimmedMean trimmed_mean_of(std::vector<double> sample) {
  sort_defined(sample);
  if (sample.empty()) return {};
  const std::size_t count = sample.size();
  const std::size_t cut = count < 10 ? 0 : count / 5;
  const auto kept = static_cast<int>(count - 2 * cut);
  TrimmedMean trimmed = {
      .count = static_cast<int>(count), .mean = mean_between(sample, cut, count - cut), .freedom = kept - 1};
  const double low = sample[cut];
  const double high = sample[count - cut - 1];
  for (double& value : sample) value = std::clamp(value, low, high);
  if (count > 1) trimmed.error = deviation_of(sample) * std::sqrt(trimmed.count) / kept;
  return trimmed;
}

}  // namespace muster
