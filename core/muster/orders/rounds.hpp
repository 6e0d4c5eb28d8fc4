#pragma once

#include "muster/orders/command.hpp"

namespace muster {

/// For an order that repeats, once a tick: sends each unit that is done at a stop on to its slot at the next.
void lead_rounds(const Command& command, Army& army, Missions& missions, const Clock& clock, Counters& counters);

}  // namespace muster
