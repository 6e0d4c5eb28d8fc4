#include "muster/io/maps/tiled_shapes.hpp"

#include <algorithm>
#include <cmath>

#include "muster/base/angles.hpp"

namespace muster {
namespace {

std::vector<Vec2> unrotated_corners(const TiledNode& object) {
  std::vector<Vec2> corners;
  for (const char* key : {"polygon", "polyline"}) {
    for (const TiledNode& corner : object.list(key)) corners.push_back({corner.number("x"), corner.number("y")});
  }
  if (!corners.empty() || object.flag("point") || object.find("text") != nullptr) return corners;
  if (object.find("template") != nullptr && object.find("width") == nullptr) {
    object.fail("template", "cannot be read; in Tiled's preferences, tick \"Detach templates\" and export again");
  }
  const Vec2 size = {object.number("width"), object.number("height")};
  if (object.flag("ellipse")) {
    for (int degrees = 0; degrees < 360; degrees += 5) {
      const Vec2 rim = direction_of(degrees);
      corners.push_back({size.x * (1 + rim.x) / 2, size.y * (1 + rim.y) / 2});
    }
    return corners;
  }
  // A tile object stands on its position; any other hangs from it.
  const double top = object.find("gid") != nullptr ? -size.y : 0;
  return {{0, top}, {size.x, top}, {size.x, top + size.y}, {0, top + size.y}};
}

struct CellSpan {
  int first;
  int end;
};

/// The cells along one axis whose interior meets [low, high]. With `at_least_one`, a line between two takes the second.
CellSpan cells_between(double low, double high, int size, bool at_least_one) {
  constexpr double kRounding = 1e-9;
  const double first = std::floor(low + kRounding);
  const double end = std::max(std::ceil(high - kRounding), at_least_one ? first + 1 : first);
  return {static_cast<int>(std::clamp<double>(first, 0, size)), static_cast<int>(std::clamp<double>(end, 0, size))};
}

double x_on_edge(Vec2 a, Vec2 b, double y) { return a.x + (b.x - a.x) * ((y - a.y) / (b.y - a.y)); }

void cover_edge(Vec2 a, Vec2 b, bool is_line, const Grid& map, const std::function<void(Cell)>& visit) {
  if (a.y > b.y) std::swap(a, b);
  const CellSpan rows = cells_between(a.y, b.y, map.height(), is_line);
  for (int y = rows.first; y < rows.end; ++y) {
    const double enters = a.y == b.y ? a.x : x_on_edge(a, b, std::clamp<double>(y, a.y, b.y));
    const double leaves = a.y == b.y ? b.x : x_on_edge(a, b, std::clamp<double>(y + 1, a.y, b.y));
    const CellSpan span = cells_between(std::min(enters, leaves), std::max(enters, leaves), map.width(), is_line);
    for (int x = span.first; x < span.end; ++x) visit({x, y});
  }
}

CellSpan cells_spanned(const ObjectOutline& outline, double Vec2::*axis, int size) {
  if (outline.corners.empty()) return {0, 0};
  const auto [low, high] = std::ranges::minmax(outline.corners, {}, axis);
  return cells_between(low.*axis, high.*axis, size, true);
}

void cover_inside(const ObjectOutline& outline, const Grid& map, const std::function<void(Cell)>& visit) {
  const CellSpan rows = cells_spanned(outline, &Vec2::y, map.height());
  std::vector<double> crossings;
  for (int y = rows.first; y < rows.end; ++y) {
    crossings.clear();
    Vec2 a = outline.corners.back();
    for (const Vec2 b : outline.corners) {
      if ((a.y <= y + 0.5) != (b.y <= y + 0.5)) crossings.push_back(x_on_edge(a, b, y + 0.5));
      a = b;
    }
    std::ranges::sort(crossings);
    for (std::size_t i = 0; i + 1 < crossings.size(); i += 2) {
      const CellSpan span = cells_between(crossings[i], crossings[i + 1], map.width(), false);
      for (int x = span.first; x < span.end; ++x) visit({x, y});
    }
  }
}

}  // namespace

ObjectOutline outline_of_object(const TiledNode& object) {
  ObjectOutline outline = {unrotated_corners(object), object.find("polyline") == nullptr};
  const Vec2 position = {object.number("x"), object.number("y")};
  const Vec2 along = direction_of(object.number("rotation", 0));
  for (Vec2& corner : outline.corners) corner = position + corner.x * along + corner.y * right_of(along);
  return outline;
}

double cover_work(const ObjectOutline& outline, const Grid& map) {
  const CellSpan across = cells_spanned(outline, &Vec2::x, map.width());
  const CellSpan down = cells_spanned(outline, &Vec2::y, map.height());
  const double width = across.end - across.first;
  const double height = down.end - down.first;
  return width * height + static_cast<double>(outline.corners.size()) * (width + height);
}

void cover_cells(const ObjectOutline& outline, const Grid& map, const std::function<void(Cell)>& visit) {
  const std::vector<Vec2>& corners = outline.corners;
  for (std::size_t i = outline.closed ? 0 : 1; i < corners.size(); ++i) {
    cover_edge(i == 0 ? corners.back() : corners[i - 1], corners[i], !outline.closed, map, visit);
  }
  if (outline.closed) cover_inside(outline, map, visit);
}

}  // namespace muster
