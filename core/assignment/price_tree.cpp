#include "muster/assignment/price_tree.hpp"

#include <algorithm>

namespace muster {
namespace {

/// Boxes and planes are loosened by this share, so that rounding never hides a column.
constexpr double kBoundMargin = 0x1p-48;

}  // namespace

/// Calls `visit(siblings, child, first column, end column)` for every node, always in the same order.
template <class Visit>
void PriceTree::for_nodes(Visit visit) {
  const int columns = static_cast<int>(local_.size());
  int width = kLeafColumns;
  for (std::vector<Siblings>& level : levels_) {
    for (int node = 0; node * width < columns; ++node) {
      visit(level[node / kFanOut], node % kFanOut, node * width, std::min(columns, (node + 1) * width));
    }
    width *= kFanOut;
  }
}

PriceTree::PriceTree(const Costs& costs) : frame_(costs), points_(costs.column_points()), local_(costs.columns()) {
  for (int column = 0; column < costs.columns(); ++column) local_[column] = frame_.local(points_.at(column));
  int nodes = (costs.columns() + kLeafColumns - 1) / kLeafColumns;
  points_.x.resize(static_cast<std::size_t>(nodes) * kLeafColumns);
  points_.y.resize(points_.x.size());
  Siblings none{};
  none.floor.fill(kForbidden);
  do {
    nodes = (nodes + kFanOut - 1) / kFanOut;
    levels_.emplace_back(nodes, none);
  } while (nodes > 1);
  for_nodes([&](Siblings& siblings, int child, int begin, int end) {
    shapes_.push_back(measure_node(siblings, child, begin, end));
  });
}

PriceTree::Shape PriceTree::measure_node(Siblings& siblings, int child, int begin, int end) const {
  Vec2 low = local_[begin];
  Vec2 high = low;
  Vec2 mean;
  for (int j = begin; j < end; ++j) {
    low = {std::min(low.x, local_[j].x), std::min(low.y, local_[j].y)};
    high = {std::max(high.x, local_[j].x), std::max(high.y, local_[j].y)};
    mean += local_[j];
  }
  mean = mean / (end - begin);
  const double margin = kBoundMargin * (length(low) + length(high));
  siblings.centre_x[child] = (low.x + high.x) / 2;
  siblings.centre_y[child] = (low.y + high.y) / 2;
  siblings.half_x[child] = (high.x - low.x) / 2 + margin;
  siblings.half_y[child] = (high.y - low.y) / 2 + margin;

  double xx = 0;
  double xy = 0;
  double yy = 0;
  for (int j = begin; j < end; ++j) {
    const Vec2 offset = local_[j] - mean;
    xx += offset.x * offset.x;
    xy += offset.x * offset.y;
    yy += offset.y * offset.y;
  }
  // The ridge gives points on one line no slope across it, and points on one spot none at all.
  const double ridge = 1e-9 * (xx + yy) + 1e12 * square(margin) + 1e-100;
  const double determinant = (xx + ridge) * (yy + ridge) - xy * xy;
  return {mean, (yy + ridge) / determinant, -xy / determinant, (xx + ridge) / determinant};
}

void PriceTree::fit(std::span<const double> prices) {
  const Shape* shape = shapes_.data();
  for_nodes([&](Siblings& siblings, int child, int begin, int end) {
    Vec2 moment;
    for (int j = begin; j < end; ++j) moment += (local_[j] - shape->mean) * (prices[j] - prices[begin]);
    const Vec2 slope = {shape->xx * moment.x + shape->xy * moment.y, shape->xy * moment.x + shape->yy * moment.y};
    const Vec2 centre = {siblings.centre_x[child], siblings.centre_y[child]};
    double floor = kForbidden;
    for (int j = begin; j < end; ++j) floor = std::min(floor, prices[j] - dot(slope, local_[j] - centre));
    siblings.floor[child] = floor - kBoundMargin * (std::abs(floor) + length(slope) * length(centre));
    siblings.slope_x[child] = slope.x;
    siblings.slope_y[child] = slope.y;
    ++shape;
  });
}

}  // namespace muster
