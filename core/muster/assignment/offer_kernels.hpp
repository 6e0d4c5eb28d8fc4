#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "muster/assignment/price_tree.hpp"

// A column's value to a row is `cost + price`. Columns are searched, listed and compared in quads: runs of four,
// which are neighbours in spatial order and fill one vector. Every result is in the order of the columns, and the
// same for any width of vector.
namespace muster {

constexpr int kQuadColumns = 4;

struct alignas(32) QuadCosts {
  std::array<double, kQuadColumns> costs;
};

/// The quads in which a row has a value within some limit.
struct Offers {
  explicit Offers(int columns)
      : values(columns / kQuadColumns + kRoom), quads(values.size()), scratch(values.size() * kQuadColumns) {}

  static constexpr int kRoom = 12;  ///< For padding, and for whole vectors written past the end.
  int count = 0;
  std::vector<double> values;  ///< The least in each quad.
  std::vector<std::int64_t> quads;
  const double* row_costs = nullptr;  ///< By column; only those in the quads on offer need be right.
  std::vector<double> scratch;
};

struct OfferQuery {
  Vec2 position;
  double pace;
  Measure measure;
  const double* prices;  ///< Padded to whole leaves with infinity.
  double limit;
  int* nodes;  ///< Scratch: twice `tree.most_nodes()`.
};

struct BestColumn {
  int column;
  double cost;
  double best;
  double second;  ///< No other column's value is lower.
};

/// Looked up once, since they are called for every bid.
struct OfferKernels {
  explicit OfferKernels(bool simd);

  /// From `offers.row_costs`, which are all right.
  void (*collect_from_row)(const double* prices, int columns, double limit, Offers& offers) = nullptr;
  /// From the leaves that the tree cannot rule out. Returns how many columns those have.
  int (*collect_from_tree)(const PriceTree& tree, const OfferQuery& query, Offers& offers) = nullptr;
  /// Cuts offers within `limit` down to the best `most` or a few less. Returns a value that no dropped one is below.
  double (*keep_best)(Offers& offers, int most, double limit) = nullptr;
  /// Among `count` quads, at least one; the first if several tie.
  BestColumn (*best_column)(const QuadCosts* costs, const int* quads, int count, const double* prices) = nullptr;
};

}  // namespace muster
