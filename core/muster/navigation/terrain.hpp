#pragma once

#include <algorithm>
#include <map>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "muster/base/counters.hpp"
#include "muster/navigation/navigator.hpp"

namespace muster {

/// In the order of `mobility_choices`.
enum class Locomotion : std::uint8_t { land, jumper, boat, air };
/// Units of different elements cannot keep together.
enum class Element : std::uint8_t { ground, water, air };

std::string_view name_of(Locomotion locomotion);

/// What ground a unit needs, or several that keep together.
struct Clearance {
  Locomotion mobility = Locomotion::land;
  double radius = 0;

  bool aloft() const { return mobility == Locomotion::air; }
  Element element() const {
    if (aloft()) return Element::air;
    return mobility == Locomotion::boat ? Element::water : Element::ground;
  }
  /// Fits only where both do. They must be of one element.
  Clearance shared_with(Clearance other) const {
    return {std::min(mobility, other.mobility), std::max(radius, other.radius)};
  }
  friend bool operator==(const Clearance&, const Clearance&) = default;
};

/// A weight that routes give a cell, for the wait there.
struct Penalty {
  Cell cell;
  std::uint8_t weight;
};

TerrainView with_penalties(const TerrainView& view, std::span<const Penalty> penalties);

/// Owns the map while it changes, and the views and fields of it. Units go by the *lasting* map, which takes a change
/// at once; the *present* map, which observers see, follows as they vacate the cells.
class Terrain {
 public:
  /// The cells that the formation of each order keeps outsiders out of.
  using Footprints = std::map<int, std::vector<Cell>>;

  explicit Terrain(Grid map) : lasting_(std::move(map)) {}

  /// Before any change: takes the views that `views` has made of the same map.
  void adopt_views(const Navigator& views) {
    on_lasting_.adopt_views(views);
    on_present_.adopt_views(views);
  }
  const Grid& map() const { return lasting_; }
  std::shared_ptr<const TerrainView> view(const Clearance& clearance);
  std::shared_ptr<const TerrainView> present_view(const Grid& present, const Clearance& clearance);
  /// For lines of sight between units.
  std::shared_ptr<const TerrainView> sight_view();
  /// For units under `order`: the footprints of other orders, and the cells barred to this one, are costly ground.
  std::shared_ptr<const TerrainView> view_for(int order, const Clearance& clearance);
  /// The map with walls on those cells.
  Grid map_for(int order) const;
  std::shared_ptr<const FlowField> field(const FieldRequest& request);
  /// Adds the time and the work since the last call, with the cells that fields have grown by.
  void report(Counters& counters);
  /// For a copy, which must not grow the fields of the original: see Navigator::fork.
  void fork_fields(std::span<std::shared_ptr<const FlowField>* const> fields) { on_lasting_.fork(fields); }

  /// Changes the lasting map. Views and fields already handed out show the old one.
  void set(const Rect& rect, Tile tile);
  /// Whether `set` has been called since the last call.
  bool take_change() { return std::exchange(changed_, false); }
  bool has_waiting_cells() const { return !waiting_.empty(); }
  /// Brings the present map up to date, but for the cells `in_use`, row by row.
  void catch_up(Grid& present, std::vector<TerrainChange>& changes, int tick, const std::vector<bool>& in_use);
  /// Returns the orders whose footprint changed.
  std::vector<int> set_footprints(Footprints footprints);
  /// Sets the cells where units that will not yield stand in the way of `order`. True if they are not as they were.
  bool bar(int order, std::vector<Cell> cells);

 private:
  std::vector<TileEdit> marks_for(int order, bool with_fringe) const;

  Grid lasting_;
  Navigator on_lasting_;
  Navigator on_present_;
  std::vector<Cell> waiting_;
  Footprints footprints_;
  std::map<int, std::vector<Cell>> barred_;  ///< By order.
  bool changed_ = false;
  std::int64_t cells_counted_ = 0;
  double unreported_ms_ = 0;
};

}  // namespace muster
