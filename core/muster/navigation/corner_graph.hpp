#pragma once

#include <memory>
#include <span>
#include <vector>

#include "muster/world/node_bits.hpp"
#include "muster/world/sectors.hpp"
#include "muster/world/terrain_view.hpp"

namespace muster {

/// The nodes at the outer corners of walls, each linked to those that it reaches in a straight line past no other:
/// the simple subgoal graph of Uras, Koenig and Hernández. Links are scanned when first asked for, and remembered.
class CornerGraph {
 public:
  struct Corner {
    Cell node;
    unsigned walls;       ///< Bit k is set if the diagonal `kSteps[k]` points at a corner.
    int first_link = -1;  ///< Negative until scanned.
    int link_count = 0;
  };

  explicit CornerGraph(const TerrainView& view);

  bool is_of(const TerrainView& view) const { return bits_ == view.node_bits(); }
  int size() const { return static_cast<int>(corners_.size()); }
  /// They are numbered in the order found.
  const Corner& operator[](int corner) const { return corners_[corner]; }
  /// Valid until the next call.
  std::span<const int> links(int corner);
  /// Adds the corners that any open node is linked to, and the node itself if it is one.
  void link_node(Cell node, std::vector<int>& found);

 private:
  bool is_corner(Cell node, int diagonal) const;
  bool is_corner(Cell node) const;
  int number_of(Cell node);
  void scan(Cell from, std::vector<int>& found);
  template <int kStep>
  int scan_straight(Cell from, int most, std::vector<int>& found);
  template <int kDiagonal>
  void scan_diagonal(Cell from, std::span<const int> runs, std::vector<int>& found);

  std::shared_ptr<const NodeBits> bits_;
  SparseGrid<int> numbers_;
  std::vector<Corner> corners_;
  std::vector<int> links_;
};

}  // namespace muster
