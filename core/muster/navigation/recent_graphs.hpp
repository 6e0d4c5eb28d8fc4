#pragma once

#include <algorithm>
#include <list>

#include "muster/world/terrain_view.hpp"

namespace muster {

/// The graphs of the last few views that were searched. Views with the same open nodes share one.
template <class Graph>
class RecentGraphs {
 public:
  Graph& of(const TerrainView& view) {
    constexpr std::size_t kKept = 8;
    const auto known = std::ranges::find_if(graphs_, [&](const Graph& graph) { return graph.is_of(view); });
    if (known != graphs_.end()) {
      graphs_.splice(graphs_.begin(), graphs_, known);
    } else {
      if (graphs_.size() == kKept) graphs_.pop_back();
      graphs_.emplace_front(view);
    }
    return graphs_.front();
  }

 private:
  std::list<Graph> graphs_;  ///< The one last used first.
};

}  // namespace muster
