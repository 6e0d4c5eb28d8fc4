#include "muster/assignment/costs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "muster/assignment/cost_matrix.hpp"
#include "muster/assignment/large_array.hpp"
#include "muster/assignment/row_kernels.hpp"
#include "muster/base/error.hpp"

namespace muster {
namespace {

// Far enough below the largest double that sums of costs and of prices stay finite.
constexpr double kLargestCost = 1e100;
constexpr double kLargestCoordinate = 1e30;

Costs::Points checked_points(std::span<const Vec2> positions, std::string_view what) {
  Costs::Points points;
  points.x.reserve(positions.size());
  points.y.reserve(positions.size());
  for (const Vec2 position : positions) {
    if (!(std::abs(position.x) <= kLargestCoordinate && std::abs(position.y) <= kLargestCoordinate)) {
      throw InputError(fmt::format("{} {} is at ({}, {}); coordinates must be numbers within {} of 0", what,
                                   points.x.size(), position.x, position.y, kLargestCoordinate));
    }
    points.x.push_back(position.x);
    points.y.push_back(position.y);
  }
  return points;
}

template <class Value>
std::vector<Value> picked(const std::vector<Value>& values, std::span<const int> indices) {
  if (values.empty()) return {};
  std::vector<Value> result(indices.size());
  for (std::size_t i = 0; i < indices.size(); ++i) result[i] = values[indices[i]];
  return result;
}

Costs::Points picked(const Costs::Points& points, std::span<const int> indices) {
  return {picked(points.x, indices), picked(points.y, indices), picked(points.pace, indices)};
}

/// Calls `visit` with the surcharge of each pair of kinds that occurs.
template <class Visit>
void for_used_surcharges(const Surcharges& surcharges, Visit visit) {
  if (surcharges.table.empty()) return;
  std::vector<bool> row_used(surcharges.table.size() / surcharges.column_kinds);
  std::vector<bool> column_used(surcharges.column_kinds);
  for (const int kind : surcharges.row_kind) row_used[kind] = true;
  for (const int kind : surcharges.column_kind) column_used[kind] = true;
  for (std::size_t i = 0; i < surcharges.table.size(); ++i) {
    if (row_used[i / column_used.size()] && column_used[i % column_used.size()]) visit(surcharges.table[i]);
  }
}

Surcharges flipped(const Surcharges& surcharges) {
  if (surcharges.table.empty()) return {};
  const int row_kinds = static_cast<int>(surcharges.table.size()) / surcharges.column_kinds;
  Surcharges result{surcharges.column_kind, surcharges.row_kind, row_kinds, {}};
  for (int column = 0; column < surcharges.column_kinds; ++column) {
    for (int row = 0; row < row_kinds; ++row) {
      result.table.push_back(surcharges.table[row * surcharges.column_kinds + column]);
    }
  }
  return result;
}

}  // namespace

std::vector<int> first_indices(int count) {
  std::vector<int> indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

Costs::Costs(Points rows, Points columns, Measure measure)
    : rows_(static_cast<int>(rows.x.size())),
      columns_(static_cast<int>(columns.x.size())),
      measure_(measure),
      row_points_(std::move(rows)),
      column_points_(std::move(columns)) {}

Costs::Costs(std::span<const Vec2> units, std::span<const Vec2> slots, Measure measure, std::span<const double> speeds)
    : Costs{checked_points(units, "unit"), checked_points(slots, "slot"), measure} {
  if (!speeds.empty() && speeds.size() != units.size()) {
    throw InputError(fmt::format("{} speeds for {} units; give one for each", speeds.size(), units.size()));
  }
  for (const double speed : speeds) {
    if (!(speed >= 1 / kLargestCoordinate && speed <= kLargestCoordinate)) {
      throw InputError(
          fmt::format("unit {} has speed {}; the cost \"time\" needs speeds above 0", row_points_.pace.size(), speed));
    }
    row_points_.pace.push_back(1 / speed);
  }
}

Costs::Costs(CostMatrix matrix)
    : row_points_(checked_points(matrix.units, "unit")), column_points_(checked_points(matrix.slots, "slot")) {
  hold(std::move(matrix));
  const std::size_t count = static_cast<std::size_t>(rows_) * columns_;
  constexpr std::size_t kBetweenSkips = 64;
  for (std::size_t i = 0; i < count; ++i) {
    if (i % kBetweenSkips == 0) i += count_leading_within(values_ + i, count - i - 1, floor_, kLargestCost);
    const double cost = values_[i];
    if (cost >= floor_ && cost <= kLargestCost) continue;
    if (cost == kForbidden) {
      matrix_forbids_ = true;
    } else if (std::abs(cost) <= kLargestCost) {
      floor_ = cost;
    } else {
      throw InputError(fmt::format(
          "the cost in row {}, column {} (counting from 1) is {}; use a number within {} of 0, or inf to "
          "forbid the pair",
          i / columns_ + 1, i % columns_ + 1, std::isnan(cost) ? "NaN" : fmt::format("{}", cost), kLargestCost));
    }
  }
}

void Costs::hold(CostMatrix matrix) {
  matrix_ = std::make_shared<const CostMatrix>(std::move(matrix));
  values_ = matrix_->values.data();
  rows_ = static_cast<int>(matrix_->values.rows());
  columns_ = static_cast<int>(matrix_->values.cols());
}

void Costs::add(Surcharges surcharges) {
  bool matters = false;
  for_used_surcharges(surcharges, [&](double surcharge) { matters = matters || surcharge != 0; });
  surcharges_ = matters ? std::move(surcharges) : Surcharges{};
}

double Costs::at(int row, int column) const {
  double cost = 0;
  if (matrix_) {
    cost = values_[static_cast<std::size_t>(row) * columns_ + column];
  } else {
    cost = length_squared(column_points_.at(column) - row_points_.at(row));
    if (measure_ == Measure::distance) cost = std::sqrt(cost);
    cost = cost * row_points_.pace_at(row) * column_points_.pace_at(column);
  }
  if (!surcharges_.table.empty()) cost += surcharges_.between(row, column);
  return cost > limit_ ? kForbidden : cost;
}

const double* Costs::row(int row, double* scratch, bool simd) const {
  const double* costs = scratch;
  if (matrix_) {
    costs = values_ + static_cast<std::size_t>(row) * columns_;
  } else {
    measure_row(row_points_.at(row), row_points_.pace_at(row), column_points_, measure_, scratch, simd);
  }
  if (!surcharges_.table.empty()) {
    const double* by_kind = &surcharges_.table[surcharges_.row_kind[row] * surcharges_.column_kinds];
    for (int j = 0; j < columns_; ++j) scratch[j] = costs[j] + by_kind[surcharges_.column_kind[j]];
    costs = scratch;
  }
  if (const double limit = limit_; limit != kForbidden) {
    for (int j = 0; j < columns_; ++j) scratch[j] = costs[j] > limit ? kForbidden : costs[j];
    costs = scratch;
  }
  return costs;
}

bool Costs::may_forbid() const {
  bool forbids = matrix_forbids_ || limit_ != kForbidden;
  for_used_surcharges(surcharges_, [&](double surcharge) { forbids = forbids || surcharge == kForbidden; });
  return forbids;
}

bool Costs::geometric() const {
  return !matrix_ && column_points_.pace.empty() && surcharges_.table.empty() && limit_ == kForbidden;
}

Costs Costs::without_data() const {
  Costs result;
  result.measure_ = measure_;
  result.matrix_forbids_ = matrix_forbids_;
  result.floor_ = floor_;
  result.limit_ = limit_;
  return result;
}

Costs Costs::transposed() const {
  Costs result = without_data();
  result.rows_ = columns_;
  result.columns_ = rows_;
  result.row_points_ = column_points_;
  result.column_points_ = row_points_;
  result.surcharges_ = flipped(surcharges_);
  if (matrix_) result.hold({matrix_->values.transpose()});
  return result;
}

Costs Costs::subset(std::span<const int> rows, std::span<const int> columns) const {
  Costs result = without_data();
  result.rows_ = static_cast<int>(rows.size());
  result.columns_ = static_cast<int>(columns.size());
  result.row_points_ = picked(row_points_, rows);
  result.column_points_ = picked(column_points_, columns);
  result.add({picked(surcharges_.row_kind, rows), picked(surcharges_.column_kind, columns), surcharges_.column_kinds,
              surcharges_.table});
  if (matrix_) result.hold({matrix_->values(rows, columns)});
  return result;
}

Costs Costs::stored(const Executor& executor) const {
  if (matrix_ && surcharges_.table.empty() && limit_ == kForbidden) return *this;
  CostMatrix matrix;
  matrix.values.resize(rows_, columns_);
  prefer_large_pages(matrix.values.data(), matrix.values.size() * sizeof(double));
  executor.for_chunks(rows_, 1 + 200'000 / (columns_ + 1), [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i)
      row(static_cast<int>(i), matrix.values.data() + i * columns_, executor.simd());
  });
  Costs result;
  result.floor_ = floor_;
  result.matrix_forbids_ = may_forbid();
  result.hold(std::move(matrix));
  return result;
}

}  // namespace muster
