#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "muster/assignment/bidding.hpp"

namespace muster {

/// An auction in rounds of falling epsilon, each starting from the last one's prices. A large epsilon cannot tell
/// neighbours apart anyway, so with geometric costs the first rounds are held between clusters of them.
class ScaledAuction {
 public:
  /// Given a round's result: an epsilon that is small enough to end with.
  using Enough = std::function<double(const Bidding&)>;

  /// `costs` outlives the auction, and is in spatial order if geometric. With `only_epsilon`, there are no clusters
  /// and the first round has that epsilon.
  ScaledAuction(const Costs& costs, Enough enough, std::optional<double> only_epsilon, const SolverContext& context);

  /// True once a round between the real rows and columns has ended.
  bool advance(std::int64_t& budget);
  /// Opens the next round.
  void lower_epsilon(double epsilon);
  /// Starts afresh from prices of 0.
  void restart(double epsilon);
  Bidding& bidding() { return *bidding_; }
  /// Whether columns had to bid for rows to end the last round.
  bool changed_sides() const { return changed_sides_; }

 private:
  const Costs& level() const { return coarser_.empty() ? costs_ : *coarser_.back(); }
  void open_round(double epsilon, double patience);
  bool finish_round(std::int64_t& budget);
  void change_sides();
  void refine(double epsilon, bool inherit_columns);

  const Costs& costs_;
  Enough enough_;
  SolverContext context_;
  std::vector<std::unique_ptr<Costs>> coarser_;
  std::unique_ptr<Bidding> bidding_;
  int rounds_on_level_ = 0;

  bool takes_turns_ = false;  ///< Whether rows and columns bid in turn in this round.
  bool columns_bid_ = false;
  bool changed_sides_ = false;  ///< In this round.
  std::optional<Costs> transposed_;
  std::int64_t bids_left_in_turn_ = 0;
  int waiting_at_turn_ = 0;
};

/// About how much a row's cost depends on which column it gets; above 0.
double cost_spread(const Costs& costs, const SolverContext& context);

}  // namespace muster
