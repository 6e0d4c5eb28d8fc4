#pragma once

#include <cstdint>
#include <map>
#include <string>

#include "muster/io/maps/editor_node.hpp"
#include "muster/io/maps/parsed_map.hpp"
#include "muster/io/maps/wall_names.hpp"

namespace muster {

/// Something in a map that makes walls, such as `layer "Walls"`, and whether it has made any.
using WallSource = std::pair<const std::string, bool>;

/// What a tile, layer or object makes of the cells that it covers.
struct Marks {
  WallSource* wall = nullptr;
  bool no_wall = false;     ///< It says so itself.
  std::uint8_t weight = 0;  ///< 0 for none.

  bool any() const { return wall != nullptr || weight != 0; }
  /// As an object overrides its template, and that its tile.
  Marks overridden_by(Marks own) const {
    const bool decides = own.wall != nullptr || own.no_wall;
    return {decides ? own.wall : wall, decides ? own.no_wall : no_wall, own.weight != 0 ? own.weight : weight};
  }
  /// As a layer adds to what lies on it: a wall stays a wall.
  Marks around(Marks inner) const {
    return {wall != nullptr ? wall : inner.wall, inner.no_wall, inner.weight != 0 ? inner.weight : weight};
  }
};

/// Reads marks from custom properties and classes, and remembers what it met.
class TiledMarks {
 public:
  explicit TiledMarks(const MapLegend& legend);

  /// Whether the legend leaves it to the usual names to say what walls are.
  bool guessing() const { return guessing_; }

  Marks of(const EditorNode& owner) { return of_class(owner).overridden_by(of_properties(owner)); }
  Marks of_class(const EditorNode& owner);
  Marks of_properties(const EditorNode& owner);
  /// Of a layer that is a wall whatever its properties say.
  Marks of_wall_layer(const EditorNode& layer);
  /// From an object of names and values, as before Tiled 1.2.
  Marks of_named_values(const EditorNode& values);
  WallSource* source(std::string description) { return &*sources_.emplace(std::move(description), false).first; }

  /// Whether a property for walls or weights has been met, whatever its value.
  bool any_property_met() const { return property_met_; }
  const NameList& properties() const { return properties_; }
  /// Properties that may be about walls, but could not be taken so.
  const NameList& doubtful_properties() const { return doubtful_; }
  std::string used_sources() const;

 private:
  /// The legend's properties count before those that only have a usual name.
  struct Reading {
    Marks stated = {};
    Marks guessed = {};
  };
  void read_property(const EditorNode& where, std::string_view name, const Json& value, Reading& reading);

  std::string wall_property_;
  std::string weight_property_;
  bool guessing_;
  bool property_met_ = false;
  NameList properties_;
  NameList doubtful_;
  std::map<std::string, bool> sources_;
};

}  // namespace muster
