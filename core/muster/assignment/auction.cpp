#include "muster/assignment/row_kernels.hpp"
#include "muster/assignment/scaling.hpp"
#include "muster/assignment/solver.hpp"
#include "muster/assignment/spatial_order.hpp"

namespace muster {
namespace {

double mean_least_cost(const Costs& costs, const SolverContext& context) {
  std::vector<double> scratch(costs.columns());
  const std::vector<double> no_prices(costs.columns());
  double sum = 0;
  for (int row = 0; row < costs.rows(); ++row) {
    const double* row_costs = costs.row(row, scratch.data(), context.executor.simd());
    sum += row_costs[cheapest_column(row_costs, no_prices.data(), costs.columns(), context.executor.simd())];
    context.work.costs_evaluated += costs.columns();
  }
  return sum / costs.rows();
}

class Auction : public Solver {
 public:
  Auction(const Costs& costs, const SolverContext& context)
      : costs_(costs),
        config_(context.config),
        bidders_a_row_(static_cast<double>(costs.columns()) / costs.rows()),
        unscaled_(unscaled_epsilon(context)),
        auction_(
            costs, [this](const Bidding& bidding) { return last_epsilon(bidding); }, unscaled_, context) {}

  std::optional<Matching> advance(std::int64_t& budget) override {
    while (auction_.advance(budget)) {
      if (!open_next_round()) return matching();
    }
    return std::nullopt;
  }

 private:
  std::optional<double> unscaled_epsilon(const SolverContext& context) const {
    if (config_.epsilon_scaling) return std::nullopt;
    if (config_.epsilon) return *config_.epsilon / bidders_a_row_;
    // No assignment costs less than the rows' cheapest columns.
    const double bound = std::abs(mean_least_cost(costs_, context));
    const double spread = cost_spread(costs_, context);
    return config_.tolerance * (bound > 0 ? std::min(bound, spread) : spread) / bidders_a_row_;
  }

  /// The epsilon that the config asks for, given the last round's result.
  double wanted_epsilon(const Bidding& bidding) const {
    if (config_.epsilon) return *config_.epsilon / bidders_a_row_;
    // On a long march nearly all of the cost is the same for any assignment, and even a tangle is within tolerance
    // of it. So what a swap of two far rows' columns would cost counts instead, where that is less.
    const double cost = std::abs(bidding.mean_cost());
    const double scale = std::clamp(bidding.swap_cost(bidding.market().costs().rows() * 3 / 8 + 1), cost / 1000, cost);
    return scale * config_.tolerance / (1 + config_.tolerance) / bidders_a_row_;
  }

  /// A little under, since the cost that a tolerance refers to falls with each round.
  double last_epsilon(const Bidding& bidding) const { return wanted_epsilon(bidding) * (config_.epsilon ? 1 : 0.9); }

  bool open_next_round() {
    const Bidding& bidding = auction_.bidding();
    const double wanted = wanted_epsilon(bidding);
    if (bidding.epsilon() <= wanted || bidding.epsilon() == unscaled_) return false;
    if (!config_.epsilon && bidding.mean_cost() == costs_.floor()) return false;
    const double least = bidding.least_epsilon();
    if (bidding.epsilon() > 2 * least) {
      const double last = last_epsilon(bidding);
      const double next = bidding.epsilon() / 5;
      auction_.lower_epsilon(std::max(least, next < 2 * last ? last : next));
      return true;
    }
    // Prices have grown too large to show the increment, by way of huge costs that the result avoids.
    const double scale = std::max(std::abs(bidding.mean_cost()), wanted);
    if (scale < least * 0x1p24 && ++restarts_ <= 8) {
      auction_.restart(std::max(scale, least * 0x1p-48));
      return true;
    }
    return false;
  }

  Matching matching() {
    const Market& market = auction_.bidding().market();
    std::vector<double> values(costs_.rows());
    for (int row = 0; row < costs_.rows(); ++row) {
      values[row] = std::min(market.choose_listed(row).best, market.rest(row));
    }
    Matching result = priced_matching({market.column_of.begin(), market.column_of.begin() + costs_.rows()},
                                      std::move(values), std::span(market.prices).first(costs_.columns()));
    result.lower_bound = std::max(result.lower_bound.value_or(-kForbidden), costs_.floor() * costs_.rows());
    result.epsilon = std::max(auction_.bidding().epsilon(), auction_.bidding().least_epsilon()) * bidders_a_row_;
    return result;
  }

  const Costs& costs_;
  const AssignmentConfig& config_;
  double bidders_a_row_;            ///< Idle rows add to the error, so each bidder is allowed this much less.
  std::optional<double> unscaled_;  ///< The epsilon of the one round, if scaling is off.
  ScaledAuction auction_;
  int restarts_ = 0;
};

std::unique_ptr<Solver> start_ordered_auction(const Costs& costs, const SolverContext& context) {
  return std::make_unique<Auction>(costs, context);
}

}  // namespace

std::unique_ptr<Solver> start_auction(const Costs& costs, const SolverContext& context) {
  return solve_in_spatial_order(costs, start_ordered_auction, context);
}

}  // namespace muster
