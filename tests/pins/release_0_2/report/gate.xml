<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="muster gate" tests="102" failures="0" errors="0" skipped="21" time="0.001129">
    <testcase classname="assignment.algorithm=greedy" name="units" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="arrived" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="stuck" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="unplaced" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="settle_tick" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="mean_arrival_time" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="total_distance" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="travel_cost" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="detour_ratio" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="turning" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="planned_distance" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="planned_longest" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="assignment_cost" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="assignment_gap" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="assignment_delay" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="role_mismatches" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="planned_crossings" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="path_crossings" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="max_overlap" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="overlapping_pairs" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="overlap_time" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="wall_penetration" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="repaths" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="conflicts_same_cell" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="conflicts_swap" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="conflicts_following" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="conflicts_diagonal" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="conflicts_standing" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="formation_breaks" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="work_costs_evaluated" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="work_bids" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="work_augmentations" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="work_fields_built" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="work_cells_expanded" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="work_searches" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="work_neighbours_tested" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="response_time" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="distance_left" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="bystander_push" time="0.000015"/>
    <testcase classname="assignment.algorithm=hungarian" name="units" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="arrived" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="stuck" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="unplaced" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="settle_tick" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="mean_arrival_time" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="total_distance" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="travel_cost" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="detour_ratio" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="turning" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="planned_distance" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="planned_longest" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="assignment_cost" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="assignment_gap" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="assignment_delay" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="role_mismatches" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="planned_crossings" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="path_crossings" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="max_overlap" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="overlapping_pairs" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="overlap_time" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="wall_penetration" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="repaths" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="conflicts_same_cell" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="conflicts_swap" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="conflicts_following" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="conflicts_diagonal" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="conflicts_standing" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="formation_breaks" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="work_costs_evaluated" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="work_bids" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="work_augmentations" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="work_fields_built" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="work_cells_expanded" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="work_searches" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="work_neighbours_tested" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="response_time" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="distance_left" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="bystander_push" time="0.000009"/>
    <testcase classname="assignment.algorithm=greedy" name="assignment_ms" time="0.000015"><skipped message="assignment_ms went from 0.0248 to 0.0248 (0%; allowed 75% + 0.5) "/></testcase>
    <testcase classname="assignment.algorithm=greedy" name="formation_ms" time="0.000015"><skipped message="formation_ms went from 0.0513 to 0.0513 (0%; allowed 75% + 0.5) "/></testcase>
    <testcase classname="assignment.algorithm=greedy" name="navigation_ms" time="0.000015"><skipped message="navigation_ms went from 0.053 to 0.053 (0%; allowed 75% + 0.5) "/></testcase>
    <testcase classname="assignment.algorithm=greedy" name="movement_ms" time="0.000015"><skipped message="movement_ms went from 0.323 to 0.323 (0%; allowed 75% + 0.5) "/></testcase>
    <testcase classname="assignment.algorithm=greedy" name="combat_ms" time="0.000015"/>
    <testcase classname="assignment.algorithm=greedy" name="tick_p99_ms" time="0.000015"><skipped message="tick_p99_ms went from 0.131 to 0.131 (0%; allowed 100% + 0.5) "/></testcase>
    <testcase classname="assignment.algorithm=greedy" name="run_ms" time="0.000015"><skipped message="run_ms went from 0.724 to 0.724 (0%; allowed 75% + 0.5) "/></testcase>
    <testcase classname="assignment.algorithm=greedy" name="peak_memory_mb" time="0.000015"><skipped message="peak_memory_mb went from 7.086 to 7.086 (0%; allowed 10% + 2) "/></testcase>
    <testcase classname="assignment.algorithm=hungarian" name="assignment_ms" time="0.000009"><skipped message="assignment_ms went from 0.0238 to 0.0238 (0%; allowed 75% + 0.5) "/></testcase>
    <testcase classname="assignment.algorithm=hungarian" name="formation_ms" time="0.000009"><skipped message="formation_ms went from 0.0348 to 0.0348 (0%; allowed 75% + 0.5) "/></testcase>
    <testcase classname="assignment.algorithm=hungarian" name="navigation_ms" time="0.000009"><skipped message="navigation_ms went from 0.0399 to 0.0399 (0%; allowed 75% + 0.5) "/></testcase>
    <testcase classname="assignment.algorithm=hungarian" name="movement_ms" time="0.000009"><skipped message="movement_ms went from 0.154 to 0.154 (0%; allowed 75% + 0.5) "/></testcase>
    <testcase classname="assignment.algorithm=hungarian" name="combat_ms" time="0.000009"/>
    <testcase classname="assignment.algorithm=hungarian" name="tick_p99_ms" time="0.000009"><skipped message="tick_p99_ms went from 0.00398 to 0.00398 (0%; allowed 100% + 0.5) "/></testcase>
    <testcase classname="assignment.algorithm=hungarian" name="run_ms" time="0.000009"><skipped message="run_ms went from 0.405 to 0.405 (0%; allowed 75% + 0.5) "/></testcase>
    <testcase classname="assignment.algorithm=hungarian" name="peak_memory_mb" time="0.000009"><skipped message="peak_memory_mb went from 7.215 to 7.215 (0%; allowed 10% + 2) "/></testcase>
    <testcase classname="all" name="assignment_ms" time="0.000000"><skipped message="assignment_ms went from 0.0243 to 0.0243 (0%; allowed 75% + 0.5) "/></testcase>
    <testcase classname="all" name="formation_ms" time="0.000000"><skipped message="formation_ms went from 0.043 to 0.043 (0%; allowed 75% + 0.5) "/></testcase>
    <testcase classname="all" name="navigation_ms" time="0.000000"><skipped message="navigation_ms went from 0.0465 to 0.0465 (0%; allowed 75% + 0.5) "/></testcase>
    <testcase classname="all" name="movement_ms" time="0.000000"><skipped message="movement_ms went from 0.238 to 0.238 (0%; allowed 75% + 0.5) "/></testcase>
    <testcase classname="all" name="combat_ms" time="0.000000"/>
    <testcase classname="all" name="tick_p99_ms" time="0.000000"><skipped message="tick_p99_ms went from 0.0673 to 0.0673 (0%; allowed 100% + 0.5) "/></testcase>
    <testcase classname="all" name="run_ms" time="0.000000"><skipped message="run_ms went from 0.564 to 0.564 (0%; allowed 75% + 0.5) "/></testcase>
    <testcase classname="all" name="peak_memory_mb" time="0.000000"><skipped message="peak_memory_mb went from 7.15 to 7.15 (0%; allowed 10% + 2) "/></testcase>
    <system-out>Times and memory were not tested: that takes at least 3 --seeds or --repeats, and better 10.
Every run ends in the same state as its baseline.</system-out>
  </testsuite>
</testsuites>
