#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "muster/base/keys.hpp"
#include "muster/world/cell_box.hpp"
#include "muster/world/grid.hpp"
#include "muster/world/steps.hpp"

namespace muster {

/// The ways of getting about: "land", "jumper" (ground and low walls), "boat" (water only) and "air".
std::vector<Choice> mobility_choices();
/// In place of a mobility, for the view in which only what hides a unit is solid.
constexpr std::string_view kSight = "sight";

struct NodeBits;

struct TileEdit {
  Cell cell;
  Tile tile;
};

/// The map as one kind of unit sees it. Immutable, and safe to read from many threads. Copies, and views made from
/// one another, share the tables in which they do not differ.
///
/// Routes run over *nodes*, one for each cell. A node lies at its cell's centre for a unit an odd number of cells
/// wide, rounded up, and at its top left corner otherwise, so that a unit is offered exactly the straight gaps it fits.
class TerrainView {
 public:
  TerrainView(const Grid& grid, std::string_view mobility, double radius);

  /// The same ground for a unit of another size. Takes no time or memory if it `fits_same_gaps`.
  TerrainView resized(double radius) const;
  /// This view with some tiles replaced, in order. Only what they affect is worked out again.
  TerrainView edited(std::span<const TileEdit> edits) const;
  /// For an edit that makes a cell which can be entered weigh at least this much.
  Tile tile_weighing(Cell cell, std::uint8_t least) const {
    return {enters_[static_cast<int>(Surface::ground)] ? Surface::ground : Surface::water,
            std::max(cell_weights_[index(cell)], least)};
  }
  /// Whether a unit of this radius has the same open nodes on every map.
  bool fits_same_gaps(double radius) const;
  /// Whether the cells and nodes in `box` have the same weights in both views, which are of one size of map.
  bool agrees_with(const TerrainView& other, const CellBox& box) const;

  CellBox bounds() const { return {{0, 0}, {width_ - 1, height_ - 1}}; }
  int width() const { return width_; }
  int height() const { return height_; }
  double radius() const { return radius_; }
  /// Whether it is an aircraft's, in which every cell is open and weighs 1.
  bool aloft() const { return enters_[static_cast<int>(Surface::wall)]; }
  bool contains(Cell cell) const { return cell.x >= 0 && cell.y >= 0 && cell.x < width_ && cell.y < height_; }

  /// Per-cell arrays have a border one cell wide, so that a cell's neighbours need no bounds check.
  int stride() const { return width_ + 2; }
  int padded_size() const { return stride() * (height_ + 2); }
  int index(Cell cell) const { return (cell.y + 1) * stride() + cell.x + 1; }
  Cell cell_at(int index) const { return {index % stride() - 1, index / stride() - 1}; }

  /// Whether no part of a unit may enter the cell.
  bool solid(Cell cell) const { return !contains(cell) || rings_[index(cell)] == 0; }
  /// No point of the cell is nearer than this to a solid cell; -1 for a solid one.
  int free_margin(Cell cell) const { return contains(cell) ? rings_[index(cell)] - 1 : -1; }
  /// Distance from `point` to the nearest solid cell, or `limit` if that is less.
  double wall_distance(Vec2 point, double limit) const;
  /// Whether a disc of `radius` can slide from `from` to `to`, touching walls at most. An overlap of a
  /// millionth of a cell counts as touching.
  bool in_sight(Vec2 from, Vec2 to, double radius) const;
  /// The weight of each cell under the segment times the length within it; a solid cell weighs 255.
  double straight_cost(Vec2 from, Vec2 to) const;
  /// Whether all cells that can be entered have one weight.
  bool uniform() const { return lightest_ == heaviest_; }
  int lightest_weight() const { return lightest_; }
  int heaviest_weight() const { return heaviest_; }

  /// The unit's width in cells, rounded up.
  int footprint() const { return footprint_; }
  Vec2 node_position(Cell node) const { return {node.x + node_offset_, node.y + node_offset_}; }
  /// The node nearest `point`, open or not.
  Cell node_of(Vec2 point) const { return cell_of({point.x + 0.5 - node_offset_, point.y + 0.5 - node_offset_}); }
  /// Whether the unit fits at the node.
  bool open(Cell node) const { return weight(node) != kWallWeight; }
  std::uint8_t weight(Cell node) const { return contains(node) ? weights_[index(node)] : kWallWeight; }
  /// The nearest open node within two cells that a unit standing at `point` can walk straight to.
  std::optional<Cell> entry_node(Vec2 point) const;
  /// The open node nearest `point`, at any distance; only in `region`, if given.
  std::optional<Cell> nearest_open(Vec2 point, std::optional<int> region = {}) const;
  /// The open node nearest `point` that `accept(node)` allows, at most `reach` rows and columns from `centre`.
  template <class Accept>
  std::optional<Cell> nearest_open_around(Vec2 point, Cell centre, int reach, const Accept& accept) const {
    std::optional<Cell> best;
    double least = std::numeric_limits<double>::infinity();
    for (int y = centre.y - reach; y <= centre.y + reach; ++y) {
      for (int x = centre.x - reach; x <= centre.x + reach; ++x) {
        const double gap = length_squared(node_position({x, y}) - point);
        if (gap >= least || !open({x, y}) || !accept(Cell{x, y})) continue;
        least = gap;
        best = Cell{x, y};
      }
    }
    return best;
  }
  /// The entry node, or else the nearest open one: where the routes of a unit at `point` begin.
  std::optional<Cell> node_to_walk_from(Vec2 point) const {
    const std::optional<Cell> entry = entry_node(point);
    return entry ? entry : nearest_open(point);
  }
  /// Open nodes that are connected share a region, numbered from 1; closed nodes have 0.
  int region(Cell node) const { return contains(node) ? regions_[index(node)] : 0; }

  /// What each of `kSteps` adds to an index.
  const std::array<int, kStepCount>& step_offsets() const { return step_offsets_; }
  /// Bit k is set if `kSteps[k]` leads from the open node at `index` to another, and cuts no corner.
  unsigned steps_from(int index) const { return steps_[index]; }
  bool can_step(int index, int step) const { return (steps_[index] >> step & 1) != 0; }
  std::uint8_t weight_at(int index) const { return weights_[index]; }
  /// The step's length times the mean weight of its two ends.
  double step_cost(int index, int step) const {
    return 0.5 * step_length(step) * (weights_[index] + weights_[index + step_offsets_[step]]);
  }
  /// Shared by views that are known to have the same open nodes.
  const std::shared_ptr<const NodeBits>& node_bits() const { return node_bits_; }

 private:
  /// By `index`. Written only by the view that made it, before anyone else sees it.
  template <class Value>
  using Table = std::shared_ptr<Value[]>;  // NOLINT(modernize-avoid-c-arrays)

  std::uint8_t weight_of(Tile tile) const;
  void find_weight_range();
  void build_nodes();
  CellBox rings_affected_by(const CellBox& box) const;
  void measure_rings(const CellBox& box);
  void close_narrow_nodes(const CellBox& box);
  void link_nodes(const CellBox& box);
  void label_regions();
  bool relabel_locally(const CellBox& box);

  int width_;
  int height_;
  double radius_;
  int footprint_ = 1;
  double node_offset_ = 0;
  int lightest_ = 1;
  int heaviest_ = 1;
  std::array<bool, 4> enters_;  ///< By Surface.
  std::array<int, kStepCount> step_offsets_{};
  Table<std::uint8_t> cell_weights_;
  Table<std::uint8_t> rings_;  ///< Chessboard distance to the nearest solid cell, capped at 255.
  Table<std::uint8_t> weights_;
  Table<std::uint8_t> steps_;
  Table<int> regions_;
  Table<int> cells_by_weight_;  ///< How many cells have each weight.
  std::shared_ptr<const NodeBits> node_bits_;
};

}  // namespace muster
