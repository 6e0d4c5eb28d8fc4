#include "muster/assignment/scaling.hpp"

namespace muster {
namespace {

constexpr int kClusterSize = 4;

/// Gives each column the price at which no coarse row would prefer it to what that row has.
std::vector<double> refined_prices(const Market& coarse, const Costs& fine) {
  const Costs& costs = coarse.costs();
  const Costs mixed(costs.row_points(), fine.column_points(), fine.measure());
  std::vector<double> prices(fine.columns(), -kForbidden);
  for (int row = 0; row < costs.rows(); ++row) {
    const double value = coarse.choose_listed(row).best;
    for (const int cluster : coarse.shortlist(row).columns) {
      for (int j = cluster * kClusterSize; j < std::min(fine.columns(), (cluster + 1) * kClusterSize); ++j) {
        prices[j] = std::max(prices[j], value - mixed.at(row, j));
      }
    }
  }
  // Spare columns share the lowest price.
  const double lowest = fine.rows() < fine.columns() && costs.rows() < costs.columns()
                            ? *std::min_element(coarse.prices.begin(), coarse.prices.end())
                            : -kForbidden;
  for (int j = 0; j < fine.columns(); ++j) {
    prices[j] = prices[j] == -kForbidden ? coarse.prices[j / kClusterSize] : std::max(prices[j], lowest);
  }
  return prices;
}

}  // namespace

double cost_spread(const Costs& costs, const SolverContext& context) {
  constexpr int kSampleRows = 8;
  std::vector<double> scratch(costs.columns());
  double spread = 0;
  int rows = 0;
  for (int row = 0; row < costs.rows(); row += 1 + costs.rows() / kSampleRows, ++rows) {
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

ScaledAuction::ScaledAuction(const Costs& costs, Settings settings, const SolverContext& context)
    : costs_(costs), settings_(settings), context_(context), patience_(64) {
  while (costs.geometric() && level().columns() > 64) {
    coarser_.push_back(std::make_unique<Costs>(coarsened(level(), kClusterSize)));
  }
  restart(cost_spread(level(), context) / 4);
}

void ScaledAuction::restart(double epsilon) {
  bidding_ = std::make_unique<Bidding>(level(), std::vector<double>(level().columns()), context_);
  open_round(epsilon);
}

void ScaledAuction::open_round(double epsilon) {
  const bool finish = settings_.finish_rounds && coarser_.empty();
  opening_epsilon_ = std::max(epsilon, settings_.least_epsilon);
  bidding_->open_round(opening_epsilon_, finish ? 0 : static_cast<int>(0.0 * level().columns()), patience_);
  ++rounds_on_level_;
}

void ScaledAuction::lower_epsilon(double epsilon) {
  // A round that had to raise its epsilon must not do so each time that it is tried again.
  if (bidding_->epsilon() > opening_epsilon_) patience_ *= 2;
  open_round(epsilon);
}

bool ScaledAuction::advance(std::int64_t& budget) {
  while (bidding_->bid(budget)) {
    if (coarser_.empty()) return true;
    // Finer prices than the clusters are wide would not carry over.
    const double epsilon = bidding_->epsilon();
    const double grain = bidding_->swap_cost(1);
    if (epsilon > 0.5 * grain && grain > 0 && epsilon > settings_.least_epsilon && rounds_on_level_ < 8) {
      lower_epsilon(epsilon / 4);
    } else {
      refine(std::max(epsilon / 4, 0.1 * grain));
    }
  }
  return false;
}

void ScaledAuction::refine(double epsilon) {
  const std::unique_ptr<Costs> coarse_costs = std::move(coarser_.back());
  coarser_.pop_back();
  const std::unique_ptr<Bidding> coarse = std::move(bidding_);
  bidding_ = std::make_unique<Bidding>(level(), refined_prices(coarse->market(), level()), context_);
  for (int cluster = 0; cluster < coarse_costs->rows(); ++cluster) {
    const int column = coarse->market().choose_listed(cluster).column * kClusterSize;
    for (int row = cluster * kClusterSize; row < std::min(level().rows(), (cluster + 1) * kClusterSize); ++row) {
      bidding_->market().suggest(row, column);
    }
  }
  rounds_on_level_ = 0;
  open_round(epsilon);
}

}  // namespace muster
