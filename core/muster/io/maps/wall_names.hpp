#pragma once

#include <set>
#include <string>
#include <string_view>

#include "muster/io/maps/editor_node.hpp"
#include "muster/io/maps/parsed_map.hpp"

// The names by which the users of map editors mark walls.
namespace muster {

/// "Walls", "CollisionLayer", "isSolid" and "ge_collide" are; "Wall shadows" is not.
bool named_like_walls(std::string_view name);

/// "walkable" and "isPassable" are.
bool named_like_ground(std::string_view name);

/// "Water collision" and "ge_collide_left" do. The word "wall" does not, as it names art as often.
bool speaks_of_collision(std::string_view name);

/// Names met in a file, for messages.
class NameList {
 public:
  /// False if it was met before, in any case.
  bool add(std::string_view name);
  bool contains(std::string_view name) const;
  bool empty() const { return lower_case_.empty(); }
  /// The first few in quotes, or "none".
  std::string shown() const;

 private:
  std::set<std::string> lower_case_;
  std::string shown_;
};

/// What the legend makes of each layer of a map.
class LayerNames {
 public:
  explicit LayerNames(const MapLegend& legend);

  void meet(std::string_view name) { met_.add(name); }
  bool ignored(std::string_view name) const { return ignored_.contains(name); }
  bool is_wall(std::string_view name) const;
  /// After the last layer: refuses a legend that lists one that was not met.
  void check_listed(const EditorNode& map) const;
  std::string shown() const { return met_.shown(); }

 private:
  const MapLegend& legend_;
  NameList walls_;
  NameList ignored_;
  NameList met_;
};

}  // namespace muster
