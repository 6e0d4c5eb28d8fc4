#include "muster/navigation/path_finder.hpp"

#include <algorithm>
#include <bit>

#include "muster/base/assert.hpp"
#include "muster/navigation/bucket_queue.hpp"
#include "muster/navigation/canonical_steps.hpp"
#include "muster/navigation/jump_search.hpp"
#include "muster/navigation/visit_table.hpp"

namespace muster {
namespace {

/// Estimates this close are taken newest first, which runs straight through the ties of open ground. A node taken too
/// early is opened again, and the goal's bucket is finished, so the route is still a cheapest one.
constexpr double kEstimateBucketWidth = 1.0 / 16;

}  // namespace

struct PathFinder::Search {
  VisitTable visits;
  BucketQueue<Cell> open;
  std::int64_t cells_expanded = 0;
  JumpSearch jumps;

  void expand(const TerrainView& view, Cell node, Cell to) {
    const int index = view.index(node);
    const double so_far = visits.cost(index);
    unsigned steps = view.steps_from(index);
    if (view.uniform()) steps &= canonical_steps(view, index, visits.step(index));
    // Diagonals go in last, to come out first.
    for (; steps != 0; steps &= steps - 1) {
      const int step = std::countr_zero(steps);
      const int next = index + view.step_offsets()[step];
      const double cost = so_far + view.step_cost(index, step);
      if (visits.cost(next) <= cost) continue;
      visits.reach(next, cost, step);
      const Cell neighbour = node + kSteps[step];
      open.push(cost + view.lightest_weight() * octile_distance(neighbour, to), neighbour);
    }
  }

  double run(const TerrainView& view, Cell from, Cell to) {
    const double lightest = view.lightest_weight();
    const double estimate = lightest * octile_distance(from, to);
    visits.begin(view);
    visits.reach(view.index(from), 0, VisitTable::kStart);
    open.reset(kEstimateBucketWidth * lightest, kDiagonalLength * (view.heaviest_weight() + lightest), estimate);
    open.push(estimate, from);
    for (const int goal = view.index(to); open.find_lowest();) {
      const Cell node = open.bucket().back();
      open.bucket().pop_back();
      if (const double best = visits.cost(goal); best < kNoWay) {
        if (open.bucket_number() > open.number_of(best)) break;
        if (visits.cost(view.index(node)) + lightest * octile_distance(node, to) >= best) continue;
      }
      if (!visits.expand(view.index(node))) continue;
      ++cells_expanded;
      expand(view, node, to);
    }
    return visits.cost(view.index(to));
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
  MUSTER_ASSERT(cost < kNoWay);  // A region is connected.
  for (Cell node = to; node != from; node = node + kSteps[opposite_step(search_->visits.step(view.index(node)))]) {
    path.push_back(node);
  }
  path.push_back(from);
  std::reverse(path.begin(), path.end());
  return cost;
}

std::optional<double> PathFinder::find(const TerrainView& view, Cell from, Cell to, std::vector<Cell>& path,
                                       PathSearch search) {
  const bool connected = view.open(from) && view.region(from) == view.region(to);
  if (search == PathSearch::astar || !view.uniform() || !connected) return find(view, from, to, path);
  return view.lightest_weight() * search_->jumps.find(view, from, to, path);
}

std::int64_t PathFinder::cells_expanded() const { return search_->cells_expanded + search_->jumps.points_expanded(); }

}  // namespace muster
