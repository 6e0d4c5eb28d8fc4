#include "muster/assignment/sparse_paths.hpp"

#include <functional>
#include <utility>

namespace muster {

SparsePaths::SparsePaths(Market& market, double epsilon, const SolverContext& context)
    : market_(market),
      work_(context.work),
      epsilon_(epsilon),
      held_cost_(market.costs().columns()),
      reach_(held_cost_.size(), kForbidden),
      reached_from_(held_cost_.size()),
      row_value_(market.costs().rows()),
      row_base_(row_value_.size()) {
  seat_idle_rows();
  release_loose_rows();
}

/// Gives the idle rows the cheapest columns, all raised to one price.
void SparsePaths::seat_idle_rows() {
  const int rows = market_.costs().rows();
  const int spare = market_.costs().columns() - rows;
  if (spare == 0) return;
  std::vector<double>& prices = market_.prices;
  std::vector<int> columns = first_indices(rows + spare);
  std::sort(columns.begin(), columns.end(),
            [&](int a, int b) { return std::pair(prices[a], a) < std::pair(prices[b], b); });
  for (int k = 0; k < spare; ++k) market_.release(rows + k);
  for (int k = 0; k < spare; ++k) {
    market_.seat(rows + k, columns[k]);
    prices[columns[k]] = prices[columns[spare - 1]];
  }
}

void SparsePaths::release_loose_rows() {
  for (int row = market_.costs().rows() - 1; row >= 0; --row) {
    const int column = market_.column_of[row];
    if (column != kUnassigned) {
      held_cost_[column] = market_.costs().at(row, column);
      if (held_cost_[column] + market_.prices[column] <= market_.choose(row, epsilon_).best) continue;
      market_.release(row);
    }
    free_rows_.push_back(row);
  }
}

bool SparsePaths::augment(std::int64_t& budget) {
  for (; !free_rows_.empty(); free_rows_.pop_back(), --budget) {
    if (budget == 0) return false;
    add_row(free_rows_.back());
  }
  return true;
}

void SparsePaths::push(Candidate candidate) {
  heap_.push_back(candidate);
  std::push_heap(heap_.begin(), heap_.end(), std::greater<>());
}

inline void SparsePaths::reach_column(int column, int row, double reach) {
  if (reach >= std::min(sink_reach_, reach_[column])) return;
  if (reach_[column] == kForbidden) touched_.push_back(column);
  reach_[column] = reach;
  reached_from_[column] = row;
  if (market_.row_of[column] == kUnassigned) {
    sink_ = column;
    sink_reach_ = reach;
  } else {
    push({reach, column});
  }
}

void SparsePaths::reach_row(int row, double reach, double value) {
  row_value_[row] = value;
  row_base_[row] = reach - value;
  read_row(row, 4 * epsilon_);
}

void SparsePaths::read_row(int row, double depth) {
  const double value = row_value_[row];
  const double base = row_base_[row];
  double limit = value + std::max({depth, epsilon_, 0x1p-44 * (std::abs(value) + std::abs(base))});
  // Stopping at the end of the shortlist may spare a search.
  if (const double rest = market_.rest(row); rest < limit && rest + base > nearest_) limit = rest;
  const bool complete = market_.for_values_within(
      row, limit, [&](int column, double offered) { reach_column(column, row, offered + base); });
  if (!complete && limit + base < sink_reach_) push({limit + base, -1 - row});
}

/// Idle rows are all alike, so the first that is reached stands for all.
void SparsePaths::read_idle_rows(int row, double reach) {
  const double base = reach - market_.prices[market_.column_of[row]];
  for (int column = 0; column < market_.costs().columns(); ++column) {
    if (market_.row_of[column] == kUnassigned) reach_column(column, row, market_.prices[column] + base);
  }
  for (int column = 0; column < market_.costs().columns(); ++column) {
    if (market_.row_of[column] < market_.costs().rows()) {
      reach_column(column, row, market_.prices[column] + base);
    } else if (std::exchange(reach_[column], -kForbidden) != -kForbidden) {
      closed_.push_back({reach, column});
    }
  }
}

void SparsePaths::add_row(int root) {
  nearest_ = 0;
  reach_row(root, 0, market_.choose(root, epsilon_).best);
  while (!heap_.empty() && heap_.front().reach < sink_reach_) {
    std::pop_heap(heap_.begin(), heap_.end(), std::greater<>());
    const Candidate next = heap_.back();
    heap_.pop_back();
    nearest_ = next.reach;
    if (next.id < 0) {
      const int row = -1 - next.id;
      read_row(row, 4 * (next.reach - (row_value_[row] + row_base_[row])));
    } else if (reach_[next.id] == next.reach) {
      reach_[next.id] = -kForbidden;
      closed_.push_back(next);
      const int row = market_.row_of[next.id];
      if (row < market_.costs().rows()) {
        reach_row(row, next.reach, held_cost_[next.id] + market_.prices[next.id]);
      } else {
        read_idle_rows(row, next.reach);
      }
    }
  }
  finish_search(root);
}

void SparsePaths::finish_search(int root) {
  for (const Candidate& closed : closed_) {
    market_.prices[closed.id] += std::max(sink_reach_ - closed.reach, 0.0);
    reach_[closed.id] = kForbidden;
  }
  for (int column = sink_, row = kUnassigned; row != root;) {
    row = reached_from_[column];
    market_.row_of[column] = row;
    held_cost_[column] = row < market_.costs().rows() ? market_.costs().at(row, column) : 0;
    std::swap(column, market_.column_of[row]);
  }
  for (const int column : touched_) reach_[column] = kForbidden;
  touched_.clear();
  closed_.clear();
  heap_.clear();
  sink_reach_ = kForbidden;
  ++work_.augmentations;
}

}  // namespace muster
