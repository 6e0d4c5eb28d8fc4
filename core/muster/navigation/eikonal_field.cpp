// "eikonal": first-order fast marching, with exact headings where a goal is in sight.
#include <algorithm>
#include <utility>

#include "muster/navigation/bucket_queue.hpp"
#include "muster/navigation/flooded_field.hpp"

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

class March {
 public:
  explicit March(const FloodRequest& request)
      : view_(request.view), flood_(request), expanded_(flood_.costs.size(), 0) {
    const double bucket_width = kMarchingBucketWidth * view_.lightest_weight();
    queue_.reset(bucket_width, view_.heaviest_weight());
    if (request.goals.size() > 1) sources_.resize(flood_.costs.size());
    for (const int goal : request.goals) {
      queue_.push(0, goal);
      if (!sources_.empty()) sources_[goal] = goal;
    }
    const double overshoot = 2.0 * view_.heaviest_weight();
    while (queue_.find_lowest()) {
      if (request.until && flood_.costs[*request.until] + overshoot < queue_.bucket_number() * bucket_width) break;
      std::vector<int>& bucket = queue_.bucket();
      for (std::size_t done = 0; done < bucket.size();) expand(bucket[done++]);  // Expanding may add to the bucket.
      bucket.clear();
    }
  }

  Flood take_flood() { return std::move(flood_); }
  /// For each node, the goal whose front reached it; empty if there is only one goal.
  std::vector<int> take_sources() { return std::move(sources_); }

 private:
  void expand(int node) {
    if (std::exchange(expanded_[node], 1)) return;
    ++flood_.cells_expanded;
    if (!sources_.empty() && flood_.costs[node] > 0) inherit_source(node);
    const int row = view_.stride();
    const unsigned steps = view_.steps_from(node);
    const double time = flood_.costs[node];
    if (steps & 1) offer(node + 1, time, row);
    if (steps & 2) offer(node + row, time, 1);
    if (steps & 4) offer(node - 1, time, row);
    if (steps & 8) offer(node - row, time, 1);
  }

  void offer(int node, double passed, int sideways) {
    double* const times = flood_.costs.data();
    const double known = times[node];
    if (known <= passed) return;
    const double beside = std::min(times[node - sideways], times[node + sideways]);
    const double time = arrival_time(passed, beside, view_.weight_at(node));
    if (time >= known) return;
    times[node] = time;
    expanded_[node] = 0;
    queue_.push(time, node);
  }

  /// Takes the nearest of the goals that reached the node's earlier neighbours.
  void inherit_source(int node) {
    int& source = sources_[node];
    const auto remoteness = [&](int goal) {
      return length_squared(centre_of(view_.cell_at(goal)) - centre_of(view_.cell_at(node)));
    };
    for (int step = 0; step < kStraightStepCount; ++step) {
      const int neighbour = node + view_.step_offsets()[step];
      const int other = sources_[neighbour];
      if (other == 0 || other == source || flood_.costs[neighbour] >= flood_.costs[node]) continue;
      if (source == 0 || remoteness(other) < remoteness(source)) source = other;
    }
  }

  const TerrainView& view_;
  Flood flood_;
  std::vector<std::uint8_t> expanded_;
  std::vector<int> sources_;
  BucketQueue<int> queue_;
};

class EikonalField final : public FreeHeadingField {
 public:
  EikonalField(const FloodRequest& request, March march)
      : FreeHeadingField(request.view, march.take_flood()),
        sources_(march.take_sources()),
        first_goal_(request.goals.empty() ? 0 : request.goals.front()) {}

 private:
  Vec2 heading(int index) const override {
    const int goal = sources_.empty() ? first_goal_ : sources_[index];
    const Vec2 from = view().node_position(view().cell_at(index));
    const Vec2 to = view().node_position(view().cell_at(goal));
    if (!view().in_sight(from, to, view().radius())) return upwind(index);
    // Marching charges a node's whole weight and none of the goal's; a straight line, half of each.
    const double allowance = 0.5 * (view().weight_at(goal) - view().weight_at(index)) + 1e-6;
    const bool no_costlier = view().uniform() || view().straight_cost(from, to) <= cost_at(index) + allowance;
    return no_costlier ? to - from : upwind(index);
  }

  /// Where the front came from.
  Vec2 upwind(int index) const {
    const auto slope = [&](int offset) {
      const double ahead = cost_at(index + offset);
      const double behind = cost_at(index - offset);
      const double drop = std::max(cost_at(index) - std::min(ahead, behind), 0.0);
      return ahead <= behind ? drop : -drop;
    };
    return {slope(1), slope(view().stride())};
  }

  std::vector<int> sources_;
  int first_goal_;
};

}  // namespace

FieldPointer make_eikonal_field(const FloodRequest& request) {
  return std::make_unique<EikonalField>(request, March(request));
}

}  // namespace muster
