#include "muster/lab/stats/statistics.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>

namespace muster {
namespace {

namespace policies = boost::math::policies;

/// Faults give NaN or infinity and throw nothing. Long double is slow, and differs between processors.
using StudentsT = boost::math::students_t_distribution<
    double, policies::policy<policies::domain_error<policies::ignore_error>,
                             policies::overflow_error<policies::ignore_error>, policies::promote_double<false>>>;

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

double student_tail(double t, int freedom) { return cdf(complement(StudentsT(freedom), t)); }

double student_critical(double tail, int freedom) { return quantile(complement(StudentsT(freedom), tail)); }

// The mixture's precision. With this, intervals are tightest at about a hundred samples, and finite from about twelve.
constexpr double kMixturePrecision = 8;

double sequential_critical(double risk, int count) {
  const double weight = count + kMixturePrecision;
  const double explained = weight * (1 - std::pow(risk * risk * kMixturePrecision / weight, 1.0 / count));
  return explained < count ? std::sqrt((count - 1) * explained / (count - explained)) : INFINITY;
}

double sequential_p_value(double t, int count) {
  const double weight = count + kMixturePrecision;
  const double explained = count / (1 + (count - 1) / (t * t));
  return std::min(1.0, std::sqrt(weight / kMixturePrecision) * std::pow(1 - explained / weight, count / 2.0));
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
