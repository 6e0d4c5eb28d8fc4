#include "muster/io/maps/tiled_placement.hpp"

#include <algorithm>

#include "muster/io/maps/tiled_data.hpp"

namespace muster {
namespace {

Vec2 stretched(Vec2 point, Vec2 scale) { return {point.x * scale.x, point.y * scale.y}; }
Vec2 ratio_of(Vec2 a, Vec2 b) { return {a.x / b.x, a.y / b.y}; }

/// The tile's shapes when its image fills the box at `corner`.
std::vector<Outline> shapes_in_box(const PlacedTile& tile, Vec2 corner, Vec2 box) {
  const Vec2 image = (tile.id & kFlippedDiagonally) != 0 ? Vec2{tile.size.y, tile.size.x} : tile.size;
  Vec2 scale = ratio_of(box, image);
  if (tile.tileset->keeps_aspect) scale.x = scale.y = std::min(scale.x, scale.y);
  const Vec2 drawn = stretched(image, scale);
  corner += (box - drawn) / 2 + stretched(tile.tileset->offset, scale);
  std::vector<Outline> shapes = tile.tile->shapes;
  for (Outline& shape : shapes) {
    for (Vec2& point : shape.corners)
      point = corner + stretched(flipped_in_tile(ratio_of(point, tile.size), tile.id), drawn);
  }
  return shapes;
}

/// Shapes are drawn by hand and often spill a pixel over their tile, which must not wall in its neighbours.
void trim_spill(Outline& shape) {
  constexpr double kSpill = 0.125;
  constexpr double kOffTheBorder = 1e-6;
  for (double Vec2::*axis : {&Vec2::x, &Vec2::y}) {
    const auto [low, high] = std::ranges::minmax(shape.corners, {}, axis);
    const double middle = (low.*axis + high.*axis) / 2;
    const double length = high.*axis - low.*axis;
    const double kept = length > 4 * kSpill ? 1 - 2 * kSpill / length : 0.5;
    const double inward = middle < 0.5 ? kOffTheBorder : -kOffTheBorder;
    for (Vec2& corner : shape.corners) corner.*axis = middle + (corner.*axis - middle) * kept + inward;
  }
}

/// The object's image before it is moved and turned.
Rect box_of_object(const EditorNode& object, const PlacedTile& tile, const Projection& projection) {
  const auto side = [&](const char* key, double of_tile) {
    return object.number(key, 0) != 0 ? object.number(key) : of_tile;
  };
  const Vec2 size = {side("width", tile.size.x), side("height", tile.size.y)};
  const Vec2 anchor = tile.tileset->anchor.value_or(Vec2{projection.isometric ? 0.5 : 0, 1});
  return {-anchor.x * size.x, -anchor.y * size.y, size.x, size.y};
}

}  // namespace

std::vector<Outline> shapes_in_cell(const PlacedTile& tile, const Projection& projection) {
  Vec2 box = (tile.id & kFlippedDiagonally) != 0 ? Vec2{tile.size.y, tile.size.x} : tile.size;
  if (tile.tileset->fits_grid) box = projection.cell;
  // An image stands on the bottom left corner of its cell's bounding box.
  const Vec2 corner = {projection.isometric ? -projection.cell.x / 2 : projection.skew.x * projection.cell.y,
                       projection.cell.y - box.y};
  std::vector<Outline> shapes = shapes_in_box(tile, corner, box);
  for (Outline& shape : shapes) {
    for (Vec2& point : shape.corners) point = projection.in_cells(point);
    trim_spill(shape);
  }
  return shapes;
}

Outline footprint_of_object(const EditorNode& object, const PlacedTile& tile, const Projection& projection) {
  const Rect box = box_of_object(object, tile, projection);
  Outline outline;
  if (projection.isometric) {
    const Vec2 foot = {box.x + box.width / 2, box.y + box.height};
    const Vec2 side = {box.width / 2, -box.width / 2 * projection.cell.y / projection.cell.x};
    outline.corners = {foot, foot + side, foot + Vec2{0, 2 * side.y}, foot + Vec2{-side.x, side.y}};
  } else {
    const Vec2 size = {box.width, box.height};
    const Vec2 corner = Vec2{box.x, box.y} + stretched(tile.tileset->offset, ratio_of(size, tile.size));
    outline.corners = {corner, corner + Vec2{size.x, 0}, corner + size, corner + Vec2{0, size.y}};
  }
  move_to_object(outline, object, projection);
  return outline;
}

std::vector<Outline> shapes_of_object(const EditorNode& object, const PlacedTile& tile, const Projection& projection) {
  const Rect box = box_of_object(object, tile, projection);
  std::vector<Outline> shapes = shapes_in_box(tile, {box.x, box.y}, {box.width, box.height});
  for (Outline& shape : shapes) move_to_object(shape, object, projection);
  return shapes;
}

}  // namespace muster
