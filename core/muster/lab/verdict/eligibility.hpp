#pragma once

#include <span>

#include "muster/lab/verdict/ranking.hpp"

namespace muster {

/// Fills in the `unfinished` and `reasons` of rivals. `results` must have the metric of `criteria`.
void judge_eligibility(const Results& results, const Summary& summary, const Criteria& criteria,
                       std::span<Standing> rivals);

}  // namespace muster
