#pragma once

#include <cstdint>
#include <vector>

#include "muster/assignment/price_tree.hpp"

// Finding the columns whose value to a row, `cost + price`, is within a limit. They come in the order of the columns
// whatever the width of a vector.
namespace muster {

struct Offers {
  explicit Offers(int most) : values(most + kRoom), costs(values.size()), columns(values.size()) {}

  static constexpr int kRoom = 32;  ///< For padding, and for whole vectors written past the end.
  std::vector<double> values;
  std::vector<double> costs;
  std::vector<std::int64_t> columns;
  int count = 0;
};

struct OfferQuery {
  Vec2 position;
  double pace;
  Measure measure;
  const double* prices;  ///< Padded to whole leaves with infinity.
  double limit;
  int* nodes;  ///< Scratch: two for each leaf, and 4 * kFanOut more.
};

/// From a row of costs.
void collect_offers(const double* costs, const double* prices, int count, double limit, Offers& offers, bool simd);
/// From the leaves that the tree cannot rule out. Returns how many columns those have.
int collect_offers(const PriceTree& tree, const OfferQuery& query, Offers& offers, bool simd);

/// Keeps the best `most` offers or a few less, and returns a value that no dropped offer is below. None is above
/// `limit`.
double keep_best_offers(Offers& offers, int most, double limit, bool simd);

}  // namespace muster
