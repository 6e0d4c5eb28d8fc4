#include "muster/io/results/logged_metrics.hpp"

#include <algorithm>
#include <initializer_list>

namespace muster {

bool log_shows(std::string_view metric, LogEvidence evidence) {
  const auto among = [&](std::initializer_list<std::string_view> names) {
    return std::ranges::find(names, metric) != names.end();
  };
  return among({"units", "ticks_run", "survivors", "total_distance", "turning", "path_crossings", "crossings_estimated",
                "max_overlap", "overlapping_pairs", "overlap_time"}) ||
         (evidence.map && among({"travel_cost", "wall_penetration"})) ||
         (evidence.slots &&
          among({"arrived", "stuck", "settle_tick", "mean_arrival_time", "detour_ratio", "distance_left"})) ||
         (evidence.assignment &&
          among({"planned_distance", "planned_longest", "planned_crossings", "response_time", "bystander_push"}));
}

void mark_scored(ResultHeader& header) { header.settings.emplace_back("source", Literal{"log", true}); }

bool is_scored(const ResultHeader& header) { return fact_named(header.settings, "source").text == "log"; }

}  // namespace muster
