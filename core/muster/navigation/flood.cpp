#include "muster/navigation/flood.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace muster {
namespace {

/// Nodes waiting to be expanded, with room reserved so that adding one takes no branch.
struct Wave {
  std::vector<int> nodes;
  std::size_t size = 0;

  int* end_with_room(std::size_t extra) {
    if (nodes.size() < size + extra) nodes.resize(2 * (size + extra));
    return nodes.data() + size;
  }
};

bool flooded_past(const FloodRequest& request, const Flood& flood, double cost) {
  return (request.until && flood.costs[*request.until] < cost) || cost > request.reach.value_or(kNoWay);
}

/// Offers `cost` to four neighbours, and lists those that it improves. Whether it does is too random to branch on.
int* offer_to_four(double* costs, int node, const int* offsets, unsigned steps, double cost, int* improved) {
  for (int step = 0; step < kStraightStepCount; ++step) {
    if ((steps >> step & 1) == 0) continue;
    const int neighbour = node + offsets[step];
    const double known = costs[neighbour];
    costs[neighbour] = std::min(known, cost);
    *improved = neighbour;
    improved += static_cast<int>(cost < known);
  }
  return improved;
}

/// With equal weights a step ends one or two buckets on, so three waves are the whole queue.
Flood flood_evenly(const FloodRequest& request, bool diagonals) {
  Flood flood(request);
  double* const costs = flood.costs.data();
  const std::array<int, kStepCount> offsets = request.view.step_offsets();
  std::vector<std::uint8_t> expanded(flood.costs.size(), 0);
  Wave now = {{request.goals.begin(), request.goals.end()}, request.goals.size()};
  Wave next;
  Wave later;
  for (double level = 0; now.size + next.size > 0 && !flooded_past(request, flood, level - 3); ++level) {
    std::size_t fresh = 0;
    for (std::size_t i = 0; i < now.size; ++i) {
      const int node = now.nodes[i];
      now.nodes[fresh] = node;
      fresh += 1 - std::exchange(expanded[node], 1);
    }
    flood.cells_expanded += static_cast<std::int64_t>(fresh);
    int* next_end = next.end_with_room(kStepCount * fresh);
    int* later_end = later.end_with_room(kStraightStepCount * fresh);
    for (const int node : std::span(now.nodes.data(), fresh)) {
      const unsigned steps = request.view.steps_from(node);
      const double cost = costs[node];
      next_end = offer_to_four(costs, node, offsets.data(), steps, cost + 1, next_end);
      if (!diagonals) continue;
      int*& end = cost + kDiagonalLength < level + 2 ? next_end : later_end;
      end = offer_to_four(costs, node, &offsets[kStraightStepCount], steps >> 4, cost + kDiagonalLength, end);
    }
    next.size = next_end - next.nodes.data();
    later.size = later_end - later.nodes.data();
    now.size = 0;
    std::swap(now, next);
    std::swap(next, later);
  }
  return flood;
}

}  // namespace

Flood Flood::part(Sectors kept) const {
  Flood copy(std::move(kept));
  copy.cells_expanded = cells_expanded;
  const bool many_sources = sources.size() > 1;
  copy.sources = many_sources ? std::vector<int>(copy.costs.size()) : sources;
  for (const Cell corner : copy.sectors.claimed()) {
    const int from = sectors.slot(corner);
    const int to = copy.sectors.slot(corner);
    std::copy_n(&costs[from], Sectors::kCells, &copy.costs[to]);
    if (many_sources) std::copy_n(&sources[from], Sectors::kCells, &copy.sources[to]);
  }
  return copy;
}

std::vector<int> goal_indices(const TerrainView& view, std::span<const Cell> goals) {
  std::vector<int> indices;
  for (const Cell goal : goals) {
    if (view.open(goal)) indices.push_back(view.index(goal));
  }
  std::sort(indices.begin(), indices.end());
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
  return indices;
}

WeightedFlood::WeightedFlood(const FloodRequest& request)
    : flood(request),
      view_(request.view),
      width_(std::bit_floor(static_cast<unsigned>(view_.lightest_weight()))),
      expanded_(flood.costs.size(), 0) {
  queue_.reset(width_, kDiagonalLength * view_.heaviest_weight());
  for (const int goal : request.goals) queue_.push(0, goal);
}

void WeightedFlood::restart(int source) {
  for (const int node : touched_) {
    flood.costs[node] = kNoWay;
    expanded_[node] = 0;
  }
  touched_.assign(1, source);
  flood.costs[source] = 0;
  queue_.reset(width_, kDiagonalLength * view_.heaviest_weight());
  queue_.push(0, source);
}

void WeightedFlood::expand_bucket() {
  const bool restarted = !touched_.empty();
  double* const costs = flood.costs.data();
  for (const int node : queue_.bucket()) {
    if (std::exchange(expanded_[node], 1)) continue;
    ++flood.cells_expanded;
    for (unsigned steps = view_.steps_from(node); steps != 0; steps &= steps - 1) {
      const int step = std::countr_zero(steps);
      const int next = node + view_.step_offsets()[step];
      const double cost = costs[node] + view_.step_cost(node, step);
      if (cost >= costs[next]) continue;
      if (restarted && costs[next] == kNoWay) touched_.push_back(next);
      costs[next] = cost;
      queue_.push(cost, next);
    }
  }
  queue_.bucket().clear();
}

Flood flood_least_costs(const FloodRequest& request) {
  if (request.view.heaviest_weight() == 1) return flood_octile_lengths(request);
  const double longest_step = kDiagonalLength * request.view.heaviest_weight();
  WeightedFlood search(request);
  while (search.next_bucket() && !flooded_past(request, search.flood, search.bucket_begin() - longest_step)) {
    search.expand_bucket();
  }
  return std::move(search.flood);
}

Flood flood_octile_lengths(const FloodRequest& request) { return flood_evenly(request, true); }

Flood flood_step_counts(const FloodRequest& request) { return flood_evenly(request, false); }

}  // namespace muster
