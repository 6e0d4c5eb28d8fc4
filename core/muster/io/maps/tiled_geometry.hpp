#pragma once

#include <cstdint>

#include "muster/io/maps/editor_node.hpp"
#include "muster/io/maps/outline.hpp"

// Where Tiled draws things. Shapes are turned, flipped and offset on the screen, and only then measured in cells.
namespace muster {

struct Projection {
  bool isometric = false;
  Vec2 cell = {1, 1};  ///< Its size on the screen, whose origin is the corner of cell (0, 0).

  Vec2 skew = {};  ///< On an oblique map: how far the screen moves right for a pixel down, and down for a pixel right.

  /// Of a position as objects store it.
  Vec2 on_screen(Vec2 position) const;
  Vec2 in_cells(Vec2 screen) const;
};

/// Of a map, or of a tileset's grid.
Projection projection_of(const EditorNode& grid, std::string_view width_key, std::string_view height_key);

/// The shape of an object without a tile, on the screen. A point or a text has no corners.
Outline outline_of_object(const EditorNode& object, const Projection& projection);

/// Moves an outline from around the origin to the object's position on the screen, and turns it as the object is.
void move_to_object(Outline& outline, const EditorNode& object, const Projection& projection);

/// A point of a tile's image, both from (0, 0) to (1, 1), after the flips in the tile's id.
Vec2 flipped_in_tile(Vec2 point, std::uint32_t id);

}  // namespace muster
