#include "muster/metrics/trails.hpp"

#include <algorithm>

#include "muster/base/random.hpp"
#include "muster/metrics/crossings.hpp"

namespace muster {
namespace {

constexpr double kTrailPitch = 1;

double pairs_among(std::size_t count) { return static_cast<double>(count) * static_cast<double>(count - 1) / 2; }

}  // namespace

void TrailObserver::add_units(const State& state) {
  const std::size_t known = trails_.size();
  const std::size_t count = state.units.size();
  leashes_.resize(count);
  advance_tick_.resize(count, state.tick);
  trails_.resize(count);
  for (std::size_t unit = known; unit < count; ++unit) {
    leashes_.tie(unit, state.units.position[unit], kTrailPitch);
    sample_.push_back(static_cast<int>(unit));
  }
  // The sample is the units with the lowest lots. It stays uniform as units join, and none that left it returns.
  if (sample_.size() > sample_size_) {
    const std::uint64_t salt = Random(seed_, "trail sample").bits();
    std::ranges::nth_element(sample_, sample_.begin() + static_cast<std::ptrdiff_t>(sample_size_), {},
                             [salt](int unit) { return mix_bits(salt + unit); });
    for (std::size_t rank = sample_size_; rank < sample_.size(); ++rank) trails_[sample_[rank]] = std::vector<Vec2>();
    sample_.resize(sample_size_);
    std::ranges::sort(sample_);
  }
  for (const int unit : sample_) {
    if (trails_[unit].empty()) trails_[unit].push_back(state.units.position[unit]);
  }
}

void TrailObserver::observe(const State& state, const Executor& executor) {
  if (state.units.size() != trails_.size()) add_units(state);
  leashes_.for_strays(state.units.position, executor, [&](int unit) {
    const Vec2 position = state.units.position[unit];
    leashes_.tie(unit, position, kTrailPitch);
    advance_tick_[unit] = state.tick;
    if (!trails_[unit].empty()) trails_[unit].push_back(position);
  });
}

PathCrossings TrailObserver::finish(const State& state, const Executor& executor) {
  std::vector<std::vector<Vec2>> trails;
  trails.reserve(sample_.size());
  for (const int unit : sample_) {
    trails.push_back(trails_[unit]);
    trails.back().push_back(state.units.position[unit]);
  }
  const std::int64_t pairs = count_trail_crossings(trails, executor);
  if (sample_.size() == trails_.size()) return {pairs, false};
  const double scaled = static_cast<double>(pairs) * pairs_among(trails_.size()) / pairs_among(sample_.size());
  return {static_cast<std::int64_t>(std::floor(scaled + 0.5)), true};
}

}  // namespace muster
