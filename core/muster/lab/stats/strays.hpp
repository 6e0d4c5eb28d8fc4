#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "muster/lab/stats/contrast.hpp"

// Tests for samples of which a few lie far out, as timings on a shared machine do.
namespace muster {

/// What samples say of a change: the true one is above `low`, and below `high`, each but for the risk given.
struct ChangeBounds {
  double estimate = NAN;
  double low = NAN;
  double high = NAN;
};

/// The typical ratio less one. A trimmed mean sees past strays, and a plain one has more power where there are none;
/// each gets half of the risk, and the tighter bounds hold.
ChangeBounds bounds_of_typical_ratio(std::span<const PairedSample> samples, double risk);

/// About how many samples would narrow to `wanted` a `margin` that `count` samples left at `risk`.
double samples_needed(int count, double margin, double wanted, double risk);

/// The standard deviation that the median absolute deviation implies, which strays do not move.
double robust_deviation(std::vector<double> values);

/// How far apart two draws of a value typically lie, judged by the baseline's samples. A few samples may agree by
/// luck, so it is at least a twentieth of their mean, and at least 1 for counts and for what was always 0.
double redraw_deviation(std::span<const PairedSample> samples);

/// Samples that lie so far out that chance cannot have put so many there; 0 if there are none. `chances` bounds, for
/// each sample, the chance that noise alone takes one as far. Unlike a t-test, this gains from a wider spread.
int count_far_out(std::vector<double> chances, int fewest, double risk);

}  // namespace muster
