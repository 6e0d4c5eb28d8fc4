#pragma once

#include <string_view>

#include "muster/io/results/results.hpp"

// Results that were scored from logs of positions have only some of the metrics.
namespace muster {

/// What is known beside the positions.
struct LogEvidence {
  bool map = true;
  bool slots = true;
  bool assignment = true;  ///< Which unit made for which slot.
};

bool log_shows(std::string_view metric, LogEvidence evidence = {});

void mark_scored(ResultHeader& header);
bool is_scored(const ResultHeader& header);

}  // namespace muster
