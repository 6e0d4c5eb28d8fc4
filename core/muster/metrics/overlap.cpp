#include "muster/metrics/overlap.hpp"

#include <algorithm>
#include <utility>

#include "muster/metrics/leashes.hpp"

namespace muster {
namespace {

constexpr double kStripHeightInBoxes = 2;
constexpr double kColumnWidthInBoxes = 0.125;
constexpr double kPassingShare = 0.5;
constexpr std::size_t kPairBatch = 2048;

}  // namespace

void OverlapObserver::begin(const Units& units, double dt) {
  before_ = units.position;
  alive_at_start_ = units.alive;
  dt_ = dt;
}

void OverlapObserver::observe(const State& state, const Executor& executor, double step) {
  const Units& units = state.units;
  bool changed = alive_.size() != units.size();
  state.for_ranges([&](std::size_t begin, std::size_t end) {
    changed = changed || !std::equal(alive_.data() + begin, alive_.data() + end, units.alive.data() + begin) ||
              !std::equal(ghost_.data() + begin, ghost_.data() + end, units.ghost.data() + begin);
  });
  if (changed) {
    close_window(units, executor);
    if (alive_.empty()) alive_ = alive_at_start_;
    alive_.resize(units.size());
    ghost_.resize(units.size());
    before_.resize(units.size());
    lookouts_.resize(units.size());
    any_aloft_ = false;
    members_.clear();
    state.for_units([&](int unit) {
      // One that has just appeared has made no step.
      if (!alive_[unit] || ghost_[unit]) before_[unit] = units.position[unit];
      alive_[unit] = units.alive[unit];
      ghost_[unit] = units.ghost[unit];
      any_aloft_ = any_aloft_ || units.aloft[unit];
      if (alive_[unit] && !ghost_[unit]) members_.push_back(unit);
    });
    frames_.resize(kWindowTicks * units.size());
    tracks_.resize(units.size());
    boxes_.resize(units.size());
  }
  state.for_ranges([&](std::size_t begin, std::size_t end) {
    std::copy(units.position.data() + begin, units.position.data() + end,
              frames_.data() + ticks_ * units.size() + begin);
  });
  steps_[ticks_] = step;
  if (++ticks_ == kWindowTicks) close_window(units, executor);
}

Overlap OverlapObserver::finish(const Units& units, const Executor& executor) {
  close_window(units, executor);
  return found_;
}

void OverlapObserver::gather_tracks(const Units& units, std::size_t begin, std::size_t end) {
  // A window cut short repeats its last tick.
  std::array<const Vec2*, kWindowTicks> frames;
  for (std::size_t tick = 0; tick < kWindowTicks; ++tick) {
    frames[tick] = frames_.data() + std::min(tick, ticks_ - 1) * alive_.size();
  }
  for (std::size_t member = begin; member < end; ++member) {
    const int unit = members_[member];
    Track& track = tracks_[unit];
    Box box;
    Vec2 last = before_[unit];
    box.add(last);
    double longest_squared = 0;
    for (std::size_t tick = 0; tick < kWindowTicks; ++tick) {
      const Vec2 position = frames[tick][unit];
      track.x[tick] = position.x;
      track.y[tick] = position.y;
      box.add(position);
      longest_squared = std::max(longest_squared, length_squared(position - std::exchange(last, position)));
    }
    lookouts_[unit] = kPassingShare * units.radius[unit] + std::sqrt(longest_squared);
    const Vec2 reach = {units.radius[unit], units.radius[unit]};
    boxes_[unit] = {box.low - reach, box.high + reach};
  }
}

void OverlapObserver::find_passes(const Units& units, UnitPair pair, ViolationLog& passes) const {
  const auto [a, b] = std::minmax(pair.first, pair.second);
  const double limit_squared = square(kPassingShare * (units.radius[a] + units.radius[b]));
  const auto at = [&](int unit, std::size_t frame) {
    return frame == 0 ? before_[unit] : Vec2{tracks_[unit].x[frame - 1], tracks_[unit].y[frame - 1]};
  };
  Vec2 to = at(b, 0) - at(a, 0);
  for (std::size_t frame = 1; frame <= ticks_; ++frame) {
    const Vec2 from = std::exchange(to, at(b, frame) - at(a, frame));
    const Vec2 step = to - from;
    const double closing = -dot(from, step);
    if (closing <= 0 || length_squared(from) < limit_squared) continue;
    const Vec2 nearest = closing >= length_squared(step) ? to : from + step * (closing / length_squared(step));
    const auto is_known = [&](int unit) {
      return went_straight(at(unit, frame) - at(unit, frame - 1), units.speed[unit] * dt_ * steps_[frame - 1]);
    };
    if (length_squared(nearest) < limit_squared && (length_squared(to) < limit_squared || (is_known(a) && is_known(b))))
      passes.add({ticks_before_ + static_cast<int>(frame), a, Violation::through_unit, b});
  }
}

void OverlapObserver::sweep_strip(const Units& units, const BucketScale& along, const BucketScale& down, int strip,
                                  Sweep& sweep, bool simd) const {
  const std::span<const int> members = strips_[strip];
  sweep.boxes.clear();
  for (const int unit : members) sweep.boxes.push_back(boxes_[unit]);
  sweep.pairs.resize(std::max(sweep.pairs.size(), kPairBatch + members.size()));
  std::size_t found = 0;
  for (std::size_t a = 0; a < members.size(); ++a) {
    const Box box = sweep.boxes[a];
    const int last_column = along.of(box.high.x);
    const bool starts_here = down.of(box.low.y) == strip;
    for (std::size_t b = a + 1; b < members.size() && along.of(sweep.boxes[b].low.x) <= last_column; ++b) {
      const Box& other = sweep.boxes[b];
      sweep.pairs[found] = {members[a], members[b]};
      // Two boxes may share several strips; the pair belongs to the first.
      found +=
          (other.low.y <= box.high.y) & (other.high.y >= box.low.y) & (starts_here | (down.of(other.low.y) == strip));
    }
    if (found >= kPairBatch || a + 1 == members.size()) {
      if (any_aloft_) {
        const auto apart = [&](const auto& pair) {
          const auto [one, other] = pair;
          return units.aloft[one] != units.aloft[other];
        };
        auto* const pairs = sweep.pairs.data();
        found = std::remove_if(pairs, pairs + found, apart) - pairs;
      }
      measure_contacts(tracks_.data(), units.radius.data(), lookouts_.data(), {sweep.pairs.data(), found},
                       1 - kCountedDepth, sweep.contacts, simd);
      for (const UnitPair pair : sweep.contacts.close) find_passes(units, pair, sweep.passes);
      sweep.contacts.close.clear();
      found = 0;
    }
  }
}

void OverlapObserver::close_window(const Units& units, const Executor& executor) {
  if (ticks_ == 0) return;
  if (!members_.empty()) measure_window(units, executor);
  for (const int unit : members_) before_[unit] = frames_[(ticks_ - 1) * alive_.size() + unit];
  ticks_before_ += static_cast<int>(std::exchange(ticks_, 0));
}

void OverlapObserver::measure_window(const Units& units, const Executor& executor) {
  const std::size_t count = members_.size();
  executor.for_chunks(count, kObservedChunk,
                      [&](std::size_t begin, std::size_t end) { gather_tracks(units, begin, end); });
  Box bounds;
  Vec2 sizes;
  for (const int unit : members_) {
    bounds.add(boxes_[unit]);
    sizes += boxes_[unit].size();
  }
  const Vec2 mean_size = sizes / static_cast<double>(count);
  const BucketScale along(bounds.low.x, bounds.high.x, kColumnWidthInBoxes * mean_size.x, 2 * count);
  const BucketScale down(bounds.low.y, bounds.high.y, kStripHeightInBoxes * mean_size.y, count);
  columns_.sort(members_, along.count(), [&](int unit) { return along.of(boxes_[unit].low.x, boxes_[unit].low.x); });
  strips_.sort(columns_.all(), down.count(),
               [&](int unit) { return down.of(boxes_[unit].low.y, boxes_[unit].high.y); });

  const std::size_t strips_a_task = 1 + kObservedChunk * down.count() / count;
  sweeps_.resize(std::max(sweeps_.size(), 1 + down.count() / strips_a_task));
  executor.for_chunks(down.count(), strips_a_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t strip = begin; strip < end; ++strip) {
      sweep_strip(units, along, down, static_cast<int>(strip), sweeps_[begin / strips_a_task], executor.simd());
    }
  });

  for (std::size_t tick = 0; tick < ticks_; ++tick) {
    std::int64_t pairs = 0;
    for (const Sweep& sweep : sweeps_) pairs += sweep.contacts.pairs[tick];
    found_.most_pairs = std::max(found_.most_pairs, pairs);
    found_.pair_ticks += pairs;
    found_.pair_steps += static_cast<double>(pairs) * steps_[tick];
  }
  for (Sweep& sweep : sweeps_) {
    found_.deepest = std::max(found_.deepest, 1 - std::sqrt(sweep.contacts.closest_squared));
    sweep.contacts.closest_squared = 1;
    sweep.contacts.pairs = {};
    found_.passes.add(std::exchange(sweep.passes, {}));
  }
}

}  // namespace muster
