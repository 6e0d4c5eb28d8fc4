#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "muster/motion/grid/tiles/crowd.hpp"

namespace muster::tiles {

enum class Shoved : std::uint8_t { yes, not_yet, dead_end };

/// Clears a unit's way. The blocker steps aside; if it has no room, it inherits the shover's priority and has another
/// unit step aside, and so on. The cheapest such chain is reserved at once, and moves from its far end.
class Shover {
 public:
  /// The longer `unit` has waited, the more units it may disturb.
  Shoved shove(Crowd& crowd, std::span<const Mission> missions, int unit, int step);

 private:
  /// A unit takes a step, to make room for the link before it.
  struct Link {
    int unit;
    int step;
    int before;
    int blocker;  ///< Who must move first.
    bool alone;   ///< Nobody else is in the step's way.
    double cost;
  };
  struct Request;
  void offer_steps(Request& request, int link);
  void add_link(Request& request, Link link);
  void carry_out(Request& request, int last);

  std::vector<Link> links_;
  std::vector<std::pair<double, int>> open_;
  std::vector<std::uint32_t> asked_;  ///< By unit: the stamp of the last search that tried to move it.
  std::uint32_t stamp_ = 0;
  std::vector<int> chain_;
};

}  // namespace muster::tiles
