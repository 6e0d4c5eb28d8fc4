#include "muster/metrics/travel.hpp"

#include <algorithm>
#include <limits>
#include <numbers>
#include <numeric>
#include <utility>

#include "muster/metrics/leashes.hpp"

namespace muster {
namespace {

/// A step under this share of a full one is too short for the eye to see its heading.
constexpr double kLeastHeadedStep = 0.1;

bool has_weights(const Grid& map) {
  int weights = 0;
  for (int y = 0; y < map.height(); ++y) {
    for (int x = 0; x < map.width(); ++x) weights |= map.at({x, y}).weight;
  }
  return weights > 1;
}

}  // namespace

void TravelObserver::adopt_changes(const State& state) {
  const Units& units = state.units;
  for (std::size_t unit = previous_.size(); unit < units.size(); ++unit) {
    previous_.push_back(units.position[unit]);
    least_step_squared_.push_back(square(kLeastHeadedStep * units.speed[unit] * dt_));
    last_away_tick_.push_back(state.tick - 1);
  }
  for (auto* column : {&home_squared_, &heading_x_, &heading_y_, &odometer_, &turned_, &surcharge_})
    column->resize(units.size());
  state.for_units([&](int unit) {
    const double living = units.has_slot[unit] ? square(arrival_radius_) : -1;
    home_squared_[unit] = units.alive[unit] ? living : std::numeric_limits<double>::infinity();
  });
  if (!terrain_changes_seen_) weighted_ = has_weights(state.map);
  for (const TerrainChange& change : state.terrain_changes_after(terrain_changes_seen_.value_or(0))) {
    weighted_ |= change.tile.weight > 1;
  }
  terrain_changes_seen_ = state.terrain_changes_made();
  revision_ = state.revision;
}

void TravelObserver::add_surcharges(const State& state, std::size_t begin, std::size_t end) {
  for (std::size_t unit = begin; unit < end; ++unit) {
    const Vec2 step = state.units.position[unit] - previous_[unit];
    if (length_squared(step) > 0 && !state.units.aloft[unit])
      surcharge_[unit] += length(step) * (state.map.at(cell_of(previous_[unit] + step * 0.5)).weight - 1);
  }
}

void TravelObserver::observe(const State& state, const Executor& executor) {
  if (state.revision != revision_ || state.units.size() != previous_.size()) adopt_changes(state);
  for (const Plan& plan : state.plans_after(std::exchange(plans_seen_, state.plans_made()))) {
    ordered_groups_.insert(plan.group);
    if (plan.group < 0) left_out_.insert(plan.left_out.begin(), plan.left_out.end());
  }
  const StrideColumns columns = {.position = state.units.position.data(),
                                 .slot = state.units.slot.data(),
                                 .home_squared = home_squared_.data(),
                                 .least_step_squared = least_step_squared_.data(),
                                 .previous = previous_.data(),
                                 .heading_x = heading_x_.data(),
                                 .heading_y = heading_y_.data(),
                                 .odometer = odometer_.data(),
                                 .turned = turned_.data(),
                                 .last_away_tick = last_away_tick_.data()};
  for_observed_chunks(state, executor, [&](std::size_t begin, std::size_t end) {
    if (weighted_) add_surcharges(state, begin, end);
    record_strides(columns, begin, end, state.tick, executor.simd());
  });
}

double TravelObserver::total_distance() const { return std::accumulate(odometer_.begin(), odometer_.end(), 0.0); }

double TravelObserver::total_cost() const {
  return std::accumulate(surcharge_.begin(), surcharge_.end(), total_distance());
}

double TravelObserver::total_degrees_turned() const {
  return std::accumulate(turned_.begin(), turned_.end(), 0.0) * (180 / std::numbers::pi);
}

std::optional<std::int64_t> TravelObserver::settle_tick(const State& state) const {
  const Units& units = state.units;
  int tick = 0;
  bool anyone_left = false;
  for (std::size_t unit = 0; unit < last_away_tick_.size(); ++unit) {
    if (units.alive[unit] && units.round[unit].under_way()) return {};
    const bool ordered = ordered_groups_.contains(units.group[unit]) || left_out_.contains(static_cast<int>(unit));
    if (!units.has_slot[unit] && !ordered) continue;
    tick = std::max(tick, arrival_tick(unit));
    anyone_left = anyone_left || units.alive[unit];
  }
  if (!anyone_left || tick > state.tick) return {};
  return tick;
}

}  // namespace muster
