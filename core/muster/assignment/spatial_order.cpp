#include "muster/assignment/spatial_order.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <tuple>

#include "muster/assignment/parts.hpp"

namespace muster {
namespace {

double mean_of(std::span<const double> values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

Vec2 centre_of_points(const Costs::Points& points) { return {mean_of(points.x), mean_of(points.y)}; }

double variance_of_points(const Costs::Points& points, Vec2 centre) {
  double sum = 0;
  for (std::size_t i = 0; i < points.x.size(); ++i) sum += length_squared(Vec2{points.x[i], points.y[i]} - centre);
  return sum / static_cast<double>(points.x.size());
}

struct PlacedPoint {
  std::array<float, 3> place;  ///< Ahead, across, and by pace: only points alike in all three have alike costs.
  int index;
};

int widest_axis(std::span<const PlacedPoint> points) {
  std::array<float, 3> low = points[0].place;
  std::array<float, 3> high = low;
  for (const PlacedPoint& point : points) {
    for (int axis = 0; axis < 3; ++axis) {
      low[axis] = std::min(low[axis], point.place[axis]);
      high[axis] = std::max(high[axis], point.place[axis]);
    }
  }
  for (int axis = 0; axis < 3; ++axis) high[axis] -= low[axis];
  return static_cast<int>(std::max_element(high.begin(), high.end()) - high.begin());
}

void split_points(std::span<PlacedPoint> points) {
  if (points.size() < 2) return;
  const int axis = widest_axis(points);
  const std::size_t left = std::bit_floor(points.size() - 1);
  std::nth_element(points.begin(), points.begin() + static_cast<std::ptrdiff_t>(left), points.end(),
                   [axis](const PlacedPoint& a, const PlacedPoint& b) {
                     if (a.place[axis] != b.place[axis]) return a.place[axis] < b.place[axis];
                     // By place before index, so that a lattice splits alike however its points are listed.
                     return std::tie(a.place, a.index) < std::tie(b.place, b.index);
                   });
  split_points(points.first(left));
  split_points(points.subspan(left));
}

std::vector<int> order_of_points(const Costs::Points& points, const MarchFrame& frame, Measure measure) {
  // Over a long way, distance hardly tells apart the slots on one line ahead, so patches are drawn out along it.
  const double spread = frame.spread > 0 ? frame.spread : 1;
  const double stretch = measure == Measure::distance ? std::clamp(0.5 * length(frame.march) / spread, 1.0, 16.0) : 1;
  const double by_pace = points.pace.empty() ? 0 : 4 / mean_of(points.pace);
  const Vec2 centre = frame.local(centre_of_points(points));
  std::vector<PlacedPoint> placed(points.x.size());
  for (int i = 0; i < std::ssize(placed); ++i) {
    const Vec2 place = (frame.local(points.at(i)) - centre) / spread;
    placed[i] = {{static_cast<float>(place.x / stretch), static_cast<float>(place.y),
                  static_cast<float>(by_pace * points.pace_at(i))},
                 i};
  }
  split_points(placed);
  std::vector<int> order(placed.size());
  for (std::size_t i = 0; i < placed.size(); ++i) order[i] = placed[i].index;
  return order;
}

std::vector<double> means_of_runs(std::span<const double> values, std::size_t run) {
  std::vector<double> means;
  means.reserve(values.size() / run + 1);
  for (std::size_t i = 0; i < values.size(); i += run) {
    means.push_back(mean_of(values.subspan(i, std::min(run, values.size() - i))));
  }
  return means;
}

std::vector<double> prices_falling_along(Vec2 slope, Vec2 origin, const Costs& costs) {
  std::vector<double> prices(costs.columns());
  for (int column = 0; column < costs.columns(); ++column) {
    prices[column] = -dot(slope, costs.column_points().at(column) - origin);
  }
  return prices;
}

}  // namespace

MarchFrame::MarchFrame(const Costs& costs) : origin(centre_of_points(costs.column_points())) {
  const Vec2 start = centre_of_points(costs.row_points());
  march = origin - start;
  const double gap = length(march);
  spread = std::sqrt(
      (variance_of_points(costs.row_points(), start) + variance_of_points(costs.column_points(), origin)) / 2);
  if (gap > spread && gap > 1e-100) ahead = march / gap;
}

std::vector<double> centring_prices(const Costs& costs) {
  if (costs.has_matrix() || costs.measure() != Measure::squared) return std::vector<double>(costs.columns());
  const MarchFrame frame(costs);
  return prices_falling_along(frame.march * 2, frame.origin, costs);
}

std::vector<double> marching_prices(const Costs& costs) {
  const MarchFrame frame(costs);
  // Prices are as large as the shapes are long, and their rounding would drown the costs of a tiny march.
  if (length(frame.march) <= 1e-3 * frame.spread) return std::vector<double>(costs.columns());
  return prices_falling_along(normalized(frame.march), frame.origin, costs);
}

std::unique_ptr<Solver> solve_in_spatial_order(const Costs& costs, StartSolver start, const SolverContext& context) {
  if (!costs.geometric()) return start(costs, context);
  const MarchFrame frame(costs);
  std::vector<int> rows = order_of_points(costs.row_points(), frame, costs.measure());
  std::vector<int> columns = order_of_points(costs.column_points(), frame, costs.measure());
  Costs ordered = costs.subset(rows, columns);
  std::vector<Part> whole;
  whole.push_back({std::move(rows), std::move(columns), false, std::move(ordered)});
  return solve_parts(costs, std::move(whole), start, context);
}

Costs coarsened(const Costs& costs, int factor) {
  const auto merged = [factor](const Costs::Points& points) {
    return Costs::Points{means_of_runs(points.x, factor), means_of_runs(points.y, factor),
                         means_of_runs(points.pace, factor)};
  };
  return {merged(costs.row_points()), merged(costs.column_points()), costs.measure()};
}

}  // namespace muster
