#pragma once

#include <atomic>
#include <memory>
#include <vector>

#include "muster/navigation/flood.hpp"
#include "muster/navigation/methods.hpp"

// What the field methods share. Each is a flood and a rule for reading headings from it.
namespace muster {

/// Works out each node's step on first use. Threads that race to do so store the same value.
class FloodedField : public FlowField {
 public:
  FloodedField(const TerrainView& view, Flood flood);

  double cost(Cell node) const final { return view_.contains(node) ? flood_.costs[slot_of(node)] : kNoWay; }
  Vec2 direction(Cell node) const override;
  Cell next(Cell node) const final;
  std::int64_t cells_expanded() const final { return flood_.cells_expanded; }
  const Flood& flood() const { return flood_; }
  /// Whether a heading has been read at this node of the map.
  bool was_read_at(Cell node) const { return steps_[slot_of(node)].load(std::memory_order_relaxed) != 0; }

 protected:
  static constexpr int kStay = kStepCount;

  const TerrainView& view() const { return view_; }
  /// Where the flood keeps what it knows of a node.
  int slot_of(Cell node) const { return flood_.sectors.empty() ? view_.index(node) : flood_.sectors.slot(node); }
  double cost_at(int index) const {
    return flood_.costs[flood_.sectors.empty() ? index : flood_.sectors.slot(view_.cell_at(index))];
  }
  /// One of `kSteps`, or `kStay` at a goal and where there is no way.
  int step_at(Cell node) const;

  /// The step to a neighbour of lower cost with the least `rank(step)`; the first of equals.
  template <class Rank>
  int best_descent(int index, const Rank& rank) const {
    int best = kStay;
    double least = kNoWay;
    const double here = cost_at(index);
    for (int step = 0; step < kStepCount; ++step) {
      if (!view_.can_step(index, step) || cost_after(index, step) >= here) continue;
      const double value = rank(step);
      if (value >= least) continue;
      least = value;
      best = step;
    }
    return best;
  }
  double cost_after(int index, int step) const { return cost_at(index + view_.step_offsets()[step]); }

 private:
  /// Only asked of nodes that have a way and are no goal.
  virtual int choose_step(int index) const = 0;

  const TerrainView& view_;
  Flood flood_;
  mutable std::vector<std::atomic<std::uint8_t>> steps_;  ///< One more than the step; 0 until known.
};

/// A field whose headings are not bound to the 8 steps.
class FreeHeadingField : public FloodedField {
 public:
  FreeHeadingField(const TerrainView& view, Flood flood);

  Vec2 direction(Cell node) const final;

 private:
  /// Of any length, or zero if the method cannot tell.
  virtual Vec2 heading(int index) const = 0;
  int choose_step(int index) const final;

  Vec2 downhill_heading(int index) const;

  mutable std::vector<std::atomic<std::uint64_t>> headings_;  ///< Two floats each; 0 until known.
};

using FieldPointer = std::unique_ptr<FlowField>;

extern const Flooding kDijkstraFlooding;
extern const Flooding kBfsFlooding;
extern const Flooding kGradient8Flooding;
extern const Flooding kGradient16Flooding;
extern const Flooding kEikonalFlooding;

/// For Flooding::read.
template <class Field>
std::unique_ptr<FloodedField> read_as(const TerrainView& view, Flood flood) {
  return std::make_unique<Field>(view, std::move(flood));
}

std::unique_ptr<FloodedField> whole_field(const Flooding& flooding, const FloodRequest& request);

FieldPointer make_dijkstra_field(const FloodRequest& request);
FieldPointer make_bfs_field(const FloodRequest& request);
FieldPointer make_gradient8_field(const FloodRequest& request);
FieldPointer make_gradient16_field(const FloodRequest& request);
FieldPointer make_eikonal_field(const FloodRequest& request);

}  // namespace muster
