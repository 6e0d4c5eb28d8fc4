#include <algorithm>
#include <utility>

#include "muster/assignment/cost_profile.hpp"
#include "muster/assignment/scaling.hpp"
#include "muster/assignment/solver.hpp"
#include "muster/assignment/sparse_paths.hpp"
#include "muster/assignment/spatial_order.hpp"

namespace muster {
namespace {

/// For whole costs: the epsilon under which prices are as good as whole prices can be.
constexpr double kWholeEpsilon = 1;
constexpr int kExtraRounds = 4;
/// The Hungarian method reads each row of a square problem twice if no two compete.
constexpr double kUncontestedSteps = 2.2;
/// Beyond this, reading whole rows of straight-line costs takes longer than an auction.
constexpr int kMostColumnsForPaths = 1500;

/// The median, over some rows, of how much worse their fourth best column is than their best.
double typical_margin(const Market& market) {
  constexpr int kSamples = 64;
  std::vector<double> margins;
  for (int row = 0; row < market.costs().rows(); row += 1 + market.costs().rows() / kSamples) {
    std::vector<double> values(4, market.rest(row));
    market.for_listed(row, [&](int /*column*/, double value) { values.push_back(value); });
    std::partial_sort(values.begin(), values.begin() + 4, values.end());
    margins.push_back(values[3] - values[0]);
  }
  const auto median = margins.begin() + std::ssize(margins) / 2;
  std::nth_element(margins.begin(), median, margins.end());
  return *median;
}

/// Whether the duals are so much larger than the chosen costs that rounding may have decided between those.
bool duals_drown_costs(const Costs& costs, const Matching& matching, const Market& market) {
  double total = 0;
  for (int row = 0; row < costs.rows(); ++row) total += std::abs(costs.at(row, matching.column_of[row]));
  double largest = 0;
  for (int column = 0; column < costs.columns(); ++column) largest = std::max(largest, std::abs(market.prices[column]));
  return total > 0 ? largest > 1e4 * total : costs.floor() < 0;
}

/// An auction finds prices that are nearly right, from which shortest augmenting paths are short.
class Hybrid : public Solver {
 public:
  Hybrid(const Costs& costs, bool coarse, const SolverContext& context)
      : costs_(costs), coarse_(coarse), context_(context), auction_(costs, nullptr, std::nullopt, context) {}

  std::optional<Matching> advance(std::int64_t& budget) override {
    if (plain_) return plain_->advance(budget);
    while (!paths_) {
      if (!auction_.advance(budget)) return std::nullopt;
      if (coarse_ && auction_.bidding().epsilon() < kWholeEpsilon) return finish_from_whole_prices(budget);
      if (!open_next_round()) paths_.emplace(auction_.bidding().market(), auction_.bidding().epsilon(), context_);
    }
    if (!paths_->augment(budget)) return std::nullopt;
    const Market& market = auction_.bidding().market();
    Matching matching =
        optimal_matching(costs_, {market.column_of.begin(), market.column_of.begin() + costs_.rows()}, market.prices);
    if (!duals_drown_costs(costs_, matching, market)) return matching;
    plain_ = start_hungarian(costs_, context_);
    return plain_->advance(budget);
  }

 private:
  /// Finer rounds would only tell tied columns apart. Whole prices keep the ties, and a path ends at any free one.
  std::optional<Matching> finish_from_whole_prices(std::int64_t& budget) {
    std::vector<double> prices = auction_.bidding().market().prices;
    for (double& price : prices) price = std::floor(price);
    plain_ = start_hungarian_from(costs_, prices, context_);
    return plain_->advance(budget);
  }

  bool open_next_round() {
    const Bidding& bidding = auction_.bidding();
    const double epsilon = bidding.epsilon();
    const double cost = bidding.mean_cost();
    const double rounding = 16 * bidding.least_epsilon();
    // Where columns tie, no epsilon is small against their margin; but then the cost stops falling.
    const bool settled = std::abs(cost - std::exchange(last_cost_, cost)) <= rounding;
    // Paths are short once epsilon is a fraction of the margin. The costlier the rounds, the sooner they are left.
    const double fraction = 0.03 * std::max(bidding.bids_a_column(), 8.0);
    if (epsilon <= rounding) return false;
    if (settled || epsilon <= fraction * typical_margin(bidding.market())) {
      // Paths read whole shortlists, and where those are long, as along lines of near ties, more rounds cost less.
      if (!auction_.changed_sides() && extra_rounds_ == 0) return false;
      if (++extra_rounds_ > kExtraRounds) return false;
    }
    auction_.lower_epsilon(epsilon / 5);
    return true;
  }

  const Costs& costs_;
  bool coarse_;
  SolverContext context_;
  ScaledAuction auction_;
  double last_cost_ = kForbidden;
  int extra_rounds_ = 0;
  std::optional<SparsePaths> paths_;
  std::unique_ptr<Solver> plain_;
};

/// A formation that keeps its shape needs no auction: under centring prices, no two rows want the same column.
/// At the first two that do, this hands over.
class Uncontested : public Solver {
 public:
  Uncontested(const Costs& costs, const SolverContext& context)
      : costs_(costs), context_(context), market_(std::in_place, costs, centring_prices(costs), context) {}

  std::optional<Matching> advance(std::int64_t& budget) override {
    for (; market_ && next_row_ < costs_.rows(); ++next_row_, --budget) {
      if (budget == 0) return std::nullopt;
      if (market_->seat(next_row_, market_->choose(next_row_, 0).column) != kUnassigned) market_.reset();
    }
    if (market_) return optimal_matching(costs_, market_->column_of, market_->prices);
    if (!contested_) contested_.emplace(costs_, false, context_);
    return contested_->advance(budget);
  }

 private:
  const Costs& costs_;
  SolverContext context_;
  std::optional<Market> market_;
  int next_row_ = 0;
  std::optional<Hybrid> contested_;
};

std::unique_ptr<Solver> start_uncontested(const Costs& costs, const SolverContext& context) {
  return std::make_unique<Uncontested>(costs, context);
}

std::unique_ptr<Solver> start_paths_along_march(const Costs& costs, const SolverContext& context) {
  return start_hungarian_from(costs, marching_prices(costs), context);
}

/// Whether most units can walk straight ahead. In spatial order, a sample takes like points from like shapes.
bool marches_in_files(const Costs& costs, const SolverContext& context) {
  if (costs.measure() != Measure::distance || !costs.row_points().pace.empty()) return false;
  if (costs.rows() != costs.columns() || costs.columns() > kMostColumnsForPaths) return false;
  // Each row is read once. The longer the rows, the fewer steps beyond that take as long as an auction.
  return CostProfile(costs, start_paths_along_march, context).path_steps < 1 + 700.0 / costs.columns();
}

std::unique_ptr<Solver> start_ordered_hybrid(const Costs& costs, const SolverContext& context) {
  if (marches_in_files(costs, context)) return start_paths_along_march(costs, context);
  return std::make_unique<Hybrid>(costs, false, context);
}

/// Up to here, setting up an auction takes longer than it saves.
int most_rows_without_auction(const Costs& costs) {
  if (!costs.geometric()) return 150;
  return costs.measure() == Measure::squared ? 330 : 260;
}

/// Each limit is about where the two methods take equally long, in `matrix_peers.py` and `assignment_peers.py`.
bool paths_alone_are_faster(const Costs& costs, const CostProfile& profile) {
  const bool square = costs.rows() == costs.columns();
  if (costs.geometric())
    return profile.path_steps < (square ? kUncontestedSteps : 3) && costs.columns() <= kMostColumnsForPaths;
  // Every path leads through much of the sample, so the work grows with the cube of the size.
  if (profile.path_steps >= 0.45 * profile.sample_rows) return false;
  if (!square && (profile.coarse() || costs.columns() >= 1.05 * costs.rows()))
    return profile.path_steps < 0.25 * profile.sample_rows + 3;
  // So many ties leave the auction little to decide.
  if (profile.free_exchanges >= 0.2) return true;
  // Where rows compete for all columns, and not only for those nearby, many ties shorten the paths but not the bidding.
  if (profile.path_steps >= 0.095 * profile.sample_rows && profile.free_exchanges * costs.rows() >= 10 &&
      profile.free_exchanges < 0.02)
    return true;
  if (profile.path_steps >= 7) return costs.rows() < (profile.coarse() ? 400 : 600);
  return profile.path_steps < 3 || profile.coarse() || costs.rows() < 1900;
}

}  // namespace

std::unique_ptr<Solver> start_hybrid(const Costs& costs, const SolverContext& context) {
  if (costs.rows() <= most_rows_without_auction(costs)) return start_hungarian(costs, context);
  // Most rows then find a best column free, and reducing the columns first gains nothing.
  if (!costs.geometric() && has_scattered_ties(costs, context))
    return start_hungarian_from(costs, std::vector<double>(costs.columns()), context);
  const CostProfile profile(costs, start_hungarian, context);
  if (paths_alone_are_faster(costs, profile)) return start_hungarian(costs, context);
  if (!costs.geometric()) return std::make_unique<Hybrid>(costs, profile.coarse(), context);
  const bool may_keep_shape = costs.rows() == costs.columns() && profile.path_steps < kUncontestedSteps;
  return solve_in_spatial_order(costs, may_keep_shape ? start_uncontested : start_ordered_hybrid, context);
}

}  // namespace muster
