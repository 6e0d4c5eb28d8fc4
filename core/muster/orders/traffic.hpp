#pragma once

#include <map>
#include <span>

#include "muster/orders/command.hpp"
#include "muster/world/gates.hpp"

namespace muster {

/// Who is expected at which narrow place, and when.
struct TrafficBook {
  struct Passage {
    Gate gate;
    Vec2 heading;
    int order = 0;
    double arrives = 0;  ///< In seconds of the run.
    double seconds = 0;  ///< For which it fills the gate.
  };

  std::multimap<std::pair<int, int>, Passage> passages;  ///< By the square of the map that their middle is in.
  std::int64_t missions_seen = 0;
};

/// Spreads the units of each new order over as many ways as pay, by the wait that they can expect at narrow places:
/// behind their own, and for other orders, above all those that come the other way. A unit keeps its way until its
/// next order, so none dithers.
void spread_traffic(TrafficBook& book, std::span<const Command> commands, Missions& missions, const Clock& clock,
                    Counters& counters);

}  // namespace muster
