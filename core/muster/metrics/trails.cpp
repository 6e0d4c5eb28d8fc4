#include "muster/metrics/trails.hpp"

#include <algorithm>
#include <utility>

#include "muster/base/random.hpp"
#include "muster/metrics/crossings.hpp"

namespace muster {
namespace {

constexpr double kTrailPitch = 1;
// Huge runs have long trails, which would take a quarter of their memory.
constexpr int kHugeRun = 20'000;
constexpr std::size_t kHugeRunSample = 800;

double pairs_among(std::size_t count) { return static_cast<double>(count) * static_cast<double>(count - 1) / 2; }

}  // namespace

void TrailObserver::drop_point(const State& state, int unit) {
  const Vec2 position = state.units.position[unit];
  leashes_.tie(unit, position, kTrailPitch);
  const int set_out = state.units.round[unit].since;
  if (std::exchange(set_out_[unit], set_out) != set_out) worn_[unit] = {};
  // A march or a chase may well lead to and fro.
  if (state.units.steered_by[unit] || !worn_[unit].tread(position)) advance_tick_[unit] = state.tick;
  if (sampled_[unit]) logs_[unit / kObservedChunk].push_back({position, unit});
}

void TrailObserver::add_units(const State& state) {
  const int known = static_cast<int>(sampled_.size());
  const int count = static_cast<int>(state.units.size());
  leashes_.resize(count);
  advance_tick_.resize(count);
  worn_.resize(count);
  set_out_.resize(count);
  sampled_.resize(count, 1);
  logs_.resize(count / kObservedChunk + 1);
  for (int unit = known; unit < count; ++unit) sample_.push_back(unit);
  if (count > kHugeRun) sample_size_ = std::min(sample_size_, kHugeRunSample);
  // The sample is the units with the lowest lots. It stays uniform as units join, and none that left it returns.
  if (sample_.size() > sample_size_) {
    const std::uint64_t salt = Random(seed_, "trail sample").bits();
    std::ranges::nth_element(sample_, sample_.begin() + static_cast<std::ptrdiff_t>(sample_size_), {},
                             [salt](int unit) { return mix_bits(salt + unit); });
    for (std::size_t rank = sample_size_; rank < sample_.size(); ++rank) sampled_[sample_[rank]] = 0;
    sample_.resize(sample_size_);
    std::ranges::sort(sample_);
  }
  for (int unit = known; unit < count; ++unit) drop_point(state, unit);
}

void TrailObserver::observe(const State& state, const Executor& executor) {
  if (state.units.size() != sampled_.size()) add_units(state);
  for (const Plan& plan : state.plans_after(std::exchange(plans_seen_, state.plans_made()))) {
    for (const int unit : plan.units) worn_[unit] = {};
  }
  leashes_.for_strays(state, executor, [&](int unit) { drop_point(state, unit); });
}

PathCrossings TrailObserver::finish(const State& state, const Executor& executor) const {
  std::vector<std::vector<Vec2>> trails(sample_.size());
  std::vector<std::size_t> rank_of(sampled_.size());
  for (std::size_t rank = 0; rank < sample_.size(); ++rank) rank_of[sample_[rank]] = rank;
  for (const std::deque<Point>& log : logs_) {
    for (const Point& point : log) {
      if (sampled_[point.unit]) trails[rank_of[point.unit]].push_back(point.position);
    }
  }
  for (const int unit : sample_) trails[rank_of[unit]].push_back(state.units.position[unit]);

  const std::int64_t pairs = count_trail_crossings(trails, executor);
  if (sample_.size() == sampled_.size()) return {pairs, false};
  const double scaled = static_cast<double>(pairs) * pairs_among(sampled_.size()) / pairs_among(sample_.size());
  return {static_cast<std::int64_t>(std::floor(scaled + 0.5)), true};
}

}  // namespace muster
