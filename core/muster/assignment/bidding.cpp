#include "muster/assignment/bidding.hpp"

#include <numeric>
#include <tuple>
#include <utility>

#include "muster/base/assert.hpp"

namespace muster {
namespace {

/// A share of a value that is sure to change it.
constexpr double kLeastIncrement = 0x1p-48;
/// In epsilons. A row with one fair column and a next at 1e18 would else drown the other costs in its price.
constexpr double kLargestIncrement = 0x1p20;

}  // namespace

Bidding::Bidding(const Costs& costs, std::vector<double> prices, const SolverContext& context)
    : market_(costs, std::move(prices), context), work_(context.work), waiting_(costs.columns()) {}

void Bidding::open_round(double epsilon, double patience) {
  const Costs& costs = market_.costs();
  epsilon_ = epsilon;
  bids_before_ = work_.bids;
  waiting_count_ = costs.columns();
  patience_ = patience_left_ = static_cast<std::int64_t>(std::min(patience * waiting_count_, 1e18));
  first_waiting_ = next_to_review_ = 0;
  std::iota(waiting_.begin(), waiting_.end(), 0);

  if (costs.rows() == costs.columns()) return;

  std::vector<Priced> columns(costs.columns());
  for (int column = 0; column < costs.columns(); ++column) columns[column] = {market_.prices[column], column};
  not_idle_ = decltype(not_idle_)({}, std::move(columns));
  idle_price_ = -kForbidden;
}

std::unique_ptr<Bidding> Bidding::reversed(std::unique_ptr<Bidding> round, const Costs& transposed,
                                           const SolverContext& context) {
  const int size = transposed.rows();
  MUSTER_ASSERT(size == transposed.columns() && round->next_to_review_ == size);
  Market& old = round->market_;
  // At minus their values, rows leave each pair as near its best as it was.
  std::vector<double> prices(size);
  for (int row = 0; row < size; ++row) {
    const int column = old.column_of[row];
    prices[row] = -(column == kUnassigned ? old.choose(row, round->epsilon_).best
                                          : old.costs().at(row, column) + old.prices[column]);
  }
  const std::vector<int> partners = std::move(old.row_of);
  const auto progress = std::tuple(round->epsilon_, round->bids_before_, round->patience_, round->patience_left_);
  round.reset();  // First, since the shortlists are large.

  round = std::make_unique<Bidding>(transposed, std::move(prices), context);
  std::tie(round->epsilon_, round->bids_before_, round->patience_, round->patience_left_) = progress;
  round->next_to_review_ = size;
  for (int row = 0; row < size; ++row) {
    if (partners[row] == kUnassigned) {
      round->waiting_[round->waiting_count_++] = row;
    } else {
      round->market_.seat(row, partners[row]);
      round->market_.suggest(row, partners[row]);
    }
  }
  return round;
}

double Bidding::increment(double cost, double price) const {
  return std::max(epsilon_, kLeastIncrement * (std::abs(cost) + std::abs(price)));
}

int Bidding::bid_for_real_row(int row) {
  BestColumn choice = market_.choose(row, epsilon_);
  while (is_idle(market_.row_of[choice.column]) && market_.prices[choice.column] < idle_price_) {
    market_.prices[choice.column] = idle_price_;
    choice = market_.choose(row, epsilon_);
  }
  double& price = market_.prices[choice.column];
  price += std::min(choice.second - choice.best, kLargestIncrement * epsilon_) + increment(choice.cost, price);
  if (is_idle(market_.row_of[choice.column])) not_idle_.emplace(price, choice.column);
  return choice.column;
}

int Bidding::bid_for_idle_row() {
  const auto cheapest = [&] {
    while (not_idle_.top().first != market_.prices[not_idle_.top().second]) {
      const int column = not_idle_.top().second;
      not_idle_.pop();
      not_idle_.emplace(market_.prices[column], column);
    }
    return not_idle_.top();
  };
  const int column = cheapest().second;
  not_idle_.pop();
  const double second = cheapest().first;
  market_.prices[column] = idle_price_ = std::max(idle_price_, second + increment(0, second));
  return column;
}

bool Bidding::bid(std::int64_t& budget) {
  const int size = static_cast<int>(waiting_.size());
  const auto in_ring = [size](int place) { return place < size ? place : place - size; };
  for (; waiting_count_ > 0; --budget, first_waiting_ = in_ring(first_waiting_ + 1)) {
    if (budget == 0) return false;
    ++work_.bids;
    if (--patience_left_ < 0) {
      patience_left_ = patience_;
      epsilon_ *= 4;
    }
    const int row = waiting_[first_waiting_];
    if (waiting_count_ > 1) market_.prefetch(waiting_[in_ring(first_waiting_ + std::min(waiting_count_ - 1, 3))]);
    if (next_to_review_ < size) {
      ++next_to_review_;
      if (market_.holds_within(row, epsilon_)) {
        --waiting_count_;
        continue;
      }
      market_.release(row);
    }
    const int outbid = market_.seat(row, is_idle(row) ? bid_for_idle_row() : bid_for_real_row(row));
    if (outbid == kUnassigned || outbid >= next_to_review_) {
      --waiting_count_;
    } else {
      waiting_[in_ring(first_waiting_ + waiting_count_)] = outbid;
    }
  }
  for (int row = market_.costs().rows(); row < size; ++row) market_.prices[market_.column_of[row]] = idle_price_;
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
