#pragma once

#include <cstdint>
#include <vector>

#include "muster/navigation/bucket_queue.hpp"
#include "muster/navigation/jump_graph.hpp"
#include "muster/navigation/recent_graphs.hpp"

namespace muster {

/// Jump point search: A* over a JumpGraph. Keeps the graphs of the last few views. What it remembers changes its speed,
/// but neither its routes nor its count of work.
class JumpSearch {
 public:
  /// Fills `path` with every node of a shortest route between two connected nodes, and returns its length.
  double find(const TerrainView& view, Cell from, Cell to, std::vector<Cell>& path);
  std::int64_t points_expanded() const { return points_expanded_; }

 private:
  static constexpr int kNone = -1;

  struct Visit {
    double length = 0;
    int parent = kNone;
    std::uint32_t search = 0;  ///< The rest is left over from an earlier search unless this is `searches_`.
  };
  struct Entry {
    double length;
    int point;
    int arrival;
  };

  double search(JumpGraph& graph, Cell from, Cell to, double longest_leg, double too_long);
  void expand(JumpGraph& graph, Cell node, const JumpGraph::Fan& fan, const Entry& entry);
  void write_path(const JumpGraph& graph, Cell from, std::vector<Cell>& path);

  RecentGraphs<JumpGraph> graphs_;
  std::vector<Visit> visits_;  ///< By point.
  std::uint32_t searches_ = 0;
  BucketQueue<Entry> open_;
  JumpGraph::Finish finish_ = {};
  Visit best_;  ///< Of the finish.
  std::vector<Cell> corners_;
  std::int64_t points_expanded_ = 0;
};

}  // namespace muster
