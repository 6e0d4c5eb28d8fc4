#pragma once

#include <array>
#include <vector>

#include "muster/base/executor.hpp"
#include "muster/metrics/unit_kernels.hpp"
#include "muster/simulation/state.hpp"

namespace muster {

/// Units handled by one task.
constexpr std::size_t kObservedChunk = 2048;

/// Calls `visit(begin, end)` for the units in play, at most `kObservedChunk` at a time and perhaps from many threads.
template <class Visit>
void for_observed_chunks(const State& state, const Executor& executor, const Visit& visit) {
  if (!state.in_play) return executor.for_chunks(state.units.size(), kObservedChunk, visit);
  state.for_ranges([&](std::size_t begin, std::size_t end) {
    for (; begin < end; begin += kObservedChunk) visit(begin, std::min(end, begin + kObservedChunk));
  });
}

/// Ties each unit to a post, so that an observer hears of it only when it has moved far enough to matter.
class Leashes {
 public:
  /// New units have no slack.
  void resize(std::size_t count) {
    posts_.resize(count);
    lengths_squared_.resize(count);
  }
  void tie(std::size_t unit, Vec2 post, double length) {
    posts_[unit] = post;
    lengths_squared_[unit] = square(length);
  }

  /// Calls `visit(unit)`, from many threads, for each unit at least its leash's length from its post.
  template <class Visit>
  void for_strays(const State& state, const Executor& executor, const Visit& visit) const {
    for_observed_chunks(state, executor, [&](std::size_t begin, std::size_t end) {
      std::array<int, kObservedChunk> strays;
      const std::size_t count = find_strays(state.units.position.data(), posts_.data(), lengths_squared_.data(), begin,
                                            end, strays.data(), executor.simd());
      for (std::size_t stray = 0; stray < count; ++stray) visit(strays[stray]);
    });
  }

 private:
  std::vector<Vec2> posts_;
  std::vector<double> lengths_squared_;
};

}  // namespace muster
