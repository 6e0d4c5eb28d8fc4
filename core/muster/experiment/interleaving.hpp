#pragma once

#include <array>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "muster/io/results/results.hpp"

namespace muster {

/// Has two muster programs do one sweep in turns, `rounds` times each, so that whatever slows the machine slows both.
/// The n-th repeat of every run is from round n. Returns nothing if interrupted.
std::optional<std::array<Results, 2>> run_interleaved(const std::array<std::string, 2>& programs,
                                                      const std::vector<std::string>& sweep_arguments, int rounds,
                                                      const std::function<void(int done, int total)>& progress);

}  // namespace muster
