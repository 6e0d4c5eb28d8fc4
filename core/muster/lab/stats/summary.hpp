#pragma once

#include <vector>

#include "muster/io/results/results.hpp"
#include "muster/lab/stats/statistics.hpp"

namespace muster {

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

  /// Those with a run, whether or not it succeeded.
  const std::vector<int>& variants() const { return variants_; }
  /// Those that hold no text.
  const std::vector<int>& numeric_columns() const { return numeric_columns_; }
  const std::vector<const RunRecord*>& ok_runs(int variant) const { return ok_runs_[variant]; }
  int all_runs(int variant) const { return all_runs_[variant]; }
  /// Whether some runs succeeded, and all of those missed an expectation.
  bool always_unmet(int variant) const;

  Spread spread(int variant, int column) const;
  /// The two variants' values, for each seed on which both have one.
  std::vector<std::pair<double, double>> pairs(int variant, int reference, int column) const;
  PairedDifference paired(int variant, int reference, int column) const;

  /// All variants, in sets that agree in every other key.
  std::vector<std::vector<int>> differing_only_in(const std::vector<std::string>& keys) const;
  /// Sets of two or more variants that differ only in the compared key.
  const std::vector<std::vector<int>>& contests() const { return contests_; }
  /// The variant's value of the compared key.
  const Literal& contestant(int variant) const { return results_.variants()[variant][compared_]; }

 private:
  const Results& results_;
  std::vector<std::vector<const RunRecord*>> ok_runs_;
  std::vector<int> all_runs_;
  std::vector<int> variants_;
  std::vector<int> numeric_columns_;
  std::size_t compared_;
  std::vector<std::vector<int>> contests_;
};

}  // namespace muster
