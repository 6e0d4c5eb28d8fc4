#pragma once

#include "muster/assignment/costs.hpp"

// Loops over a whole row of costs. Each works element by element or takes minima, so the width of a vector changes
// no bit.
namespace muster {

/// The measure from `from` to each of `to`, times both paces.
void measure_row(Vec2 from, double pace, const Costs::Points& to, Measure measure, double* costs, bool simd);

/// The first column with the least `cost + price`; kUnassigned if all are infinite.
int cheapest_column(const double* costs, const double* prices, int count, bool simd);

/// How many values at the start lie within [low, high], or up to 7 fewer.
std::size_t count_leading_within(const double* values, std::size_t count, double low, double high);

/// Lowers each of `minima` to the column's cost less the row's least `cost + price`, if that is lower.
void lower_column_minima(const double* costs, const double* prices, double* minima, int count, bool simd);

/// Columns are taken this many at a time, and arrays over them are padded to a multiple of it.
constexpr int kColumnChunk = 32;
constexpr int kWidestVector = 4;

/// One step of a shortest-path search over all columns.
struct Relaxation {
  const double* costs;   ///< Of the row that was reached; not padded.
  const double* prices;  ///< Infinite for the columns that are closed.
  const double* taken;   ///< Infinite for the columns that have a row, 0 for the free.
  double* reach;         ///< The shortest way to each open column so far.
  double* chunk_minima;  ///< Scratch: kWidestVector for each chunk.
  int count;
  double base;
  double good_enough;
};

/// Lowers each reach to `cost + price + base`. Returns the first free column that is nearest or within `good_enough`,
/// or else the first nearest column; kUnassigned if none is in reach.
int relax_columns(const Relaxation& step, bool simd);

}  // namespace muster
