#include "muster/assignment/scaling.hpp"
#include "muster/assignment/solver.hpp"

namespace muster {
namespace {

class Auction : public Solver {
 public:
  Auction(const Costs& costs, const SolverContext& context)
      : costs_(costs),
        config_(context.config),
        bidders_a_row_(static_cast<double>(costs.columns()) / costs.rows()),
        auction_(costs, {.least_epsilon = config_.epsilon.value_or(0) / bidders_a_row_}, context) {}

  std::optional<Matching> advance(std::int64_t& budget) override {
    while (auction_.advance(budget)) {
      if (!open_next_round()) return matching();
    }
    return std::nullopt;
  }

 private:
  /// The epsilon that the config asks for, given the last round's result.
  double wanted_epsilon(const Bidding& bidding) const {
    if (config_.epsilon) return *config_.epsilon / bidders_a_row_;
    // On a long march nearly all of the cost is the same for any assignment, and even a tangle is within tolerance
    // of it. So what a swap of two far rows' columns would cost counts instead, where that is less.
    const double cost = std::abs(bidding.mean_cost());
    const double scale = std::clamp(bidding.swap_cost(costs_.rows() * 3 / 8 + 1), cost / 1000, cost);
    return scale * config_.tolerance / (1 + config_.tolerance) / bidders_a_row_;
  }

  bool open_next_round() {
    const Bidding& bidding = auction_.bidding();
    const double wanted = wanted_epsilon(bidding);
    if (bidding.epsilon() <= wanted) return false;
    if (!config_.epsilon && bidding.mean_cost() == costs_.floor()) return false;
    const double least = bidding.least_epsilon();
    if (bidding.epsilon() > 2 * least) {
      // A little under, since the cost that a tolerance refers to falls with each round.
      const double last = config_.epsilon ? wanted : 0.9 * wanted;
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
      values[row] = std::min(market.choose_listed(row).best, market.shortlist(row).rest);
    }
    Matching result = priced_matching({market.column_of.begin(), market.column_of.begin() + costs_.rows()},
                                      std::move(values), std::span(market.prices).first(costs_.columns()));
    result.lower_bound = std::max(result.lower_bound.value_or(-kForbidden), costs_.floor() * costs_.rows());
    result.epsilon = std::max(auction_.bidding().epsilon(), auction_.bidding().least_epsilon()) * bidders_a_row_;
    return result;
  }

  const Costs& costs_;
  const AssignmentConfig& config_;
  double bidders_a_row_;  ///< Idle rows add to the error, so each bidder is allowed this much less.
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
