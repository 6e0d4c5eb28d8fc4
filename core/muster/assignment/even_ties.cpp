#include "muster/assignment/solver.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <tuple>
#include <utility>

#include "muster/assignment/assignment.hpp"

namespace muster {
namespace {

/// Directions, and distances in cells, that differ by less are taken as equal; the costs have the last word.
constexpr double kOnOneLine = 1e-6;
constexpr double kTieRounding = 1e-12;

class TieBreaker {
 public:
  TieBreaker(const Costs& costs, std::vector<int>& column_of) : costs_(costs), column_of_(column_of) {}

  void even_out() {
    std::vector<std::pair<Line, int>> trips;
    for (int row = 0; row < costs_.rows(); ++row) {
      if (column_of_[row] == kUnassigned) continue;
      if (stays(row)) {
        staying_.push_back(row);
      } else {
        trips.emplace_back(line_of(row), row);
      }
    }
    std::ranges::sort(trips);
    std::ranges::stable_sort(staying_, {}, [&](int row) { return start(row).x; });
    std::vector<int> rows;
    for (auto trip = trips.begin(); trip != trips.end();) {
      rows.clear();
      for (const auto first = trip; trip != trips.end() && trip->first == first->first; ++trip)
        rows.push_back(trip->second);
      add_those_passed(rows);
      if (rows.size() > 1) keep_order(rows);
    }
  }

 private:
  using Kind = std::pair<double, int>;  ///< Rows of one kind pay alike.
  using Line = std::tuple<double, double, double, Kind>;

  Vec2 start(int row) const { return costs_.row_points().at(row); }
  Vec2 end(int row) const { return costs_.column_points().at(column_of_[row]); }
  Vec2 way(int row) const { return normalized(end(row) - start(row)); }
  bool stays(int row) const { return length_squared(end(row) - start(row)) < square(kOnOneLine); }
  Kind kind_of(int row) const {
    const std::vector<int>& kinds = costs_.surcharges().row_kind;
    return {costs_.row_points().pace_at(row), kinds.empty() ? 0 : kinds[row]};
  }
  Line line_of(int row) const {
    const auto rounded = [](double value) { return std::floor(value / kOnOneLine + 0.5); };
    const Vec2 along = way(row);
    return {rounded(along.x), rounded(along.y), rounded(cross(along, start(row))), kind_of(row)};
  }

  /// Units that stay where they are, on the line of these trips.
  void add_those_passed(std::vector<int>& rows) const {
    if (staying_.empty()) return;
    const int first = rows.front();
    const Vec2 along = way(first);
    double left = start(first).x;
    double right = left;
    for (const int row : rows) {
      left = std::min({left, start(row).x, end(row).x});
      right = std::max({right, start(row).x, end(row).x});
    }
    auto row = std::ranges::lower_bound(staying_, left - kOnOneLine, {}, [&](int other) { return start(other).x; });
    for (; row != staying_.end() && start(*row).x <= right + kOnOneLine; ++row) {
      if (std::abs(cross(along, start(*row) - start(first))) < kOnOneLine && stays(*row) &&
          kind_of(*row) == kind_of(first)) {
        rows.push_back(*row);
      }
    }
  }

  void keep_order(std::span<int> rows) {
    const Vec2 along = way(rows.front());
    std::ranges::stable_sort(rows, {}, [&](int row) { return dot(start(row), along); });
    std::vector<int> columns;
    for (const int row : rows) columns.push_back(column_of_[row]);
    std::ranges::stable_sort(columns, {}, [&](int column) { return dot(costs_.column_points().at(column), along); });
    double before = 0;
    double after = 0;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      before += costs_.at(rows[i], column_of_[rows[i]]);
      after += costs_.at(rows[i], columns[i]);
    }
    if (after > before * (1 + kTieRounding)) return;
    for (std::size_t i = 0; i < rows.size(); ++i) column_of_[rows[i]] = columns[i];
  }

  const Costs& costs_;
  std::vector<int>& column_of_;
  std::vector<int> staying_;  ///< From left to right.
};

}  // namespace

void even_out_ties(const Costs& costs, std::vector<int>& column_of) {
  if (!costs.has_matrix() && costs.measure() == Measure::distance) TieBreaker(costs, column_of).even_out();
}

}  // namespace muster
