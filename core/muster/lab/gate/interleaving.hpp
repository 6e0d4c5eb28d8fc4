#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "muster/io/results/results.hpp"

namespace muster {

/// One side of an interleaved gate.
struct SweepCommand {
  std::string name;  ///< For messages.
  std::string program;
  std::vector<std::string> arguments;  ///< Of its `sweep`.
};

/// Does two sweeps in turns, `rounds` times each, so that whatever slows the machine slows both.
/// The n-th repeat of every run is from round n. Returns nothing if interrupted.
std::optional<std::array<Results, 2>> run_interleaved(const std::array<SweepCommand, 2>& commands, int rounds,
                                                      const std::function<void(int done, int total)>& progress);

}  // namespace muster
