// Travel times by Sethian's first-order fast marching, over a whole map or the sectors that the front reaches.
#include <algorithm>
#include <utility>

#include "muster/navigation/aimed_flood.hpp"
#include "muster/navigation/bucket_queue.hpp"

namespace muster {
namespace {

/// Narrow enough that few nodes leave a bucket in the wrong order. Those that do are corrected and queued again, so
/// the times are those of marching with a heap.
constexpr double kMarchingBucketWidth = 0.125;

/// When a front that passed a node's horizontal and vertical neighbours at these times reaches the node.
double arrival_time(double across, double down, double weight) {
  const double lag = std::abs(across - down);
  if (lag >= weight) return std::min(across, down) + weight;
  return 0.5 * (across + down + std::sqrt(2 * weight * weight - lag * lag));
}

/// `Node` is an index for a flood of the whole map, and a Cell for one that has sectors.
template <class Node>
class March {
 public:
  March(const TerrainView& view, std::span<const int> goals, Flood flood)
      : view_(view), flood_(std::move(flood)), many_goals_(goals.size() > 1) {
    queue_.reset(bucket_width(), view_.heaviest_weight());
    if (goals.size() == 1) flood_.sources = {goals.front()};
    make_room();
    for (const int goal : goals) {
      Node node;
      if constexpr (kWhole) {
        node = goal;
      } else {
        node = view_.cell_at(goal);
      }
      const int slot = claim(node);
      flood_.costs[slot] = 0;
      if (many_goals_) flood_.sources[slot] = goal;
      queue_.push(0, node);
    }
  }

  /// Stops once `enough(flood, time)` holds, where all times below `time` are final.
  template <class Enough>
  Flood run(const Enough& enough) {
    while (queue_.find_lowest() && !enough(flood_, static_cast<double>(queue_.bucket_number()) * bucket_width())) {
      std::vector<Node>& bucket = queue_.bucket();
      for (std::size_t done = 0; done < bucket.size();) expand(bucket[done++]);  // Expanding may add to the bucket.
      bucket.clear();
    }
    return std::move(flood_);
  }

 private:
  static constexpr bool kWhole = std::is_same_v<Node, int>;

  double bucket_width() const { return kMarchingBucketWidth * view_.lightest_weight(); }
  static int index_of(int node) { return node; }
  int index_of(Cell node) const { return view_.index(node); }
  static int slot_of(int node) { return node; }
  int slot_of(Cell node) const { return flood_.sectors.slot(node); }
  static int claim(int node) { return node; }
  int claim(Cell node) {
    const int slot = flood_.claim(node);
    if (flood_.costs.size() > expanded_.size()) make_room();
    return slot;
  }
  void make_room() {
    expanded_.resize(flood_.costs.size());
    if (many_goals_) flood_.sources.resize(flood_.costs.size());
  }
  int shifted(int node, Cell step) const { return node + step.y * view_.stride() + step.x; }
  static Cell shifted(Cell node, Cell step) { return node + step; }
  double time_at(Node node) const { return flood_.costs[slot_of(node)]; }

  void expand(Node node) {
    if (std::exchange(expanded_[slot_of(node)], 1)) return;
    ++flood_.cells_expanded;
    const double time = time_at(node);
    if (many_goals_ && time > 0) inherit_source(node);
    const unsigned steps = view_.steps_from(index_of(node));
    if (steps & 1) offer(shifted(node, kSteps[0]), time, {0, 1});
    if (steps & 2) offer(shifted(node, kSteps[1]), time, {1, 0});
    if (steps & 4) offer(shifted(node, kSteps[2]), time, {0, 1});
    if (steps & 8) offer(shifted(node, kSteps[3]), time, {1, 0});
  }

  void offer(Node node, double passed, Cell sideways) {
    const int slot = claim(node);
    const double known = flood_.costs[slot];
    if (known <= passed) return;
    const double beside =
        std::min(time_at(shifted(node, sideways)), time_at(shifted(node, {-sideways.x, -sideways.y})));
    const double time = arrival_time(passed, beside, view_.weight_at(index_of(node)));
    if (time >= known) return;
    flood_.costs[slot] = time;
    expanded_[slot] = 0;
    queue_.push(time, node);
  }

  /// Takes the nearest of the goals that reached the node's earlier neighbours.
  void inherit_source(Node node) {
    int& source = flood_.sources[slot_of(node)];
    const auto remoteness = [&](int goal) {
      return length_squared(centre_of(view_.cell_at(goal)) - centre_of(view_.cell_at(index_of(node))));
    };
    for (const Cell step : kStraightSteps) {
      const Node neighbour = shifted(node, step);
      const int other = flood_.sources[slot_of(neighbour)];
      if (other == 0 || other == source || time_at(neighbour) >= time_at(node)) continue;
      if (source == 0 || remoteness(other) < remoteness(source)) source = other;
    }
  }

  const TerrainView& view_;
  Flood flood_;
  bool many_goals_;
  std::vector<std::uint8_t> expanded_;
  BucketQueue<Node> queue_;
};

}  // namespace

Flood flood_travel_times(const FloodRequest& request) {
  const double overshoot = 2.0 * request.view.heaviest_weight();
  return March<int>(request.view, request.goals, Flood(request)).run([&](const Flood& flood, double time) {
    return request.until && flood.costs[*request.until] + overshoot < time;
  });
}

AimedFlood march_over_wanted(const AimedFloodRequest& request) {
  const TerrainView& view = request.view;
  WantedNodes wanted(request.wanted, request.slack * view.lightest_weight());
  FloodReach reach;
  const auto enough = [&](const Flood& flood, double time) {
    if (!wanted.settled(flood, {.target = {}, .limit = time})) return false;
    reach.limit = time;
    return true;
  };
  Flood flood = March<Cell>(view, request.goals, Flood(Sectors(view.width(), view.height()))).run(enough);
  return {std::move(flood), reach};
}

}  // namespace muster
