#include "muster/navigation/path_finder.hpp"

#include <algorithm>
#include <bit>

#include "muster/base/assert.hpp"
#include "muster/navigation/canonical_steps.hpp"

namespace muster {
namespace {

/// Estimates this close are taken newest first, which runs straight through the ties of open ground. A node taken too
/// early is opened again, and the goal's bucket is finished, so the route is still a cheapest one.
constexpr double kEstimateBucketWidth = 1.0 / 16;

}  // namespace

std::optional<double> PathFinder::find(const TerrainView& view, Cell from, Cell to, std::vector<Cell>& path) {
  path.clear();
  if (!view.open(from) || view.region(from) != view.region(to)) return std::nullopt;
  auto& search = astar_.made();
  const VisitTable& visits = search.costs;
  const double lightest = view.lightest_weight();
  const int goal = view.index(to);
  const auto estimate = [&](Cell node, double cost) { return cost + lightest * octile_distance(node, to); };
  // Diagonals go in last, to come out first.
  const auto steps = [&](Node node) {
    const double best = visits.cost(goal);
    if (best < kNoWay && estimate(node.cell, visits.cost(node)) >= best) return 0U;
    ++cells_expanded_;
    const unsigned open = view.steps_from(node.index);
    return view.uniform() ? open & canonical_steps(view, node.index, visits.step(node.index)) : open;
  };
  const auto step_cost = [&](Node node, int step) { return view.step_cost(node.index, step); };

  search.costs.begin(view);
  search.open.reset(kEstimateBucketWidth * lightest, kDiagonalLength * (view.heaviest_weight() + lightest),
                    estimate(from, 0));
  search.start({from, view.index(from)}, 0.0, estimate(from, 0));
  search.run(view, SearchRules{steps, step_cost, kNoPenalty, estimate}, [&](Node /*next*/) {
    return visits.cost(goal) < kNoWay && search.open.bucket_number() > search.open.number_of(visits.cost(goal));
  });
  const double cost = visits.cost(goal);
  MUSTER_ASSERT(cost < kNoWay);  // A region is connected.
  for (Cell node = to; node != from; node = node + kSteps[opposite_step(visits.step(view.index(node)))]) {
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
  JumpSearch& jumps = jumps_.made();
  cells_expanded_ -= jumps.points_expanded();
  const double length = jumps.find(view, from, to, path);
  cells_expanded_ += jumps.points_expanded();
  return view.lightest_weight() * length;
}

}  // namespace muster
