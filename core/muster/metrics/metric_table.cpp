#include <fmt/format.h>

#include <algorithm>
#include <type_traits>

#include "muster/metrics/findings.hpp"

namespace muster {
namespace {

template <class Value>
MetricValue metric_value(const Value& value) {
  if constexpr (requires { value.has_value(); }) {
    return value ? metric_value(*value) : MetricValue{};
  } else if constexpr (std::is_integral_v<Value> && !std::is_same_v<Value, bool>) {
    return static_cast<std::int64_t>(value);
  } else {
    return value;
  }
}

std::optional<double> share_of(double part, double whole) {
  return whole > 0 ? std::optional(part / whole) : std::nullopt;
}

std::optional<double> longest_of(const std::vector<double>& times) {
  return times.empty() ? std::nullopt : std::optional(std::ranges::max(times));
}

std::optional<double> trips_per_minute(const Findings& run) {
  if (!run.tally.rounds) return std::nullopt;
  return share_of(60 * static_cast<double>(*run.tally.rounds), run.state.tick * run.scenario.dt);
}

struct MetricRow {
  Metric metric;
  MetricValue (*read)(const Findings& run);
};

// A row's value, as an expression in `run`.
#define MUSTER_READ(expression) [](const Findings& run) { return metric_value(expression); }

constexpr MetricRow kMetricRows[] = {
    {{"units", "units", "Units spawned.", Better::neither, kFromPositions}, MUSTER_READ(run.state.units.size())},
    {{"ticks_run", "ticks", "Ticks simulated.", Better::neither, kFromPositions}, MUSTER_READ(run.state.tick)},
    {{"arrived", "units", "Units within arrival_radius of their slot after the last tick.", Better::higher,
      kFromSlots | kTellsAll | kSafety},
     MUSTER_READ(run.arrivals.arrived)},
    {{"stuck", "units", "Units that have a slot, are not there, and have stopped getting anywhere.", Better::lower,
      kFromSlots | kSafety},
     MUSTER_READ(run.arrivals.stuck)},
    {{"unplaced", "units", "Units that an assignment left without a slot."}, MUSTER_READ(run.plans.unplaced)},
    {{"moved_slots", "slots", "Slots moved to fit the terrain or other groups.", Better::neither},
     MUSTER_READ(run.plans.moved_slots + run.tally.refitted_slots)},
    {{"removed", "units", "Units taken away by events.", Better::neither}, MUSTER_READ(run.tally.removed)},
    {{"settle_tick", "ticks", "First tick from which every living unit stays arrived.", Better::lower,
      kFromSlots | kTellsAll | kDecisive},
     MUSTER_READ(run.settle_tick)},
    {{"mean_arrival_time", "s", "Mean time from a unit's last order until it arrived for good.", Better::lower,
      kFromSlots | kDecisive},
     MUSTER_READ(run.arrivals.mean_seconds)},

    {{"total_distance", "cells", "Length of all movement, summed over units and ticks.", Better::lower,
      kFromPositions | kTellsAlgorithms | kTellsModels | kDecisive},
     MUSTER_READ(run.distance)},
    {{"travel_cost", "weighted cells", "Length of all movement, each step times the weight of the ground under it.",
      Better::lower, kFromMap | kTellsNavigators},
     MUSTER_READ(run.travel_cost)},
    {{"detour_ratio", "ratio", "Distance that arrived units travelled, over their shortest routes.", Better::lower,
      kFromSlots},
     MUSTER_READ(run.arrivals.detour_ratio)},
    {{"turning", "degrees/cell", "Changes of heading for each cell travelled; jitter raises it.", Better::lower,
      kFromPositions | kTellsNavigators | kTellsModels},
     MUSTER_READ(share_of(run.degrees_turned, run.distance))},
    {{"planned_distance", "cells", "Sum of the straight lines from unit to slot at assignment.", Better::lower,
      kFromAssignment},
     MUSTER_READ(run.plans.distance)},
    {{"planned_longest", "cells", "Longest straight line from unit to slot at assignment.", Better::lower,
      kFromAssignment},
     MUSTER_READ(run.plans.longest)},
    {{"assignment_cost", "cost", "The chosen cost, summed over all assignments."}, MUSTER_READ(run.plans.cost)},
    {{"assignment_gap", "share", "Cost above the optimum, as a share of it; known up to assignment.gap_limit units."},
     MUSTER_READ(run.plans.gap)},
    {{"assignment_delay", "ticks", "Longest wait from an order to its slots, under assignment.work_per_tick."},
     MUSTER_READ(run.plans.longest_delay)},
    {{"role_mismatches", "units", "Units given a slot of another role."}, MUSTER_READ(run.plans.role_mismatches)},
    {{"reassignments", "assignments", "Assignments made for a group after its first.", Better::neither},
     MUSTER_READ(run.tally.reassignments)},
    {{"slot_swaps", "swaps", "Exchanges of slots on the way, under assignment.reassign swap.", Better::neither},
     MUSTER_READ(run.tally.slot_swaps)},
    {{"planned_crossings", "pairs", "Pairs of straight lines from unit to slot, within one order, that cross.",
      Better::lower, kFromAssignment | kTellsAlgorithms},
     MUSTER_READ(run.plans.crossings)},
    {{"path_crossings", "pairs", "Pairs of units whose trails cross at least once.", Better::lower,
      kFromPositions | kTellsAlgorithms},
     MUSTER_READ(run.path_crossings.pairs)},
    {{"crossings_estimated", "", "Whether path_crossings is scaled from a sample of 2,000 units.", Better::neither,
      kFromPositions | kNoNumber},
     MUSTER_READ(run.path_crossings.estimated)},

    {{"max_overlap", "share", "Deepest overlap of two units, as a share of their summed radii.", Better::lower,
      kFromPositions | kTellsModels | kSafety, 0.005},
     MUSTER_READ(run.overlap.deepest)},
    {{"overlapping_pairs", "pairs", "Most pairs that overlapped by over 1% after one tick.", Better::lower,
      kFromPositions},
     MUSTER_READ(run.overlap.most_pairs)},
    {{"overlap_time", "s", "Time spent overlapping by over 1%, summed over pairs.", Better::lower, kFromPositions},
     MUSTER_READ(run.overlap.pair_steps* run.scenario.dt)},
    {{"wall_penetration", "share", "Deepest reach of a unit into a wall, as a share of its radius.", Better::lower,
      kFromMap | kSafety, 0.001},
     MUSTER_READ(run.wall_penetration)},
    {{"repaths", "searches", "Searches by units that already had a route to the same place."},
     MUSTER_READ(run.tally.motion.repaths)},
    {{"conflicts_same_cell", "conflicts", "Tiles: two units wanted one cell."},
     MUSTER_READ(run.tally.motion.conflicts.same_cell)},
    {{"conflicts_swap", "conflicts", "Tiles: each wanted the other's cell."},
     MUSTER_READ(run.tally.motion.conflicts.swap)},
    {{"conflicts_following", "conflicts", "Tiles: one wanted the cell that the other was leaving."},
     MUSTER_READ(run.tally.motion.conflicts.following)},
    {{"conflicts_diagonal", "conflicts", "Tiles: two diagonal steps crossed."},
     MUSTER_READ(run.tally.motion.conflicts.diagonal)},
    {{"conflicts_standing", "conflicts", "Tiles: a standing unit was in the way."},
     MUSTER_READ(run.tally.motion.conflicts.standing)},

    {{"formation_error_mean", "cells", "RMS distance of marching units from their moving slots, averaged over ticks."},
     MUSTER_READ(share_of(run.state.march.error_sum, run.state.march.ticks))},
    {{"formation_error_peak", "cells", "That distance at its worst."},
     MUSTER_READ(run.state.march.ticks > 0 ? std::optional(run.state.march.error_peak) : std::nullopt)},
    {{"formation_error_straight", "cells", "That distance at its worst while the formation was not turning."},
     MUSTER_READ(run.state.march.straight_error_peak)},
    {{"formation_breaks", "breaks", "Times that a marching formation broke ranks."},
     MUSTER_READ(run.state.march.breaks)},
    {{"reform_time", "s", "Longest time to re-form after a break, a change of members or a fight."},
     MUSTER_READ(longest_of(run.state.march.reform_seconds))},
    {{"leader_changes", "changes", "Times that another unit took over as leader.", Better::neither},
     MUSTER_READ(run.state.march.leader_changes)},
    {{"anchor_drift", "cells", "Farthest that a halted anchor got from its goal."},
     MUSTER_READ(run.state.march.anchor_drift)},
    {{"anchor_spin", "degrees", "Farthest that a halted anchor turned from its facing."},
     MUSTER_READ(run.state.march.anchor_spin)},
    {{"casualties", "units", "Units killed in combat.", Better::neither}, MUSTER_READ(run.tally.casualties)},
    {{"fled", "units", "Units that turned to flee.", Better::neither}, MUSTER_READ(run.tally.fled)},
    {{"survivors", "units", "Units alive after the last tick.", Better::neither, kFromPositions},
     MUSTER_READ(std::ranges::count(run.state.units.alive, 1))},

    {{"state_hash", "", "Hash of the final state, in hex.", Better::neither, kNoNumber},
     MUSTER_READ(fmt::format("{:016x}", run.state_hash))},
    {{"work_costs_evaluated", "costs", "Unit-to-slot costs evaluated."}, MUSTER_READ(run.tally.costs_evaluated)},
    {{"work_bids", "bids", "Auction bids."}, MUSTER_READ(run.tally.bids)},
    {{"work_augmentations", "paths", "Augmenting paths."}, MUSTER_READ(run.tally.augmentations)},
    {{"work_fields_built", "fields", "Flow fields built."}, MUSTER_READ(run.tally.fields_built)},
    {{"work_cells_expanded", "cells", "Cells expanded by flow fields and path searches.", Better::lower,
      kTellsNavigators},
     MUSTER_READ(run.tally.field_cells_expanded + run.tally.motion.cells_expanded)},
    {{"work_searches", "searches", "Path searches for single units."}, MUSTER_READ(run.tally.motion.searches)},
    {{"work_neighbours_tested", "pairs", "Neighbours tested while moving."},
     MUSTER_READ(run.tally.motion.neighbours_tested)},

    {{"assignment_ms", "ms", "Building costs and solving.", Better::lower, kTellsAlgorithms},
     MUSTER_READ(run.tally.assignment_ms)},
    {{"formation_ms", "ms", "Laying out slots, fitting them, and steering a march or a play."},
     MUSTER_READ(run.tally.formation_ms)},
    {{"navigation_ms", "ms", "Building fields and searching for paths.", Better::lower, kTellsNavigators},
     MUSTER_READ(run.tally.navigation_ms)},
    {{"movement_ms", "ms", "Moving the units.", Better::lower, kTellsModels}, MUSTER_READ(run.tally.movement_ms)},
    {{"combat_ms", "ms", "Choosing targets and fighting."}, MUSTER_READ(run.tally.combat_ms)},
    {{"metrics_ms", "ms", "Keeping these metrics; part of no other time.", Better::lower, kNotGated},
     MUSTER_READ(run.metrics_ms)},
    {{"tick_p99_ms", "ms", "99th percentile of the cost of a tick, orders included."}, MUSTER_READ(run.tick_p99_ms)},
    {{"tick_max_ms", "ms", "Cost of the slowest tick, orders included.", Better::lower, kNotGated},
     MUSTER_READ(run.tick_max_ms)},

    {{"response_time", "s", "Mean time from an order until a unit has gone a quarter of a cell on its way.",
      Better::lower, kFromAssignment},
     MUSTER_READ(run.responses.mean_seconds)},
    {{"distance_left", "cells", "Mean straight distance that units with a slot still had to go after the last tick.",
      Better::lower, kFromSlots},
     MUSTER_READ(run.responses.mean_distance_left)},
    {{"bystander_push", "cells", "Farthest that a unit with nowhere to go was moved from where it rested.",
      Better::lower, kFromAssignment},
     MUSTER_READ(run.bystander_push)},
    {{"settle_time", "s", "settle_tick in seconds.", Better::lower, kFromSlots | kDecisive | kNotGated},
     MUSTER_READ(run.settle_time)},
    {{"trips_per_minute", "1/min", "Rounds of repeating orders that units completed, over all units.", Better::higher},
     MUSTER_READ(trips_per_minute(run))},
    {{"mean_order_delay", "s",
      "Time that the mean unit lost over all its orders, against top speed on the shortest way."},
     MUSTER_READ(run.order_delay)},
    {{"settle_bound", "s", "A settle_time that no assignment and no movement could beat.", Better::neither, kFromSlots},
     MUSTER_READ(run.arrivals.settle_bound)},
    {{"worst_delay", "s", "Most that a unit arrived later than it would have alone, at top speed.", Better::lower,
      kFromSlots},
     MUSTER_READ(run.arrivals.worst_delay)},
    {{"violations", "steps", "Steps through a wall, through another unit, or over the top speed.", Better::lower,
      kFromPositions | kSafety},
     MUSTER_READ(run.violations)},
};

#undef MUSTER_READ

}  // namespace

const std::vector<Metric>& metric_table() {
  static const std::vector<Metric> table = [] {
    std::vector<Metric> metrics;
    for (const MetricRow& row : kMetricRows) metrics.push_back(row.metric);
    return metrics;
  }();
  return table;
}

std::vector<MetricValue> metric_values(const Findings& findings) {
  std::vector<MetricValue> values;
  values.reserve(std::size(kMetricRows));
  for (const MetricRow& row : kMetricRows) values.push_back(row.read(findings));
  return values;
}

}  // namespace muster
