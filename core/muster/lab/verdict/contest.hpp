#pragma once

#include "muster/lab/verdict/eligibility.hpp"

namespace muster {

/// Judges rivals by the runs of a summary. The arguments must outlive it.
class Judge {
 public:
  Judge(const Results& results, const Summary& summary, const Terms& terms, const std::vector<Scale>& scales,
        Confidence confidence);

  /// Sorts the entrants, whose eligibility is known, and gives each its figures and its decision against the first.
  void compare(Contest& contest) const;
  /// In the ranked metric. A run that did not finish, beside one that did, counts as twice as bad.
  Contrast duel(int variant, int reference) const;
  bool trails(const Contrast& contrast) const { return contrast.sign == worse_sign(); }
  int worse_sign() const { return terms_.criteria.maximize ? -1 : 1; }
  /// Once the decisions against the first are final: that of the first itself, and the choice.
  void conclude(Contest& contest) const;

 private:
  std::vector<PairedSample> duel_samples(int variant, int reference) const;
  double over_bound(int variant) const;
  void sort(std::vector<Entrant>& entrants) const;
  Decision decision_on(const Entrant& entrant, const Entrant& first, bool beaten) const;
  bool is_cheaper(const Entrant& entrant, const Entrant& other) const;

  const Results& results_;
  const Summary& summary_;
  const Terms& terms_;
  const std::vector<Scale>& scales_;
  Confidence confidence_;
  Endings endings_;
};

}  // namespace muster
