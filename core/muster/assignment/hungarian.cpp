#include "muster/assignment/dense_search.hpp"
#include "muster/assignment/row_kernels.hpp"
#include "muster/assignment/solver.hpp"
#include "muster/assignment/spatial_order.hpp"

namespace muster {
namespace {

/// Adds one row at a time by a shortest augmenting path. Every matched row always holds a column of least
/// `cost + price`, which proves the matching optimal.
class Hungarian : public Solver {
 public:
  Hungarian(const Costs& costs, const SolverContext& context) : search_(costs, context) {
    // Columns that stay free must share the lowest price, so only a square problem can start from unequal ones.
    if (costs.rows() == costs.columns()) reduce_rows_and_columns(centring_prices(costs), context.executor.simd());
  }

  Hungarian(const Costs& costs, std::span<const double> prices, const SolverContext& context)
      : search_(costs, context) {
    for (int column = 0; column < costs.columns(); ++column) search_.set_price(column, prices[column]);
  }

  std::optional<Matching> advance(std::int64_t& budget) override {
    for (; next_row_ < search_.costs().rows(); ++next_row_, --budget) {
      if (budget == 0) return std::nullopt;
      add_row(next_row_);
    }
    return optimal_matching(search_.costs(), search_.column_of(), search_.prices());
  }

 private:
  void reduce_rows_and_columns(const std::vector<double>& prices, bool simd) {
    const int size = search_.costs().rows();
    std::vector<double> minima(size, kForbidden);
    for (int row = 0; row < size; ++row) {
      lower_column_minima(search_.read_row(row), prices.data(), minima.data(), size, simd);
    }
    for (int column = 0; column < size; ++column) search_.set_price(column, -minima[column]);
  }

  void add_row(int row) {
    const std::vector<double>& prices = search_.prices();
    DenseSearch::Step last = search_.step(row, 0);
    while ((row = search_.row_of(last.column)) != kUnassigned) {
      last = search_.step(row, last.reach - (search_.costs().at(row, last.column) + prices[last.column]));
    }
    search_.augment();
    for (const DenseSearch::Step& step : search_.steps()) {
      if (step.reach < last.reach) search_.set_price(step.column, prices[step.column] + (last.reach - step.reach));
    }
    search_.end_search();
  }

  DenseSearch search_;
  int next_row_ = 0;
};

}  // namespace

std::unique_ptr<Solver> start_hungarian(const Costs& costs, const SolverContext& context) {
  return std::make_unique<Hungarian>(costs, context);
}

std::unique_ptr<Solver> start_hungarian_from(const Costs& costs, std::span<const double> prices,
                                             const SolverContext& context) {
  return std::make_unique<Hungarian>(costs, prices, context);
}

}  // namespace muster
