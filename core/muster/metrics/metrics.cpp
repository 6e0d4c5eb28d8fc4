#include "muster/metrics/metrics.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <stdexcept>

#include "muster/base/random.hpp"
#include "muster/base/stopwatch.hpp"
#include "muster/metrics/bystanders.hpp"
#include "muster/metrics/delays.hpp"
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

class BuiltInObserver : public PositionObserver {
 public:
  BuiltInObserver(const Scenario& scenario, const State& state, const Executor& executor, Timeline timeline,
                  double speed_slack)
      : scenario_(scenario),
        state_(state),
        executor_(executor),
        timeline_(std::move(timeline)),
        travel_(scenario.dt * timeline_.usual_step(), scenario.arrival_radius),
        bystanders_(scenario.arrival_radius),
        trails_(scenario.seed),
        referee_(speed_slack) {
    const ScopedTimer timer(spent_ms_);
    overlap_.begin(state.units, scenario.dt);
    observe_positions();
  }

  void observe() override {
    const ScopedTimer timer(spent_ms_);
    observe_positions();
    plans_.observe(state_, executor_);
    responses_.observe(scenario_, state_, timeline_);
    delays_.observe(scenario_, state_);
    overlap_.observe(state_, executor_, timeline_.between(state_.tick - 1, state_.tick));
    if (state_.map.width() > 0) walls_.observe(state_, executor_);
    tick_ms_.push_back(static_cast<float>(state_.tally.last_tick_ms));
  }

  std::vector<MetricValue> finish() override {
    const Stopwatch watch;
    if (!std::isfinite(travel_.total_distance())) throw std::domain_error("a unit's position is not a finite number");
    const Overlap overlap = overlap_.finish(state_.units, executor_);
    violations_ = referee_.violations();
    violations_.add(overlap.passes);
    const std::optional<std::int64_t> settled = travel_.settle_tick(state_);
    return metric_values(
        {.scenario = scenario_,
         .state = state_,
         .tally = state_.tally,
         .plans = plans_.finish(state_, executor_),
         .arrivals = journeys_.finish(scenario_, state_, travel_, trails_, timeline_),
         .settle_tick = settled,
         .settle_time =
             settled ? std::optional(timeline_.between(0, static_cast<int>(*settled)) * scenario_.dt) : std::nullopt,
         .violations = violations_.count,
         .distance = travel_.total_distance(),
         .travel_cost = travel_.total_cost(),
         .degrees_turned = travel_.total_degrees_turned(),
         .path_crossings = trails_.finish(state_, executor_),
         .overlap = overlap,
         .wall_penetration = walls_.deepest(),
         .responses = responses_.finish(scenario_, state_, timeline_),
         .bystander_push = bystanders_.farthest_push(),
         .order_delay = delays_.finish(scenario_, state_),
         .state_hash = state_hash(state_),
         .tick_p99_ms = percentile_of(tick_ms_, 99),
         .tick_max_ms = percentile_of(tick_ms_, 100),
         .metrics_ms = spent_ms_ + watch.elapsed_ms()});
  }

  std::vector<Violation> first_violations() const override { return violations_.first; }
  std::vector<MetricValue> so_far() const override { return BuiltInObserver(*this).finish(); }

 private:
  void observe_positions() {
    referee_.observe(state_, timeline_.between(state_.tick - 1, state_.tick) * scenario_.dt);
    journeys_.observe(scenario_, state_, travel_);
    travel_.observe(state_, executor_);
    trails_.observe(state_, executor_);
    bystanders_.observe(state_);
  }

  const Scenario& scenario_;
  const State& state_;
  const Executor& executor_;
  Timeline timeline_;
  PlanObserver plans_;
  JourneyObserver journeys_;
  TravelObserver travel_;
  BystanderObserver bystanders_;
  TrailObserver trails_;
  Referee referee_;
  ViolationLog violations_;
  ResponseObserver responses_;
  DelayObserver delays_;
  OverlapObserver overlap_;
  WallObserver walls_;
  std::vector<float> tick_ms_;
  double spent_ms_ = 0;
};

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

std::unique_ptr<PositionObserver> watch_positions(const Scenario& scenario, const State& state,
                                                  const Executor& executor, Timeline timeline, double speed_slack) {
  return std::make_unique<BuiltInObserver>(scenario, state, executor, std::move(timeline), speed_slack);
}

MetricSource built_in_metrics() {
  return {metric_table(), [](const Scenario& scenario, const State& state, const Executor& executor) {
            return watch_positions(scenario, state, executor, {});
          }};
}

MetricRecorder::MetricRecorder(const Scenario& scenario, const State& state, const Executor& executor,
                               const MetricCatalogue& metrics) {
  for (const MetricSource& source : metrics.sources())
    running_.push_back({source.watch(scenario, state, executor), source.metrics});
}

void MetricRecorder::observe() {
  for (const Running& running : running_) running.observer->observe();
}

std::vector<Violation> MetricRecorder::first_violations() const {
  for (const Running& running : running_) {
    if (const auto* observer = dynamic_cast<const PositionObserver*>(running.observer.get()))
      return observer->first_violations();
  }
  return {};
}

std::vector<MetricValue> MetricRecorder::finish() {
  std::vector<MetricValue> values;
  for (const Running& running : running_) {
    const std::vector<MetricValue> own = running.observer->finish();
    if (own.size() != running.metrics.size()) {
      throw std::runtime_error(
          fmt::format("an observer gave {} values for its {} metrics", own.size(), running.metrics.size()));
    }
    values.insert(values.end(), own.begin(), own.end());
  }
  return values;
}

}  // namespace muster
