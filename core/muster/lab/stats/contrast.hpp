#pragma once

#include <cmath>
#include <optional>
#include <span>
#include <utility>

namespace muster {

/// How values of one metric are compared: by ratio, so that a long order weighs no more than a short one.
struct Scale {
  bool ratios = true;  ///< False if some value is negative, which leaves differences.
  double shift = 0;    ///< Added to every value if some are zero: Achterberg's shifted geometric mean.

  double of(double value) const { return ratios ? std::log(value + shift) : value; }
  double back(double gap) const { return ratios ? std::exp(gap) : gap; }
  bool plain_ratios() const { return ratios && shift == 0; }
};

/// For all the values that will be compared. The shift is 1 for whole numbers, and else a hundredth of their mean.
Scale scale_for(std::span<const double> values);

/// One contender against another, seed by seed.
struct Contrast {
  int pairs = 0;
  double estimate = NAN;  ///< The geometric mean of the ratios, or else the mean difference.
  double low = NAN;
  double high = NAN;
  double p_value = NAN;    ///< Like the interval, corrected for the number of comparisons.
  int sign = 0;            ///< 1 if higher beyond noise, -1 if lower, and else 0.
  bool identical = false;  ///< Equal on every seed.
  /// Within noise: how many seeds would show a true gap of this size four times in five.
  std::optional<double> seeds_needed;
};

/// The chance that any of a family of comparisons takes noise for a difference.
constexpr double kFamilyRisk = 0.05;

/// The paired t-test on `scale`, with Bonferroni's correction. Each pair is a value and the reference's.
Contrast contrast_of(std::span<const std::pair<double, double>> pairs, Scale scale, double comparisons);

}  // namespace muster
