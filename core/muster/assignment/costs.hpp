#pragma once

#include <cstdint>
#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "muster/base/executor.hpp"
#include "muster/base/vec2.hpp"

namespace muster {

struct CostMatrix;

/// The cost of a pair that may not be made.
constexpr double kForbidden = std::numeric_limits<double>::infinity();
/// Every allowed pair costs at most this.
constexpr double kAnyCost = std::numeric_limits<double>::max();

enum class Measure : std::uint8_t { distance, squared };

/// What is added to a pair's cost by the kinds of its row and its column.
struct Surcharges {
  std::vector<int> row_kind;
  std::vector<int> column_kind;
  int column_kinds = 0;
  std::vector<double> table;  ///< At `row kind * column_kinds + column kind`; kForbidden forbids.

  double between(int row, int column) const { return table[row_kind[row] * column_kinds + column_kind[column]]; }
};

/// The cost of every pair of a row (a unit) and a column (a slot): read from a matrix, or computed from positions
/// when asked for, so that no matrix is needed. Every way of reading a cost gives the same bits.
class Costs {
 public:
  struct Points {
    std::vector<double> x;
    std::vector<double> y;
    std::vector<double> pace;  ///< Multiplies the measure; empty for 1.

    Vec2 at(int index) const { return {x[index], y[index]}; }
    double pace_at(int index) const { return pace.empty() ? 1 : pace[index]; }
  };

  /// With `speeds`, one for each unit, the measure is divided by them. Throws InputError for a coordinate that is not
  /// a number or beyond 1e30, and for a speed that is not positive.
  Costs(std::span<const Vec2> units, std::span<const Vec2> slots, Measure measure, std::span<const double> speeds = {});
  Costs(Points rows, Points columns, Measure measure);
  /// Throws InputError, naming row and column, for NaN, minus infinity and finite costs beyond 1e100.
  explicit Costs(CostMatrix matrix);

  void add(Surcharges surcharges);
  /// Forbids every pair that costs more.
  void forbid_above(double limit) { limit_ = limit; }

  int rows() const { return rows_; }
  int columns() const { return columns_; }
  double at(int row, int column) const;
  /// A whole row: in the matrix, or else written to `scratch`, which has room for it.
  const double* row(int row, double* scratch, bool simd) const;

  bool has_matrix() const { return matrix_ != nullptr; }
  bool may_forbid() const;
  /// No cost is lower.
  double floor() const { return floor_; }
  /// Whether a cost is just the measure times the row's pace, so that geometry can bound it.
  bool geometric() const;
  Measure measure() const { return measure_; }
  const Points& row_points() const { return row_points_; }
  const Points& column_points() const { return column_points_; }
  const Surcharges& surcharges() const { return surcharges_; }

  Costs transposed() const;
  /// Those rows and columns, in that order.
  Costs subset(std::span<const int> rows, std::span<const int> columns) const;
  /// The same costs in a matrix.
  Costs stored(const Executor& executor) const;

 private:
  Costs without_data() const;
  void hold(CostMatrix matrix);

  Costs() = default;
  int rows_ = 0;
  int columns_ = 0;
  Measure measure_ = Measure::distance;
  Points row_points_;
  Points column_points_;
  std::shared_ptr<const CostMatrix> matrix_;
  const double* values_ = nullptr;
  bool matrix_forbids_ = false;
  double floor_ = 0;
  Surcharges surcharges_;
  double limit_ = kForbidden;
};

constexpr double matrix_megabytes(std::int64_t rows, std::int64_t columns) {
  return static_cast<double>(rows) * static_cast<double>(columns) * sizeof(double) / (1 << 20);
}

/// 0, 1, ..., count - 1.
std::vector<int> first_indices(int count);

}  // namespace muster
