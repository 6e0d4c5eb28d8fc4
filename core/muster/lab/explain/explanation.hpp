#pragma once

#include <optional>
#include <string>
#include <vector>

#include "muster/io/results/results.hpp"
#include "muster/io/text/report.hpp"
#include "muster/lab/explain/lost_time.hpp"

namespace muster {

/// How badly one run went.
struct RunStanding {
  const RunRecord* run = nullptr;
  bool unsettled = false;
  double over_bound = NAN;
  double behind = NAN;  ///< In the ranked metric, as a factor of the best rival on its seed.
  const RunRecord* rival = nullptr;
};

/// The runs that succeeded, the worst first: those that never settled, then by their bound or else their delay.
std::vector<RunStanding> worst_runs(const Results& results);

struct Explanation {
  const Results& results;
  std::vector<RunStanding> worst;
  const RunRecord& run;
  Recording recording;
  LostTime lost;
};

/// With `with_lists`, it opens with the worst runs.
Report explanation_report(const Explanation& explanation, bool with_lists);
Json explanation_json(const Explanation& explanation);

}  // namespace muster
