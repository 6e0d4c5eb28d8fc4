#pragma once

#include <functional>
#include <optional>

#include "muster/lab/sweep/sweep.hpp"

namespace muster {

struct RaceOptions {
  double budget = 60;  ///< Seconds after which no run starts.
  std::optional<int> most_seeds;
  std::function<void(int seeds, int running, double seconds)> progress = [](int, int, double) {};
};

/// Sweeps more and more seeds with the contenders that are still in, until the ranking is decided or a limit is
/// reached. Which runs are made depends only on the results of earlier ones, so it is the same for any jobs and after
/// resuming.
Results run_race(const SweepPlan& plan, const SweepOptions& options, const RaceOptions& race, ResultFolder& folder);

}  // namespace muster
