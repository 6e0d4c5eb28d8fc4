#pragma once

#include <span>
#include <string>
#include <vector>

#include "muster/lab/stats/summary.hpp"

namespace muster {

/// A key in which the scenarios of two results differ.
struct Difference {
  std::string key;
  std::string change;  ///< Such as "3 to 2.7".
  /// It says what the units must do or how that is measured, so figures on the two sides cannot be compared.
  bool defines_task = false;
};

/// Of the recorded scenarios, their maps, and what the seeds of `pairs` drew.
std::vector<Difference> differences_between(const Results& baseline, const Results& candidate,
                                            std::span<const RunPair> pairs);

}  // namespace muster
