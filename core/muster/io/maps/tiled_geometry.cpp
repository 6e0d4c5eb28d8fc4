#include "muster/io/maps/tiled_geometry.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "muster/base/angles.hpp"
#include "muster/io/maps/tiled_data.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

std::vector<Vec2> unrotated_corners(const EditorNode& object) {
  std::vector<Vec2> corners;
  for (const char* key : {"polygon", "polyline"}) {
    for (const EditorNode& corner : object.list(key)) corners.push_back({corner.number("x"), corner.number("y")});
  }
  if (!corners.empty() || object.flag("point") || object.find("text") != nullptr) return corners;
  const Vec2 size = {object.number("width", 0), object.number("height", 0)};
  if (!object.flag("ellipse") && !object.flag("capsule")) return {{0, 0}, {size.x, 0}, size, {0, size.y}};

  // A capsule is a circle whose halves are drawn apart.
  const double shorter = std::min(size.x, size.y);
  const Vec2 round = object.flag("capsule") ? Vec2{shorter, shorter} : size;
  const Vec2 apart = size - round;
  for (int quarter = 0; quarter < 4; ++quarter) {
    const Vec2 shift = {quarter == 0 || quarter == 3 ? apart.x : 0, quarter < 2 ? apart.y : 0};
    for (int degrees = 0; degrees <= 90; degrees += 5) {
      const Vec2 rim = direction_of(90 * quarter + degrees);
      corners.push_back(shift + Vec2{round.x * (1 + rim.x) / 2, round.y * (1 + rim.y) / 2});
    }
  }
  return corners;
}

}  // namespace

Vec2 Projection::on_screen(Vec2 position) const {
  if (!isometric) return position + Vec2{skew.x * position.y, skew.y * position.x};
  // Both axes are measured in cell heights.
  return {(position.x - position.y) * cell.x / (2 * cell.y), (position.x + position.y) / 2};
}

Vec2 Projection::in_cells(Vec2 screen) const {
  screen = (screen - Vec2{skew.x * screen.y, skew.y * screen.x}) / (1 - skew.x * skew.y);
  const Vec2 scaled = {screen.x / cell.x, screen.y / cell.y};
  return isometric ? Vec2{scaled.y + scaled.x, scaled.y - scaled.x} : scaled;
}

Projection projection_of(const EditorNode& grid, std::string_view width_key, std::string_view height_key) {
  const Vec2 cell = {grid.number(width_key), grid.number(height_key)};
  if (cell.x < 1 || cell.y < 1) {
    grid.fail("", fmt::format("{} and {} must be at least 1; export the map again", width_key, height_key));
  }
  const std::string orientation = in_lower_case(grid.text("orientation"));
  if (orientation != "oblique") return {orientation == "isometric", cell};
  const Vec2 skew = {grid.number("skewx", 0) / cell.y, grid.number("skewy", 0) / cell.x};
  if (std::abs(1 - skew.x * skew.y) < 1e-6) grid.fail("skewx", "with skewy, flattens the map to a line; change one");
  return {false, cell, skew};
}

Outline outline_of_object(const EditorNode& object, const Projection& projection) {
  Outline outline = {unrotated_corners(object), object.find("polyline") == nullptr};
  for (Vec2& corner : outline.corners) corner = projection.on_screen(corner);
  move_to_object(outline, object, projection);
  return outline;
}

void move_to_object(Outline& outline, const EditorNode& object, const Projection& projection) {
  const Vec2 position = projection.on_screen({object.number("x", 0), object.number("y", 0)});
  const Vec2 along = direction_of(object.number("rotation", 0));
  for (Vec2& corner : outline.corners) corner = position + corner.x * along + corner.y * right_of(along);
}

Vec2 flipped_in_tile(Vec2 point, std::uint32_t id) {
  if ((id & kFlippedDiagonally) != 0) point = {point.y, point.x};
  if ((id & kFlippedHorizontally) != 0) point.x = 1 - point.x;
  if ((id & kFlippedVertically) != 0) point.y = 1 - point.y;
  return point;
}

}  // namespace muster
