#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "muster/lab/gate/gate.hpp"

namespace muster {

/// One side of an interleaved gate.
struct SweepCommand {
  std::string name;  ///< For messages.
  std::string program;
  std::vector<std::string> arguments;  ///< Of its `sweep`.
};

struct Turns {
  int rounds = 60;
  std::optional<int> seeds;  ///< To begin with; by default the scenario's.
  bool may_add_seeds = true;
  double budget = 120;  ///< Seconds from which no more seeds or rounds are added.
  std::function<void(int done, int total)> progress;
};

/// Does two sweeps in turns, so that whatever slows the machine slows both, and gates the second. While that is
/// inconclusive it adds seeds, or rounds for the times. Returns nothing if interrupted.
std::optional<GateOutcome> gate_in_turns(const std::array<SweepCommand, 2>& commands, const Turns& turns,
                                         GateOptions options);

}  // namespace muster
