#include "muster/assignment/price_tree.hpp"

#include <algorithm>

#include "muster/assignment/spatial_order.hpp"

namespace muster {
namespace {

/// Boxes and planes are loosened by this share, so that rounding never hides a column.
constexpr double kBoundMargin = 0x1p-48;

struct OrientedBox {
  Vec2 centre;
  Vec2 axis;
  Vec2 half;
};

OrientedBox box_along(Vec2 axis, const Costs::Points& points, int begin, int end) {
  const Vec2 origin = points.at(begin);
  Vec2 low;
  Vec2 high;
  for (int j = begin; j < end; ++j) {
    const Vec2 offset = {dot(axis, points.at(j) - origin), cross(axis, points.at(j) - origin)};
    low = {std::min(low.x, offset.x), std::min(low.y, offset.y)};
    high = {std::max(high.x, offset.x), std::max(high.y, offset.y)};
  }
  const Vec2 middle = (low + high) / 2;
  const double margin = kBoundMargin * (length(origin) + distance(low, high));
  return {origin + axis * middle.x + right_of(axis) * middle.y, axis, (high - low) / 2 + Vec2{margin, margin}};
}

}  // namespace

/// Calls `visit(siblings, child, first column, end column)` for every node, always in the same order.
template <class Visit>
void PriceTree::for_nodes(Visit visit) {
  int width = kLeafColumns;
  for (std::vector<Siblings>& level : levels_) {
    for (int node = 0; node * width < columns_; ++node) {
      visit(level[node / kFanOut], node % kFanOut, node * width, std::min(columns_, (node + 1) * width));
    }
    width *= kFanOut;
  }
}

PriceTree::PriceTree(const Costs& costs) : columns_(costs.columns()), points_(costs.column_points()) {
  int nodes = (columns_ + kLeafColumns - 1) / kLeafColumns;
  points_.x.resize(static_cast<std::size_t>(nodes) * kLeafColumns);
  points_.y.resize(points_.x.size());
  Siblings none{};
  none.floor.fill(kForbidden);
  do {
    nodes = (nodes + kFanOut - 1) / kFanOut;
    levels_.emplace_back(nodes, none);
  } while (nodes > 1);
  const Vec2 ahead = MarchFrame(costs).ahead;
  for_nodes([&](Siblings& siblings, int child, int begin, int end) {
    enclose(siblings, child, begin, end, scatters_.emplace_back(scatter_of(begin, end)), ahead);
  });
}

PriceTree::Scatter PriceTree::scatter_of(int begin, int end) const {
  Scatter scatter;
  for (int j = begin; j < end; ++j) scatter.mean += points_.at(j);
  scatter.mean = scatter.mean / (end - begin);
  for (int j = begin; j < end; ++j) {
    const Vec2 offset = points_.at(j) - scatter.mean;
    scatter.xx += offset.x * offset.x;
    scatter.xy += offset.x * offset.y;
    scatter.yy += offset.y * offset.y;
  }
  return scatter;
}

/// Takes the smaller of two boxes: along the axes that the points were split by, or along their own main axis, as
/// suits the slots of an outline.
void PriceTree::enclose(Siblings& siblings, int child, int begin, int end, const Scatter& scatter, Vec2 ahead) const {
  OrientedBox box = box_along(ahead, points_, begin, end);
  const double lean = (scatter.xx - scatter.yy) / 2;
  const double root = length({lean, scatter.xy});
  if (root > 1e-100) {
    const Vec2 axis = normalized(lean >= 0 ? Vec2{lean + root, scatter.xy} : Vec2{scatter.xy, root - lean});
    const OrientedBox own = box_along(axis, points_, begin, end);
    if (own.half.x * own.half.y < box.half.x * box.half.y) box = own;
  }
  siblings.centre_x[child] = box.centre.x;
  siblings.centre_y[child] = box.centre.y;
  siblings.axis_x[child] = box.axis.x;
  siblings.axis_y[child] = box.axis.y;
  siblings.half_along[child] = box.half.x;
  siblings.half_across[child] = box.half.y;
}

void PriceTree::fit(std::span<const double> prices) {
  const Scatter* next = scatters_.data();
  for_nodes([&](Siblings& siblings, int child, int begin, int end) {
    const Scatter& scatter = *next++;
    Vec2 moment;
    for (int j = begin; j < end; ++j) moment += (points_.at(j) - scatter.mean) * (prices[j] - prices[begin]);
    // Least squares. The ridge gives points on one line no slope across it, and points on one spot none at all.
    const double ridge = 1e-9 * (scatter.xx + scatter.yy) + 1e-18 * length_squared(scatter.mean) + 1e-100;
    const double xx = scatter.xx + ridge;
    const double yy = scatter.yy + ridge;
    const Vec2 slope = Vec2{yy * moment.x - scatter.xy * moment.y, xx * moment.y - scatter.xy * moment.x} /
                       (xx * yy - square(scatter.xy));
    const Vec2 centre = {siblings.centre_x[child], siblings.centre_y[child]};
    const Vec2 axis = {siblings.axis_x[child], siblings.axis_y[child]};
    double floor = kForbidden;
    for (int j = begin; j < end; ++j) floor = std::min(floor, prices[j] - dot(slope, points_.at(j) - centre));
    siblings.floor[child] = floor - kBoundMargin * (std::abs(floor) + length(slope) * length(centre));
    siblings.slope_along[child] = dot(axis, slope);
    siblings.slope_across[child] = cross(axis, slope);
  });
}

}  // namespace muster
