#include "muster/navigation/path_costs.hpp"

#include <algorithm>
#include <array>

#include "muster/navigation/flood.hpp"
#include "muster/navigation/jump_distances.hpp"

namespace muster {
namespace {

constexpr int kLandmarkCount = 32;

/// The nodes at one end of the routes.
struct RouteEnds {
  RouteEnds(const TerrainView& view, std::span<const std::optional<Cell>> nodes) {
    for (const std::optional<Cell>& node : nodes) {
      cells.push_back(node.value_or(Cell{-1, -1}));  // The border, which no flood enters.
      indices.push_back(view.index(cells.back()));
      regions.push_back(view.region(cells.back()));
    }
  }

  std::vector<Cell> cells;
  std::vector<int> indices;
  std::vector<int> regions;
  std::vector<std::vector<double>> to_landmark;  ///< 0 for a node that is cut off from it.
};

/// Floods from nodes that are as far from each other as can be. The triangle inequality then bounds every route
/// from below, and exactly if it lies on a cheapest way to one of them.
std::int64_t measure_landmarks(const TerrainView& view, std::array<RouteEnds*, 2> sides) {
  std::array<std::vector<double>, 2> nearest;
  for (int side = 0; side < 2; ++side) {
    const std::vector<int>& others = sides[1 - side]->regions;
    for (const int region : sides[side]->regions) {
      nearest[side].push_back(region != 0 && std::find(others.begin(), others.end(), region) != others.end() ? kNoWay
                                                                                                             : 0);
    }
  }
  std::int64_t expanded = 0;
  for (int landmark = 0; landmark < kLandmarkCount; ++landmark) {
    const std::vector<double>& gaps = nearest[landmark % 2];
    const auto farthest = std::max_element(gaps.begin(), gaps.end());
    if (*farthest == 0) continue;
    const int node = sides[landmark % 2]->indices[farthest - gaps.begin()];
    const Flood flood = flood_least_costs({view, std::span(&node, 1), std::nullopt});
    expanded += flood.cells_expanded;
    for (int side = 0; side < 2; ++side) {
      std::vector<double>& costs = sides[side]->to_landmark.emplace_back();
      for (std::size_t i = 0; i < nearest[side].size(); ++i) {
        const double cost = flood.costs[sides[side]->indices[i]];
        nearest[side][i] = std::min(nearest[side][i], cost);
        costs.push_back(cost == kNoWay ? 0 : cost);
      }
    }
  }
  return expanded;
}

/// Expands about `most` cells, or fewer if that settles all of `targets`. Returns a cost below which all are final.
double flood_towards(WeightedFlood& search, int source, std::span<const int> targets, std::int64_t most) {
  const Flood& flood = search.flood;
  most += flood.cells_expanded;
  for (search.restart(source); search.next_bucket(); search.expand_bucket()) {
    while (!targets.empty() && flood.costs[targets.front()] < search.bucket_end()) targets = targets.subspan(1);
    if (targets.empty() || flood.cells_expanded >= most) return search.bucket_end();
  }
  return kNoWay;
}

/// Fills `costs` with lower bounds from one source to every target.
void bound_routes(const TerrainView& view, const RouteEnds& sources, std::size_t source, const RouteEnds& targets,
                  std::vector<double>& costs) {
  for (std::size_t j = 0; j < costs.size(); ++j) {
    const bool connected = targets.regions[j] == sources.regions[source] && targets.regions[j] != 0;
    costs[j] = connected ? view.lightest_weight() * octile_distance(sources.cells[source], targets.cells[j]) : kNoWay;
  }
  for (std::size_t landmark = 0; landmark < sources.to_landmark.size(); ++landmark) {
    const double own = sources.to_landmark[landmark][source];
    const double* theirs = targets.to_landmark[landmark].data();
    for (std::size_t j = 0; j < costs.size(); ++j) costs[j] = std::max(costs[j], std::abs(theirs[j] - own));
  }
}

/// Raises the bounds in `costs` to the true costs as far as a flood of `most` cells gets. Returns how many stay bounds.
std::int64_t settle_routes(WeightedFlood& search, int source, const RouteEnds& targets, std::int64_t most,
                           std::vector<double>& costs) {
  std::vector<int> wanted;
  for (std::size_t j = 0; j < costs.size(); ++j) {
    if (costs[j] != kNoWay) wanted.push_back(targets.indices[j]);
  }
  if (wanted.empty() || most == 0) return std::ssize(wanted);
  const double settled = flood_towards(search, source, wanted, most);
  std::int64_t estimated = 0;
  for (std::size_t j = 0; j < costs.size(); ++j) {
    if (costs[j] == kNoWay) continue;
    const double cost = search.flood.costs[targets.indices[j]];
    costs[j] = cost < settled ? cost : std::max(costs[j], settled);
    estimated += static_cast<int>(cost >= settled);
  }
  return estimated;
}

/// Exact costs on ground of one weight; nothing if a sample of the searches shows that all would exceed `budget`.
template <class Store>
std::optional<PathCostReport> jump_between(const TerrainView& view, const RouteEnds& sources, const RouteEnds& targets,
                                           std::int64_t budget, const Executor& executor, const Store& store) {
  constexpr std::size_t kSampled = 8;
  const std::size_t count = sources.cells.size();
  const std::size_t stride = (count + kSampled - 1) / kSampled;
  const auto search_from = [&](JumpDistances& search, std::size_t source, std::vector<double>& costs) {
    search.measure(sources.cells[source], costs);
    for (double& cost : costs) cost *= view.lightest_weight();
    store(source, costs);
  };
  JumpDistances sampled(view, targets.cells);
  std::vector<double> sample(targets.cells.size());
  for (std::size_t source = 0; source < count; source += stride) search_from(sampled, source, sample);
  if (sampled.points_expanded() > budget / static_cast<std::int64_t>(stride)) return std::nullopt;

  // Each thread goes on with a copy of the graph found so far.
  const std::size_t chunk = count / executor.threads() + 1;
  const std::int64_t sample_work = sampled.points_expanded();
  std::vector<JumpDistances> searches((count - 1) / chunk, sampled);
  searches.push_back(std::move(sampled));
  executor.for_chunks(count, chunk, [&](std::size_t begin, std::size_t end) {
    std::vector<double> costs(targets.cells.size());
    for (std::size_t source = begin; source < end; ++source) {
      if (source % stride != 0) search_from(searches[begin / chunk], source, costs);
    }
  });
  PathCostReport report = {.cells_expanded = sample_work};
  for (const JumpDistances& search : searches) report.cells_expanded += search.points_expanded() - sample_work;
  return report;
}

}  // namespace

PathCostReport find_path_costs(const PathCostRequest& request, const Executor& executor) {
  if (request.from.empty() || request.to.empty()) return {};
  const TerrainView& view = request.view;
  // Routes cost the same both ways, so the searches start on the side with fewer nodes.
  const bool backwards = request.to.size() < request.from.size();
  RouteEnds sources(view, backwards ? request.to : request.from);
  RouteEnds targets(view, backwards ? request.from : request.to);
  const std::size_t count = sources.cells.size();
  const std::int64_t cells = std::int64_t{view.width()} * view.height();
  const std::int64_t budget = std::max(request.cell_budget, 16 * cells);
  const bool exact = static_cast<std::int64_t>(count) * cells <= budget + kLandmarkCount * cells;
  const std::int64_t share = exact ? cells : budget / static_cast<std::int64_t>(count);
  const auto store = [&](std::size_t i, std::span<const double> costs) {
    for (std::size_t j = 0; j < costs.size(); ++j) (backwards ? request.rows[j][i] : request.rows[i][j]) = costs[j];
  };
  if (view.uniform()) {
    const auto jumped = jump_between(view, sources, targets, budget + kLandmarkCount * cells, executor, store);
    if (jumped) return *jumped;
  }

  PathCostReport report;
  if (!exact) report.cells_expanded = measure_landmarks(view, {&sources, &targets});
  const std::size_t chunk = count / 8 + 1;
  std::vector<PathCostReport> pieces(count / chunk + 1);
  executor.for_chunks(count, chunk, [&](std::size_t begin, std::size_t end) {
    WeightedFlood search({view, {}, {}});
    std::vector<double> costs(targets.cells.size());
    for (std::size_t i = begin; i < end; ++i) {
      bound_routes(view, sources, i, targets, costs);
      // A flood that would hardly get to the nearest target is not worth starting.
      const double nearest = *std::min_element(costs.begin(), costs.end()) / view.heaviest_weight();
      const bool worthwhile = exact || square(nearest) <= static_cast<double>(share);
      pieces[begin / chunk].estimated_pairs +=
          settle_routes(search, sources.indices[i], targets, worthwhile ? share : 0, costs);
      store(i, costs);
    }
    pieces[begin / chunk].cells_expanded = search.flood.cells_expanded;
  });
  for (const PathCostReport& piece : pieces) {
    report.cells_expanded += piece.cells_expanded;
    report.estimated_pairs += piece.estimated_pairs;
  }
  return report;
}

}  // namespace muster
