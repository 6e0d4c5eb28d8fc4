// A* from the goals towards the units, run on until the ground round their routes is final.
#include "muster/navigation/aimed_flood.hpp"

#include <bit>

#include "muster/navigation/canonical_steps.hpp"

namespace muster {
namespace {

/// A node that leaves a bucket too early is corrected and queued again; at this width that is rare. A power of two.
constexpr double kAimedBucketWidth = 1.0 / 2;

class AimedSearch {
 public:
  AimedSearch(FloodMeasure measure, const AimedFloodRequest& request)
      : view_(request.view),
        weighted_(measure == FloodMeasure::least_cost && !view_.uniform()),
        diagonals_(measure != FloodMeasure::step_count),
        flood_(Sectors(view_.width(), view_.height())),
        reach_{request.target, measure == FloodMeasure::least_cost ? view_.lightest_weight() : 1.0,
               diagonals_ ? kDiagonalLength : 2} {}

  AimedFlood run(const AimedFloodRequest& request) {
    const double width = kAimedBucketWidth * std::bit_floor(static_cast<unsigned>(reach_.rate));
    start(request.goals, width);
    WantedNodes wanted(request.wanted, request.slack * reach_.rate);
    while (queue_.find_lowest()) {
      reach_.limit = static_cast<double>(queue_.bucket_number()) * width;
      if (wanted.settled(flood_, reach_)) return {std::move(flood_), reach_};
      for (std::vector<Entry>& bucket = queue_.bucket(); !bucket.empty();) {
        const Entry entry = bucket.back();
        bucket.pop_back();
        if (entry.cost != flood_.costs[entry.slot]) continue;
        weighted_ ? expand_on_weights(entry) : expand_evenly(entry, reach_.limit + width);
      }
    }
    reach_.limit = kNoWay;
    return {std::move(flood_), reach_};
  }

 private:
  struct Entry {
    double cost;
    Cell node;
    int slot;
    int arrival;
  };

  void start(std::span<const int> goals, double width) {
    double least = kNoWay;
    double most = 0;
    for (const int goal : goals) {
      least = std::min(least, reach_.estimate(view_.cell_at(goal)));
      most = std::max(most, reach_.estimate(view_.cell_at(goal)));
    }
    least = std::min(least, most);
    queue_.reset(width, most - least + 2 * (reach_.rate + (weighted_ ? view_.heaviest_weight() : reach_.rate)), least);
    for (const int goal : goals) offer(view_.cell_at(goal), 0, kStepCount);
  }

  void expand_on_weights(const Entry& entry) {
    ++flood_.cells_expanded;
    const int index = view_.index(entry.node);
    for (unsigned steps = view_.steps_from(index); steps != 0; steps &= steps - 1) {
      const int step = std::countr_zero(steps);
      offer(entry.node + kSteps[step], entry.cost + view_.step_cost(index, step), step);
    }
  }

  /// Most nodes have one successor, straight on. Such a run needs no queue while it stays below `bucket_end`.
  void expand_evenly(Entry entry, double bucket_end) {
    const FloodReach reach = reach_;
    for (int index = view_.index(entry.node);; index += view_.step_offsets()[entry.arrival]) {
      ++flood_.cells_expanded;
      unsigned steps = view_.steps_from(index);
      steps &= diagonals_ ? canonical_steps(view_, index, entry.arrival) : (1U << kStraightStepCount) - 1;
      if (steps != 1U << entry.arrival || is_diagonal(entry.arrival)) {
        for (; steps != 0; steps &= steps - 1) {
          const int step = std::countr_zero(steps);
          offer(entry.node + kSteps[step], entry.cost + reach.rate * step_length(step), step);
        }
        return;
      }
      entry.node = entry.node + kSteps[entry.arrival];
      entry.cost += reach.rate;
      entry.slot = flood_.claim(entry.node);
      if (entry.cost >= flood_.costs[entry.slot]) return;
      flood_.costs[entry.slot] = entry.cost;
      if (const double key = entry.cost + reach.estimate(entry.node); key >= bucket_end) return queue_.push(key, entry);
    }
  }

  void offer(Cell node, double cost, int arrival) {
    const int slot = flood_.claim(node);
    if (cost >= flood_.costs[slot]) return;
    flood_.costs[slot] = cost;
    queue_.push(cost + reach_.estimate(node), {cost, node, slot, arrival});
  }

  const TerrainView& view_;
  bool weighted_;
  bool diagonals_;
  Flood flood_;
  FloodReach reach_;
  BucketQueue<Entry> queue_;
};

}  // namespace

AimedFlood aimed_flood(FloodMeasure measure, const AimedFloodRequest& request) {
  if (measure == FloodMeasure::travel_time) return march_over_wanted(request);
  return AimedSearch(measure, request).run(request);
}

}  // namespace muster
