#pragma once

#include <array>
#include <span>
#include <vector>

#include "muster/assignment/costs.hpp"

namespace muster {

/// Boxes round runs of columns, each with a plane that lies under their prices. Good prices slope so as to cancel
/// the slope of the costs, so a plane rules out far more than the lowest price would. Prices that rise stay above it.
class PriceTree {
 public:
  static constexpr int kLeafColumns = 16;
  static constexpr int kFanOut = 8;

  /// The children of one node. Each box has axes of its own, along `axis` and to its right; `half` and `slope` are by
  /// those. The plane is `floor + slope . (point - centre)`.
  struct Siblings {
    using Values = std::array<double, kFanOut>;
    Values centre_x, centre_y, axis_x, axis_y, half_along, half_across, floor, slope_along, slope_across;
  };

  /// For geometric costs. Any order of columns is correct, and spatial order fast.
  explicit PriceTree(const Costs& costs);
  /// Lays the planes anew.
  void fit(std::span<const double> prices);

  /// From the leaves up to the root's children. Node k of a level has its children at k of the level below.
  const std::vector<std::vector<Siblings>>& levels() const { return levels_; }
  /// Room for the nodes of any level.
  std::size_t most_nodes() const { return (levels_.front().size() + 1) * kFanOut; }
  /// Padded to whole leaves.
  const Costs::Points& points() const { return points_; }

 private:
  /// How a node's points lie, by the axes of the map.
  struct Scatter {
    Vec2 mean;
    double xx = 0;
    double xy = 0;
    double yy = 0;
  };

  Scatter scatter_of(int begin, int end) const;
  void enclose(Siblings& siblings, int child, int begin, int end, const Scatter& scatter, Vec2 ahead) const;
  template <class Visit>
  void for_nodes(Visit visit);

  int columns_;
  Costs::Points points_;
  std::vector<std::vector<Siblings>> levels_;
  std::vector<Scatter> scatters_;
};

}  // namespace muster
