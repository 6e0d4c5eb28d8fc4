#include "muster/assignment/scaling.hpp"

#include <utility>

#include "muster/assignment/spatial_order.hpp"

namespace muster {
namespace {

constexpr int kClusterSize = 4;
constexpr int kCoarsestColumns = 64;
constexpr int kRoundsOnLevel = 8;
/// Bids for each column, after which prices are too far off for the round's epsilon.
constexpr double kPatience = 32;
/// Without scaling long price wars are expected, and only those that would never end are cut short.
constexpr double kUnscaledPatience = 20'000;

/// Bids for each row in a round's first turn, which ends most rounds, and in the later ones.
constexpr std::int64_t kFirstTurnBids = 7;
constexpr std::int64_t kTurnBids = 4;
/// From this size, a change of sides saves more than it costs.
constexpr int kRowsForTurns = 4096;

/// Gives each column the price at which no coarse row would prefer it to what that row has.
std::vector<double> refined_prices(const Market& coarse, const Costs& fine) {
  const Costs& costs = coarse.costs();
  const Costs mixed(costs.row_points(), fine.column_points(), fine.measure());
  std::vector<double> prices(fine.columns(), -kForbidden);
  for (int row = 0; row < costs.rows(); ++row) {
    const double value = std::min(coarse.choose_listed(row).best, coarse.rest(row));
    for (const int quad : coarse.listed_quads(row)) {
      const int width = kQuadColumns * kClusterSize;
      for (int j = quad * width; j < std::min(fine.columns(), (quad + 1) * width); ++j) {
        prices[j] = std::max(prices[j], value - mixed.at(row, j));
      }
    }
  }
  // The cheapest columns will stay spare, and spare columns share the lowest price.
  std::vector<double> sorted = prices;
  const auto first_used = sorted.begin() + (fine.columns() - fine.rows());
  std::nth_element(sorted.begin(), first_used, sorted.end());
  const double lowest =
      *first_used != -kForbidden ? *first_used : *std::min_element(coarse.prices.begin(), coarse.prices.end());
  for (double& price : prices) price = std::max(price, lowest);
  return prices;
}

}  // namespace

double cost_spread(const Costs& costs, const SolverContext& context) {
  constexpr int kRowsForSpread = 8;
  std::vector<double> scratch(costs.columns());
  double spread = 0;
  int rows = 0;
  for (int row = 0; row < costs.rows(); row += 1 + costs.rows() / kRowsForSpread, ++rows) {
    double least = kForbidden;
    double sum = 0;
    int allowed = 0;
    for (const double cost : std::span(costs.row(row, scratch.data(), context.executor.simd()), scratch.size())) {
      if (cost == kForbidden) continue;
      least = std::min(least, cost);
      sum += cost;
      ++allowed;
    }
    spread += sum / allowed - least;
    context.work.costs_evaluated += costs.columns();
  }
  return spread > 0 ? spread / rows : 1;
}

ScaledAuction::ScaledAuction(const Costs& costs, Enough enough, std::optional<double> only_epsilon,
                             const SolverContext& context)
    : costs_(costs), enough_(std::move(enough)), context_(context) {
  if (only_epsilon) {
    bidding_ = std::make_unique<Bidding>(costs, std::vector<double>(costs.columns()), context);
    bidding_->open_round(*only_epsilon, kUnscaledPatience);
    return;
  }
  while (costs.geometric() && level().columns() > kCoarsestColumns) {
    coarser_.push_back(std::make_unique<Costs>(coarsened(level(), kClusterSize)));
  }
  restart(cost_spread(level(), context) / 4);
}

void ScaledAuction::open_round(double epsilon, double patience) {
  const Costs& costs = level();
  bidding_->open_round(epsilon, patience);
  takes_turns_ = costs.geometric() && costs.row_points().pace.empty() && costs.rows() == costs.columns() &&
                 costs.rows() >= kRowsForTurns;
  changed_sides_ = false;
  bids_left_in_turn_ = kFirstTurnBids * costs.rows();
  waiting_at_turn_ = costs.rows();
}

void ScaledAuction::change_sides() {
  if (!std::exchange(changed_sides_, true)) transposed_ = level().transposed();
  columns_bid_ = !columns_bid_;
  bidding_ = Bidding::reversed(std::move(bidding_), columns_bid_ ? *transposed_ : level(), context_);
  waiting_at_turn_ = bidding_->waiting();
}

// Bertsekas's forward and reverse auction. The last free columns are those priced too high, and rows find them only
// once all other prices have risen as far; it is sooner done if the columns come down themselves.
bool ScaledAuction::finish_round(std::int64_t& budget) {
  if (!takes_turns_) return bidding_->bid(budget);
  for (;;) {
    const std::int64_t allowed = std::min(budget, bids_left_in_turn_);
    std::int64_t left = allowed;
    const bool ended = bidding_->bid(left);
    budget -= allowed - left;
    bids_left_in_turn_ -= allowed - left;
    if (ended) break;
    if (bids_left_in_turn_ > 0) return false;
    // Only after progress, or the sides could undo each other's bids for ever.
    if (bidding_->waiting() < waiting_at_turn_) change_sides();
    bids_left_in_turn_ = kTurnBids * level().rows();
  }
  if (columns_bid_) change_sides();
  // What follows a round reads every row's shortlist.
  for (int row = 0; changed_sides_ && row < level().rows(); ++row) bidding_->market().choose(row, bidding_->epsilon());
  return true;
}

void ScaledAuction::restart(double epsilon) {
  bidding_ = std::make_unique<Bidding>(level(), std::vector<double>(level().columns()), context_);
  open_round(epsilon, kPatience);
}

void ScaledAuction::lower_epsilon(double epsilon) {
  // Rows that could keep their column bid again too: that spreads the change in prices, and is sooner done.
  bidding_->market().release_all();
  // From prices that were right to within a few epsilons, a round is sure to end.
  open_round(epsilon, kForbidden);
}

bool ScaledAuction::advance(std::int64_t& budget) {
  while (finish_round(budget)) {
    if (coarser_.empty()) return true;
    const double epsilon = bidding_->epsilon();
    // Prices that are finer than the difference between neighbouring clusters would not carry over.
    const double grain = bidding_->swap_cost(1);
    // Each level leaves the next some room, so that most rows there can keep what their cluster had.
    const double enough = enough_ ? std::ldexp(enough_(*bidding_), 1 - static_cast<int>(coarser_.size())) : 0;
    if (epsilon > std::max(0.5 * grain, 0.6 * enough) && grain > 0 && ++rounds_on_level_ < kRoundsOnLevel) {
      lower_epsilon(std::max(epsilon / 4, enough / 2));
    } else {
      const double natural = std::max(epsilon / 4, 0.15 * grain);
      // A round on the real rows costs nearly the same at any such epsilon, so one that is a little finer saves
      // another.
      const bool ends_there = natural < (coarser_.size() == 1 ? 2 : 1) * enough;
      refine(ends_there ? enough : natural, enough > natural);
    }
  }
  return false;
}

void ScaledAuction::refine(double epsilon, bool inherit_columns) {
  const std::unique_ptr<Costs> coarse_costs = std::move(coarser_.back());
  coarser_.pop_back();
  std::vector<double> prices = refined_prices(bidding_->market(), level());
  const std::vector<int> cluster_of = std::move(bidding_->market().column_of);
  bidding_.reset();
  bidding_ = std::make_unique<Bidding>(level(), std::move(prices), context_);
  for (int row = 0; row < level().rows(); ++row) {
    const int column =
        std::min(cluster_of[row / kClusterSize] * kClusterSize + row % kClusterSize, level().columns() - 1);
    bidding_->market().suggest(row, column);
    if (inherit_columns) bidding_->market().seat(row, column);
  }
  rounds_on_level_ = 0;
  open_round(epsilon, kPatience);
}

}  // namespace muster
