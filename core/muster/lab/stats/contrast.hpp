#pragma once

#include <cmath>
#include <optional>
#include <span>

namespace muster {

/// One seed, or one round, of a reference and of what is set against it.
struct PairedSample {
  double before = 0;
  double after = 0;
};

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
Scale scale_for(std::span<const PairedSample> samples);

/// How sure an interval must be.
struct Confidence {
  double risk = 0.05;       ///< That any of the two-sided intervals misses.
  double comparisons = 1;   ///< Which share that risk, by Bonferroni's correction.
  bool sequential = false;  ///< Whether samples are drawn until the answer shows.

  /// In standard errors.
  double critical(int count) const;
};

/// The one paired test of the sweep, the race and the gate.
struct Contrast {
  int pairs = 0;
  double estimate = NAN;  ///< The geometric mean of the ratios, or else the mean difference.
  double low = NAN;
  double high = NAN;
  double p_value = NAN;    ///< Like the interval, corrected for the number of comparisons.
  int sign = 0;            ///< 1 if higher beyond noise, -1 if lower, and else 0.
  bool identical = false;  ///< Equal on every seed.
  /// The changes that are not ruled out, as shares. Crowds have rare large gaps, which a few seeds will have missed, so
  /// these allow for one more seed that is off by a quarter.
  double least_change = -HUGE_VAL;
  double most_change = HUGE_VAL;
  /// Within noise: how many seeds would show a true gap of this size four times in five.
  std::optional<double> seeds_needed;

  bool within(double margin) const { return least_change >= -margin && most_change <= margin; }
};

/// Student's paired t on `scale`, or its sequential form.
Contrast contrast_of(std::span<const PairedSample> samples, Scale scale, Confidence confidence);

bool all_whole(std::span<const PairedSample> samples);

}  // namespace muster
