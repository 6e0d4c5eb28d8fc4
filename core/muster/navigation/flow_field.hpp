#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

#include "muster/world/terrain_view.hpp"

namespace muster {

struct FloodRequest {
  const TerrainView& view;
  std::span<const int> goals;        ///< Indices of distinct open nodes.
  std::optional<int> until;          ///< The flood may stop once this node and its neighbours are final.
  std::optional<double> reach = {};  ///< Or once all costs up to this are.
};

enum class FloodMeasure : std::uint8_t { least_cost, octile_length, step_count, travel_time };

/// The way to the nearest of some goal nodes, from everywhere. Safe to read from many threads.
class FlowField {
 public:
  virtual ~FlowField() = default;

  /// What is left to the goal by the method's own measure, about in cells; infinite where there is no way.
  virtual double cost(Cell node) const = 0;
  /// The method's heading at a node, of length 1; zero at a goal and where there is no way.
  virtual Vec2 direction(Cell node) const = 0;
  /// The neighbour of lower cost nearest that heading, cutting no corner; the node itself where the heading is zero.
  virtual Cell next(Cell node) const = 0;
  virtual std::int64_t cells_expanded() const = 0;
  /// A field may hold only the ground that has been read so far. Such a one returns a separate field, valid while it
  /// lives, for reading the whole map without adding to its work or memory. Any other returns null.
  virtual std::shared_ptr<const FlowField> whole() const { return nullptr; }
};

/// `view` must outlive the field. Closed goal nodes are ignored. Given `only_from`, the flood stops early,
/// and the field is good only at that node and on the way down from it.
std::shared_ptr<const FlowField> build_field(std::string_view method, const TerrainView& view,
                                             std::span<const Cell> goals, std::optional<Cell> only_from = {});

}  // namespace muster
