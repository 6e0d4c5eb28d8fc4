#include "muster/metrics/metrics.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <stdexcept>

#include "muster/base/random.hpp"
#include "muster/base/stopwatch.hpp"
#include "muster/metrics/findings.hpp"
#include "muster/metrics/wall_contact.hpp"

namespace muster {
namespace {

/// The least value that `percent` of the values do not exceed.
std::optional<double> percentile_of(std::vector<float>& values, std::size_t percent) {
  if (values.empty()) return {};
  const auto rank = values.begin() + static_cast<std::ptrdiff_t>((values.size() * percent - 1) / 100);
  std::nth_element(values.begin(), rank, values.end());
  return *rank;
}

}  // namespace

std::uint64_t state_hash(const State& state) {
  const Units& units = state.units;
  std::uint64_t hash = mix_bits(state.tick);
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    hash = mix_bits(hash + 1 + 2 * units.alive[unit] + 4 * units.has_slot[unit]);
    for (const Vec2 point : {units.position[unit], units.velocity[unit], units.slot[unit]}) {
      // Adding zero makes -0 and +0 one value.
      for (const double part : {point.x, point.y}) hash = mix_bits(hash + std::bit_cast<std::uint64_t>(part + 0.0));
    }
  }
  return hash;
}

struct MetricRecorder::Observers {
  Observers(const Scenario& watched, const State& its_state, const Executor& its_executor)
      : scenario(watched),
        state(its_state),
        executor(its_executor),
        travel(watched.dt, watched.arrival_radius),
        trails(watched.seed) {}

  void observe_positions() {
    journeys.observe(state, travel);
    travel.observe(state, executor);
    trails.observe(state, executor);
  }

  const Scenario& scenario;
  const State& state;
  const Executor& executor;
  JourneyObserver journeys;
  TravelObserver travel;
  TrailObserver trails;
  OverlapObserver overlap;
  WallObserver walls;
  std::vector<float> tick_ms;
  double spent_ms = 0;
};

MetricRecorder::MetricRecorder(const Scenario& scenario, const State& state, const Executor& executor)
    : observers_(std::make_unique<Observers>(scenario, state, executor)) {
  const ScopedTimer timer(observers_->spent_ms);
  observers_->observe_positions();
}

MetricRecorder::~MetricRecorder() = default;

void MetricRecorder::observe() {
  Observers& own = *observers_;
  const ScopedTimer timer(own.spent_ms);
  own.observe_positions();
  own.overlap.observe(own.state.units, own.executor);
  own.walls.observe(own.state, own.executor);
  own.tick_ms.push_back(static_cast<float>(own.state.tally.last_tick_ms));
}

std::vector<MetricValue> MetricRecorder::finish() {
  Observers& own = *observers_;
  const Stopwatch watch;
  if (!std::isfinite(own.travel.total_distance())) throw std::domain_error("a unit's position is not a finite number");
  return metric_values({.scenario = own.scenario,
                        .state = own.state,
                        .tally = own.state.tally,
                        .plans = total_of(own.state.plans, own.executor),
                        .arrivals = own.journeys.finish(own.scenario, own.state, own.travel, own.trails),
                        .settle_tick = own.travel.settle_tick(own.state),
                        .distance = own.travel.total_distance(),
                        .travel_cost = own.travel.total_cost(),
                        .degrees_turned = own.travel.total_degrees_turned(),
                        .path_crossings = own.trails.finish(own.state, own.executor),
                        .overlap = own.overlap.finish(own.state.units, own.executor),
                        .wall_penetration = own.walls.deepest(),
                        .state_hash = state_hash(own.state),
                        .tick_p99_ms = percentile_of(own.tick_ms, 99),
                        .tick_max_ms = percentile_of(own.tick_ms, 100),
                        .metrics_ms = own.spent_ms + watch.elapsed_ms()});
}

}  // namespace muster
