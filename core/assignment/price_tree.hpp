#pragma once

#include <array>
#include <span>
#include <vector>

#include "muster/assignment/spatial_order.hpp"

namespace muster {

/// Boxes round runs of columns, each with a plane that lies under their prices. Good prices slope so as to cancel
/// the slope of the costs, so a plane rules out far more than the lowest price would. Prices that rise stay above it.
class PriceTree {
 public:
  static constexpr int kLeafColumns = 16;
  static constexpr int kFanOut = 8;

  /// The children of one node, in the frame's axes. The plane is `floor + slope . (point - centre)`.
  struct Siblings {
    using Values = std::array<double, kFanOut>;
    Values centre_x, centre_y, half_x, half_y, floor, slope_x, slope_y;
  };

  /// For geometric costs. Any order of columns is correct, and spatial order fast.
  explicit PriceTree(const Costs& costs);
  /// Lays the planes anew.
  void fit(std::span<const double> prices);

  const MarchFrame& frame() const { return frame_; }
  /// From the leaves up to the root's children. Node k of a level has its children at k of the level below.
  const std::vector<std::vector<Siblings>>& levels() const { return levels_; }
  /// Padded to whole leaves.
  const Costs::Points& points() const { return points_; }

 private:
  /// What a least-squares plane needs of a node's points.
  struct Shape {
    Vec2 mean;
    double xx = 0;  ///< These three are the inverse of the scatter matrix.
    double xy = 0;
    double yy = 0;
  };

  Shape measure_node(Siblings& siblings, int child, int begin, int end) const;
  template <class Visit>
  void for_nodes(Visit visit);

  MarchFrame frame_;
  Costs::Points points_;
  std::vector<Vec2> local_;
  std::vector<std::vector<Siblings>> levels_;
  std::vector<Shape> shapes_;
};

}  // namespace muster
