#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "muster/assignment/bidding.hpp"

namespace muster {

/// An auction in rounds of falling epsilon, each starting from the last one's prices. A large epsilon cannot tell
/// neighbours apart anyway, so with geometric costs the first rounds are held between clusters of them.
class ScaledAuction {
 public:
  struct Settings {
    double least_epsilon = 0;   ///< No round is opened with less.
    bool finish_rounds = true;  ///< Otherwise the last few rows, who take most of the bids, are left out.
  };

  /// `costs` outlives the auction, and is in spatial order if geometric.
  ScaledAuction(const Costs& costs, Settings settings, const SolverContext& context);

  /// True once a round between the real rows and columns has ended.
  bool advance(std::int64_t& budget);
  /// Opens the next round.
  void lower_epsilon(double epsilon);
  /// Starts afresh from prices of 0.
  void restart(double epsilon);
  Bidding& bidding() { return *bidding_; }

 private:
  const Costs& level() const { return coarser_.empty() ? costs_ : *coarser_.back(); }
  void open_round(double epsilon);
  void refine(double epsilon);

  const Costs& costs_;
  Settings settings_;
  SolverContext context_;
  std::vector<std::unique_ptr<Costs>> coarser_;
  std::unique_ptr<Bidding> bidding_;
  double opening_epsilon_ = 0;
  double patience_;
  int rounds_on_level_ = 0;
};

/// About how much a row's cost depends on which column it gets; above 0.
double cost_spread(const Costs& costs, const SolverContext& context);

}  // namespace muster
