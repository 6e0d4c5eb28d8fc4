#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "muster/navigation/bucket_queue.hpp"
#include "muster/navigation/jump_graph.hpp"

namespace muster {

/// The lengths of the shortest routes from any node to each of some targets: one jump point search, aimed at the box
/// round them, serves all. Weights play no part. Lengths and the count of work do not depend on earlier searches.
class JumpDistances {
 public:
  /// `view` must outlive this. A target may be closed, or on the border of the map.
  JumpDistances(const TerrainView& view, std::span<const Cell> targets);

  /// Fills `lengths`, beside the targets; infinite where there is no way.
  void measure(Cell from, std::span<double> lengths);
  std::int64_t points_expanded() const { return points_expanded_; }

 private:
  /// The one leg that leads from a node to a target.
  struct LastLeg {
    double length;
    int target;
  };
  struct Legs {
    int first = -1;  ///< Negative until known.
    int count = 0;
  };
  struct Entry {
    double length;
    int point;
    int arrival;
  };

  double estimate(Cell node) const { return octile_distance(node, box_.nearest(node)); }
  void add_last_legs(Cell node, const JumpGraph::Fan& fan);
  void follow(std::span<const JumpGraph::Jump> jumps, double so_far);
  void expand(const Entry& entry, std::span<double> lengths);

  const TerrainView& view_;
  JumpGraph graph_;
  std::vector<JumpGraph::Finish> finishes_;  ///< Of the open targets.
  std::vector<int> targets_;                 ///< Beside those.
  CellBox box_;
  std::vector<LastLeg> last_legs_;
  std::vector<Legs> legs_from_;     ///< For each point and arrival.
  std::vector<double> reached_at_;  ///< By point.
  std::vector<double> estimates_;
  BucketQueue<Entry> open_;
  std::int64_t points_expanded_ = 0;
};

}  // namespace muster
