#pragma once

#include <cmath>
#include <vector>

// NaN stands for an undefined value throughout: it is left out of samples, and returned where there is no answer.
namespace muster {

/// The chance that Student's t exceeds `t`.
double student_tail(double t, int freedom);

/// The t that is exceeded with chance `tail`, which is at most a half.
double student_critical(double tail, int freedom);

/// In place of Student's t for one who may stop at any sample: all the two-sided intervals that it gives hold at once,
/// but for `risk`. Lai's normal mixture for an unknown variance, as in Wang and Ramdas (2023). Infinite at first.
double sequential_critical(double risk, int count);
/// The least risk at which that would be exceeded.
double sequential_p_value(double t, int count);

struct Spread {
  int count = 0;
  double mean = NAN;
  double median = NAN;
  double deviation = NAN;  ///< The sample standard deviation.
  double min = NAN;
  double max = NAN;
  double margin = NAN;  ///< Half the width of the mean's 95% interval, by Student's t.

  /// Two-sided, against a true mean of zero.
  double p_value() const;
};

Spread spread_of(std::vector<double> sample);

/// The mean without the lowest and highest fifth, which a few disturbed timings cannot move.
/// Under 10 values none can be spared, and it is the plain mean.
struct TrimmedMean {
  int count = 0;
  double mean = NAN;
  double error = NAN;  ///< Standard error, from the winsorised variance (Tukey and McLaughlin).
  int freedom = 0;

  /// How far the true value may lie on one given side, but for a chance of `risk`.
  double margin(double risk) const { return freedom > 0 ? error * student_critical(risk, freedom) : NAN; }
};

TrimmedMean trimmed_mean_of(std::vector<double> sample);

}  // namespace muster
