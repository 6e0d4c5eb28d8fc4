#include "muster/navigation/path_finder.hpp"

#include <algorithm>

#include "muster/navigation/bucket_queue.hpp"
#include "muster/navigation/flood.hpp"

namespace muster {
namespace {

/// Estimates this close are taken newest first, which runs straight through the ties of open ground. A node taken too
/// early is opened again, and the goal's bucket is finished, so the route is still a cheapest one.
constexpr double kEstimateBucketWidth = 1.0 / 16;

}  // namespace

struct PathFinder::Search {
  struct Visit {
    double cost = 0;
    std::uint32_t stamp = 0;  ///< The rest is from an earlier search unless this is the current stamp.
    std::uint8_t step = 0;    ///< The one that led here.
    bool expanded = false;
  };

  std::vector<Visit> visits;
  BucketQueue<Cell> open;
  std::uint32_t stamp = 0;
  std::int64_t cells_expanded = 0;

  void begin(const TerrainView& view, Cell from, Cell to) {
    if (++stamp == 0) {
      visits.clear();
      stamp = 1;
    }
    if (visits.size() < static_cast<std::size_t>(view.padded_size())) visits.resize(view.padded_size());
    const double lightest = view.lightest_weight();
    const double estimate = lightest * octile_distance(from, to);
    open.reset(kEstimateBucketWidth * lightest, kDiagonalLength * (view.heaviest_weight() + lightest), estimate);
    open.push(estimate, from);
    visits[view.index(to)] = {kNoWay, stamp, 0, false};
    visits[view.index(from)] = {0, stamp, 0, false};
  }

  void expand(const TerrainView& view, Cell node, Cell to) {
    const int index = view.index(node);
    const double so_far = visits[index].cost;
    const double lightest = view.lightest_weight();
    const unsigned steps = view.steps_from(index);
    // Straight steps go in last, to come out first.
#pragma GCC unroll 8
    for (int step = kStepCount - 1; step >= 0; --step) {
      if ((steps >> step & 1) == 0) continue;
      Visit& visit = visits[index + view.step_offsets()[step]];
      const double cost = so_far + view.step_cost(index, step);
      if (visit.stamp == stamp && visit.cost <= cost) continue;
      visit = {cost, stamp, static_cast<std::uint8_t>(step), false};
      const Cell neighbour = node + kSteps[step];
      open.push(cost + lightest * octile_distance(neighbour, to), neighbour);
    }
  }

  double run(const TerrainView& view, Cell from, Cell to) {
    begin(view, from, to);
    const double& best = visits[view.index(to)].cost;
    while (open.find_lowest() && (best == kNoWay || open.bucket_number() <= open.number_of(best))) {
      const Cell node = open.bucket().back();
      open.bucket().pop_back();
      Visit& visit = visits[view.index(node)];
      if (visit.expanded) continue;
      if (best < kNoWay && visit.cost + view.lightest_weight() * octile_distance(node, to) >= best) continue;
      visit.expanded = true;
      ++cells_expanded;
      expand(view, node, to);
    }
    return best;
  }
};

PathFinder::PathFinder() : search_(std::make_unique<Search>()) {}
PathFinder::PathFinder(PathFinder&&) noexcept = default;
PathFinder& PathFinder::operator=(PathFinder&&) noexcept = default;
PathFinder::~PathFinder() = default;

std::optional<double> PathFinder::find(const TerrainView& view, Cell from, Cell to, std::vector<Cell>& path) {
  path.clear();
  if (!view.open(from) || view.region(from) != view.region(to)) return std::nullopt;
  const double cost = search_->run(view, from, to);
  for (Cell node = to; node != from; node = node + kSteps[opposite_step(search_->visits[view.index(node)].step)]) {
    path.push_back(node);
  }
  path.push_back(from);
  std::reverse(path.begin(), path.end());
  return cost;
}

std::int64_t PathFinder::cells_expanded() const { return search_->cells_expanded; }

}  // namespace muster
