// The queries of TerrainView that take points and segments.
#include <algorithm>
#include <limits>
#include <utility>

#include "muster/world/terrain_view.hpp"

namespace muster {
namespace {

/// A little over the millionth of a cell that `in_sight` promises, so that rounding cannot break the promise.
constexpr double kTouchDepth = 1.5e-6;
/// Even a bare line must not slip between walls that touch at a corner.
constexpr double kThinnestRadius = 1e-9;

double squared_gap(Vec2 point, Cell cell) {
  const double across = std::max({cell.x - point.x, point.x - (cell.x + 1), 0.0});
  const double down = std::max({cell.y - point.y, point.y - (cell.y + 1), 0.0});
  return across * across + down * down;
}

/// Whether the segment, which has `from.x <= to.x`, comes nearer to the cell than `reach`.
bool passes_within(Vec2 from, Vec2 to, Cell cell, double reach) {
  if (std::min(squared_gap(from, cell), squared_gap(to, cell)) < square(reach)) return true;
  const Vec2 along = to - from;
  const double span = length_squared(along);
  int corners_on_right = 0;
  for (const Cell corner : {Cell{0, 0}, Cell{1, 0}, Cell{0, 1}, Cell{1, 1}}) {
    const Vec2 offset = {cell.x + corner.x - from.x, cell.y + corner.y - from.y};
    const double side = cross(along, offset);
    const double ahead = dot(along, offset);
    if (ahead > 0 && ahead < span && square(side) < square(reach) * span) return true;
    corners_on_right += static_cast<int>(side > 0);
  }
  const bool boxes_overlap =
      from.x < cell.x + 1 && to.x > cell.x && std::min(from.y, to.y) < cell.y + 1 && std::max(from.y, to.y) > cell.y;
  return boxes_overlap && corners_on_right % 4 != 0;
}

}  // namespace

double TerrainView::wall_distance(Vec2 point, double limit) const {
  const Cell centre = cell_of(point);
  const int margin = free_margin(centre);
  if (margin >= limit) return limit;
  if (margin < 0) return 0;
  double least = square(limit);
  const auto consider = [&](Cell cell) {
    if (solid(cell)) least = std::min(least, squared_gap(point, cell));
  };
  for (int ring = margin + 1; square(ring - 1) < least; ++ring) for_ring(centre, ring, consider);
  return least < square(limit) ? std::sqrt(least) : limit;
}

// Walks the columns of the band that the disc sweeps, with x and y exchanged if the segment is steep.
bool TerrainView::in_sight(Vec2 from, Vec2 to, double radius) const {
  const double reach = std::max(radius - kTouchDepth, kThinnestRadius);
  const auto on_map = [&](Vec2 point) {
    return point.x >= reach && point.y >= reach && point.x <= width_ - reach && point.y <= height_ - reach;
  };
  if (!on_map(from) || !on_map(to)) return false;
  const double extent = std::max(std::abs(to.x - from.x), std::abs(to.y - from.y));
  if (rings_[index(cell_of(from))] - 1 >= extent + reach) return true;

  int column_stride = 1;
  int row_stride = stride();
  int last_row = height_ - 1;
  if (std::abs(to.x - from.x) < extent) {
    std::swap(from.x, from.y);
    std::swap(to.x, to.y);
    std::swap(column_stride, row_stride);
    last_row = width_ - 1;
  }
  if (from.x > to.x) std::swap(from, to);
  const double slope = extent > 0 ? (to.y - from.y) / extent : 0;
  const double half_band = 0.5 * std::abs(slope) + reach * std::sqrt(1 + slope * slope);
  const int rings_needed = static_cast<int>(half_band) + 1;
  const std::uint8_t* const rings = &rings_[index({0, 0})];
  const int last_column = static_cast<int>(to.x + reach);

  for (int column = static_cast<int>(from.x - reach); column <= last_column;) {
    const double middle = from.y + slope * (column + 0.5 - from.x);
    const std::uint8_t* const cells = rings + column * column_stride;
    const int clear_columns = cells[std::clamp(static_cast<int>(middle), 0, last_row) * row_stride] - rings_needed;
    if (clear_columns > 0) {
      column += clear_columns;
      continue;
    }
    const int bottom = std::min(static_cast<int>(middle + half_band), last_row);
    for (int row = std::max(static_cast<int>(middle - half_band), 0); row <= bottom; ++row) {
      if (cells[row * row_stride] == 0 && passes_within(from, to, {column, row}, reach)) return false;
    }
    ++column;
  }
  return true;
}

double TerrainView::straight_cost(Vec2 from, Vec2 to) const {
  const Vec2 along = to - from;
  const Cell way = {along.x > 0 ? 1 : -1, along.y > 0 ? 1 : -1};
  // The share of the segment at which it leaves a column or a row.
  const auto leaves = [](int line, double start, double span) {
    return span == 0 ? std::numeric_limits<double>::infinity() : (line + (span > 0 ? 1 : 0) - start) / span;
  };
  Cell cell = cell_of(from);
  double leaves_column = leaves(cell.x, from.x, along.x);
  double leaves_row = leaves(cell.y, from.y, along.y);
  double weighted = 0;
  for (double done = 0; done < 1;) {
    const double until = std::min({1.0, leaves_column, leaves_row});
    weighted += (until - done) * (contains(cell) ? cell_weights_[index(cell)] : kWallWeight);
    done = until;
    if (leaves_column <= leaves_row) {
      cell.x += way.x;
      leaves_column = leaves(cell.x, from.x, along.x);
    } else {
      cell.y += way.y;
      leaves_row = leaves(cell.y, from.y, along.y);
    }
  }
  return weighted * length(along);
}

std::optional<Cell> TerrainView::entry_node(Vec2 point) const {
  const Cell nearest = node_of(point);
  if (footprint_ == 1 && open(nearest)) return nearest;
  // A unit that overlaps a wall may still leave, by any way that takes it no deeper.
  const double room = wall_distance(point, radius_);
  if (open(nearest) && in_sight(point, node_position(nearest), room)) return nearest;
  return nearest_open_around(point, nearest, 2, [&](Cell node) { return in_sight(point, node_position(node), room); });
}

std::optional<Cell> TerrainView::nearest_open(Vec2 point, std::optional<int> region) const {
  const Vec2 inside = {std::clamp<double>(point.x, 0, width_), std::clamp<double>(point.y, 0, height_)};
  const double outside = length_squared(point - inside);
  const Cell centre = node_of(inside);
  std::optional<Cell> best;
  double least = std::numeric_limits<double>::infinity();
  const auto consider = [&](Cell node) {
    if (!open(node) || (region && regions_[index(node)] != *region)) return;
    const double gap = length_squared(node_position(node) - point);
    if (gap >= least) return;
    least = gap;
    best = node;
  };
  consider(centre);
  for (int ring = 1; ring <= std::max(width_, height_) && outside + square(ring - 0.5) < least; ++ring) {
    for_ring(centre, ring, consider);
  }
  return best;
}

}  // namespace muster
