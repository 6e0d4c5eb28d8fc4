#pragma once

#include <vector>

#include "muster/io/results/results.hpp"
#include "muster/lab/stats/contrast.hpp"
#include "muster/lab/stats/statistics.hpp"

namespace muster {

/// One seed's run on two sides.
struct RunPair {
  const RunRecord* baseline;
  const RunRecord* candidate;
};

/// Seeds that change nothing are one sample: removes each pair whose runs both end as those of an earlier pair did.
void remove_repeated_pairs(std::vector<RunPair>& pairs, const Results& baseline, const Results& candidate);

/// One variant's metric less another's, seed by seed.
struct PairedDifference {
  Spread difference;
  double reference_mean = NAN;  ///< Over the same seeds.

  double relative() const { return difference.mean / std::abs(reference_mean); }
};

/// Statistics over the seeds of results, which must outlive it.
class Summary {
 public:
  explicit Summary(const Results& results);
  /// Over some of the runs.
  Summary(const Results& results, const std::vector<const RunRecord*>& runs);

  /// Those with a run, whether or not it succeeded.
  const std::vector<int>& variants() const { return variants_; }
  /// Those that hold no text.
  std::vector<int> numeric_columns() const;
  const std::vector<const RunRecord*>& ok_runs(int variant) const { return ok_runs_[variant]; }
  /// Like `ok_runs`, by rising seed.
  const std::vector<const RunRecord*>& runs(int variant) const { return runs_[variant]; }
  int all_runs(int variant) const { return static_cast<int>(runs_[variant].size()); }
  /// Whether some runs succeeded, and all of those missed an expectation.
  bool always_unmet(int variant) const;

  Spread spread(int variant, int column) const;
  /// The seeds that both variants ran. With `distinct`, one that ends as an earlier one did on both sides is left out.
  std::vector<RunPair> run_pairs(int variant, int reference, bool distinct) const;
  /// The independent samples of a metric among those.
  std::vector<PairedSample> pairs(int variant, int reference, int column) const;
  PairedDifference paired(int variant, int reference, int column) const;

  /// All variants, in sets that agree in every other key.
  std::vector<std::vector<int>> differing_only_in(const std::vector<std::string>& keys) const;
  /// Sets of two or more variants that differ only in the compared key.
  std::vector<std::vector<int>> contests() const;
  /// The variant's value of the compared key.
  const Literal& contestant(int variant) const { return results_.variants()[variant][compared_]; }

 private:
  const Results& results_;
  std::vector<std::vector<const RunRecord*>> runs_;
  std::vector<std::vector<const RunRecord*>> ok_runs_;
  std::vector<int> variants_;
  std::size_t compared_;
};

}  // namespace muster
