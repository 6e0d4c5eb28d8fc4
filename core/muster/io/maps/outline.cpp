#include "muster/io/maps/outline.hpp"

#include <algorithm>
#include <cmath>

#include "muster/io/text/file_limits.hpp"

namespace muster {
namespace {

struct CellSpan {
  int first;
  int end;
};

CellSpan columns_of(CellWindow window) { return {window.first.x, window.end.x}; }
CellSpan rows_of(CellWindow window) { return {window.first.y, window.end.y}; }

/// The cells along one axis whose interior meets [low, high]. With `at_least_one`, a line between two takes the second.
CellSpan cells_between(double low, double high, CellSpan within, bool at_least_one) {
  constexpr double kRounding = 1e-9;
  const double first = std::floor(low + kRounding);
  const double end = std::max(std::ceil(high - kRounding), at_least_one ? first + 1 : first);
  return {static_cast<int>(std::clamp<double>(first, within.first, within.end)),
          static_cast<int>(std::clamp<double>(end, within.first, within.end))};
}

double x_on_edge(Vec2 a, Vec2 b, double y) { return a.x + (b.x - a.x) * ((y - a.y) / (b.y - a.y)); }

void cover_edge(Vec2 a, Vec2 b, CellWindow window, const std::function<void(Cell)>& visit) {
  if (a.y > b.y) std::swap(a, b);
  const CellSpan rows = cells_between(a.y, b.y, rows_of(window), false);
  for (int y = rows.first; y < rows.end; ++y) {
    const double enters = a.y == b.y ? a.x : x_on_edge(a, b, std::clamp<double>(y, a.y, b.y));
    const double leaves = a.y == b.y ? b.x : x_on_edge(a, b, std::clamp<double>(y + 1, a.y, b.y));
    const CellSpan span = cells_between(std::min(enters, leaves), std::max(enters, leaves), columns_of(window), false);
    for (int x = span.first; x < span.end; ++x) visit({x, y});
  }
}

CellSpan cells_spanned(const Outline& outline, double Vec2::*axis, CellSpan within) {
  if (outline.corners.empty()) return {0, 0};
  const auto [low, high] = std::ranges::minmax(outline.corners, {}, axis);
  return cells_between(low.*axis, high.*axis, within, true);
}

void cover_inside(const Outline& outline, CellWindow window, const std::function<void(Cell)>& visit) {
  const CellSpan rows = cells_spanned(outline, &Vec2::y, rows_of(window));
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
      const CellSpan span = cells_between(crossings[i], crossings[i + 1], columns_of(window), false);
      for (int x = span.first; x < span.end; ++x) visit({x, y});
    }
  }
}

}  // namespace

double cover_work(const Outline& outline, CellWindow window) {
  const CellSpan across = cells_spanned(outline, &Vec2::x, columns_of(window));
  const CellSpan down = cells_spanned(outline, &Vec2::y, rows_of(window));
  const double width = across.end - across.first;
  const double height = down.end - down.first;
  return width * height + static_cast<double>(outline.corners.size()) * (width + height + kWorkOfListEntry);
}

bool runs_between_cells(const Outline& outline) {
  const auto on_edge = [](double a, double b) { return std::abs(a - std::round(a)) + std::abs(b - a) < 1e-9; };
  return !outline.closed && std::ranges::adjacent_find(outline.corners, [&](Vec2 a, Vec2 b) {
                              return a != b && (on_edge(a.x, b.x) || on_edge(a.y, b.y));
                            }) != outline.corners.end();
}

void cover_cells(const Outline& outline, CellWindow window, const std::function<void(Cell)>& visit) {
  const std::vector<Vec2>& corners = outline.corners;
  for (std::size_t i = outline.closed ? 0 : 1; i < corners.size(); ++i) {
    cover_edge(i == 0 ? corners.back() : corners[i - 1], corners[i], window, visit);
  }
  if (outline.closed) cover_inside(outline, window, visit);
}

}  // namespace muster
