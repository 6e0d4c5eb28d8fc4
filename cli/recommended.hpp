#pragma once

#include <string_view>

namespace muster::cli {

/// The settings that new scenarios start from, as members of a JSON object. The study in results/ gives the reasons.
constexpr std::string_view kRecommendedSettings = R"(
  "assignment": {"algorithm": "hybrid", "cost": "squared", "reassign": "swap"},
  "navigation": {"method": "dijkstra"},
  "movement": {"model": "orca"},
)";

}  // namespace muster::cli
