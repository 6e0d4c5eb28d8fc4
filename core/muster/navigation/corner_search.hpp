#pragma once

#include <cstdint>
#include <vector>

#include "muster/navigation/bucket_queue.hpp"
#include "muster/navigation/corner_graph.hpp"
#include "muster/navigation/recent_graphs.hpp"

namespace muster {

/// Looks for a short route at any angle: Nash's Theta* over a CornerGraph, with each line of sight tested only when
/// the route depends on it. Weights play no part. What it remembers changes neither its routes nor its count of work.
class CornerSearch {
 public:
  /// A point, and the open node by which it joins the grid.
  struct End {
    Vec2 point;
    Cell node;
  };

  /// Fills `route` with the ends and corners of a route, unless it finds none that would be shorter than
  /// `too_long` once it hugs the walls.
  bool find(const TerrainView& view, End from, End to, double too_long, std::vector<Vec2>& route);
  std::int64_t corners_expanded() const { return corners_expanded_; }

 private:
  /// The stops of a route: the ends and their nodes, then the graph's corners.
  enum Stop : int { kNoStop = -1, kFrom, kFromNode, kToNode, kTo, kFirstCorner };
  struct Visit {
    Vec2 point;
    Vec2 node = {};
    Vec2 heading = {};  ///< On arrival; known once closed.
    unsigned walls = 0;
    double length = 0;
    double estimate = 0;  ///< The straight line to the end.
    int parent = kNoStop;
    int tried = kNoStop;  ///< The stop from which a short cut to here was last queued.
    std::uint32_t search = 0;
    bool closed = false;
    bool by_the_end = false;  ///< Linked to `kToNode`.
  };
  struct Entry {
    int stop;
    double length;
    int cut_from;  ///< Holds only if that stop is in sight.
  };

  Visit& begin_visit(int stop, Vec2 point);
  Visit& visit_corner(int corner);
  double length_via(const Visit& via, Vec2 to) const;
  bool offer_cut(int stop, int from);
  void offer(int stop, int via);
  void expand(int stop);

  RecentGraphs<CornerGraph> graphs_;
  CornerGraph* graph_ = nullptr;
  const TerrainView* view_ = nullptr;
  End from_;
  End to_;
  double too_long_ = 0;
  double spare_room_ = 0;
  std::vector<Visit> visits_;
  std::uint32_t searches_ = 0;
  BucketQueue<Entry> open_;
  std::vector<int> links_;
  std::int64_t corners_expanded_ = 0;
};

}  // namespace muster
