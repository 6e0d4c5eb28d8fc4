#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "muster/world/node_bits.hpp"
#include "muster/world/sectors.hpp"
#include "muster/world/terrain_view.hpp"

namespace muster {

/// The jump points of a view and the jumps between them, after Harabor and Grastien: "Improving Jump Point Search".
///
/// A jump point is a node just past the end of a wall, for whoever comes straight along that wall. On ground of one
/// weight some cheapest route consists of *legs* between jump points, each of diagonal steps and then straight ones.
/// Jumps are scanned 64 nodes at a time when first asked for, and remembered, so there is nothing to set up or repair.
class JumpGraph {
 public:
  /// The arrival at a node that a route starts from.
  static constexpr int kStart = kStepCount;

  struct Jump {
    double length;
    int point;    ///< Numbered from 0, in the order found.
    int arrival;  ///< The straight step that ends the leg.
  };
  /// The legs that leave one node.
  struct Fan {
    int first = -1;  ///< Negative until scanned.
    int count = 0;
    std::array<std::uint16_t, 4> diagonal_runs = {};  ///< Free steps along each diagonal; 0 where none is tried.
  };
  /// A node at which routes end.
  struct Finish {
    Cell node;
    std::array<int, kStraightStepCount> runs;  ///< The longest free run of each straight step that ends there.
  };

  explicit JumpGraph(const TerrainView& view) : JumpGraph(view, view.bounds()) {}
  /// Routes keep within `box`.
  JumpGraph(const TerrainView& view, const CellBox& box);

  bool is_of(const TerrainView& view) const { return bits_ == view.node_bits(); }
  int point_count() const { return static_cast<int>(nodes_.size()); }
  Cell node(int point) const { return nodes_[point]; }

  /// The legs worth trying after a straight arrival at a jump point.
  Fan fan(int point, int arrival) {
    const Fan known = fans_[kStraightStepCount * point + arrival];
    return known.first >= 0 ? known : scan_from_point(point, arrival);
  }
  /// The legs in all directions from any open node. Valid until the next call.
  Fan fan_from_start(Cell node);
  /// Valid until another fan is asked for.
  std::span<const Jump> jumps(const Fan& fan, bool from_start) const {
    return {(from_start ? start_jumps_ : jumps_).data() + fan.first, static_cast<std::size_t>(fan.count)};
  }

  Finish finish_at(Cell node) const;
  /// Whether one leg leads from `node`, whose fan this is, to `finish`.
  static bool reaches(Cell node, const Fan& fan, const Finish& finish) {
    const int x = finish.node.x - node.x;
    const int y = finish.node.y - node.y;
    const int across = std::abs(x);
    const int down = std::abs(y);
    const int straight = across > down ? (x > 0 ? 0 : 2) : (y > 0 ? 1 : 3);
    const int diagonal = y > 0 ? (x > 0 ? 0 : 1) : (x > 0 ? 3 : 2);
    return std::abs(across - down) <= finish.runs[straight] && std::min(across, down) <= fan.diagonal_runs[diagonal];
  }

 private:
  bool open(Cell node) const;
  Fan scan_from_point(int point, int arrival);
  Fan scan(Cell from, unsigned steps, std::vector<Jump>& found);
  template <int kDiagonal>
  int scan_diagonal(Cell from, std::vector<Jump>& found);
  template <int kStep>
  void scan_straight(Cell from, double so_far, std::vector<Jump>& found);
  template <int kStep, bool kStopAtJumpPoints>
  int run_length(Cell from) const;
  int point_at(Cell node);

  std::shared_ptr<const NodeBits> bits_;
  CellBox box_;
  SparseGrid<int> points_;  ///< From the corner of the box.
  std::vector<Cell> nodes_;
  std::vector<Fan> fans_;  ///< For each point and arrival.
  std::vector<Jump> jumps_;
  std::vector<Jump> start_jumps_;
};

}  // namespace muster
