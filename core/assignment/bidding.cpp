#include "muster/assignment/bidding.hpp"

#include <numeric>
#include <utility>

namespace muster {
namespace {

/// A share of a value that is sure to change it.
constexpr double kLeastIncrement = 0x1p-48;
/// In epsilons. A row with one fair column and a next at 1e18 would else drown the other costs in its price.
constexpr double kLargestIncrement = 0x1p20;

}  // namespace

Bidding::Bidding(const Costs& costs, std::vector<double> prices, const SolverContext& context)
    : market_(costs, std::move(prices), context), work_(context.work), waiting_(costs.columns()) {
  if (costs.rows() == costs.columns()) return;
  for (int column = 0; column < costs.columns(); ++column) by_price_.emplace(market_.prices[column], column);
}

void Bidding::open_round(double epsilon, int left_out, double patience) {
  epsilon_ = epsilon;
  left_out_ = left_out;
  waiting_count_ = market_.costs().columns();
  patience_ = patience_left_ = static_cast<std::int64_t>(std::min(patience * waiting_count_, 1e18));
  first_waiting_ = 0;
  std::iota(waiting_.begin(), waiting_.end(), 0);
  std::fill(market_.row_of.begin(), market_.row_of.end(), kUnassigned);
  std::fill(market_.column_of.begin(), market_.column_of.end(), kUnassigned);
}

Market::Choice Bidding::choose_for_idle_row() {
  const auto cheapest = [&] {
    while (by_price_.top().first != market_.prices[by_price_.top().second]) {
      const int column = by_price_.top().second;
      by_price_.pop();
      by_price_.emplace(market_.prices[column], column);
    }
    return by_price_.top();
  };
  const auto [best, column] = cheapest();
  by_price_.pop();
  const double second = cheapest().first;
  by_price_.emplace(best, column);
  return {column, 0, best, second};
}

bool Bidding::bid(std::int64_t& budget) {
  const int size = static_cast<int>(waiting_.size());
  const int real_rows = market_.costs().rows();
  const auto in_ring = [size](int place) { return place < size ? place : place - size; };
  for (; waiting_count_ > left_out_; --budget) {
    if (budget == 0) return false;
    if (--patience_left_ < 0) {
      patience_left_ = patience_;
      epsilon_ *= 4;
    }
    const int row = waiting_[first_waiting_];
    const Market::Choice choice = row < real_rows ? market_.choose(row, 1 * epsilon_) : choose_for_idle_row();
    double& price = market_.prices[choice.column];
    const double least = kLeastIncrement * (std::abs(choice.cost) + std::abs(price));
    price += std::min(choice.second - choice.best, kLargestIncrement * epsilon_) + std::max(epsilon_, least);
    ++work_.bids;

    market_.column_of[row] = choice.column;
    const int outbid = std::exchange(market_.row_of[choice.column], row);
    if (outbid == kUnassigned) {
      --waiting_count_;
    } else {
      market_.column_of[outbid] = kUnassigned;
      waiting_[in_ring(first_waiting_ + waiting_count_)] = outbid;
    }
    first_waiting_ = in_ring(first_waiting_ + 1);
  }
  return true;
}

double Bidding::least_epsilon() const {
  double largest = 1e-250;
  for (int column = 0; column < market_.costs().columns(); ++column) {
    const int row = market_.row_of[column];
    const bool real = row != kUnassigned && row < market_.costs().rows();
    largest =
        std::max(largest, std::abs(market_.prices[column]) + (real ? std::abs(market_.costs().at(row, column)) : 0));
  }
  return kLeastIncrement * largest;
}

double Bidding::mean_cost() const {
  double sum = 0;
  int count = 0;
  for (int row = 0; row < market_.costs().rows(); ++row) {
    if (market_.column_of[row] == kUnassigned) continue;
    sum += market_.costs().at(row, market_.column_of[row]);
    ++count;
  }
  return sum / std::max(count, 1);
}

double Bidding::swap_cost(int stride) const {
  constexpr int kSamples = 256;
  const Costs& costs = market_.costs();
  double sum = 0;
  int count = 0;
  for (int a = 0; a < costs.rows(); a += 2 * (1 + costs.rows() / (2 * kSamples))) {
    const int b = (a + stride) % costs.rows();
    const int column_a = market_.column_of[a];
    const int column_b = market_.column_of[b];
    if (column_a == kUnassigned || column_b == kUnassigned) continue;
    const double swapped = costs.at(a, column_b) + costs.at(b, column_a);
    if (swapped == kForbidden) continue;
    sum += std::abs(swapped - (costs.at(a, column_a) + costs.at(b, column_b))) / 2;
    ++count;
  }
  return sum / std::max(count, 1);
}

}  // namespace muster
