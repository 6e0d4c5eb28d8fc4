#pragma once

#include <span>

#include "muster/lab/verdict/ranking.hpp"

namespace muster {

/// Reads how runs ended from their metrics, which results of every release have.
class Endings {
 public:
  Endings(const Results& results, const Terms& terms);

  /// It succeeded, has the ranked metric, and settled if its units are meant to.
  bool finished(const RunRecord& run) const;
  int unfinished(std::span<const RunRecord* const> runs) const;
  bool must_settle() const { return settle_tick_.has_value(); }

 private:
  int ranked_;
  std::optional<int> settle_tick_;
};

/// Fills in the `reasons` and `doubts` of rivals. Noise alone rules nobody out.
void judge_eligibility(const Results& results, const Summary& summary, const Ranking& ranking,
                       std::span<Entrant> rivals);

}  // namespace muster
