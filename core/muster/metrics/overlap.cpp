#include "muster/metrics/overlap.hpp"

#include <algorithm>

#include "muster/metrics/leashes.hpp"

namespace muster {
namespace {

constexpr double kStripHeightInBoxes = 2;
constexpr double kColumnWidthInBoxes = 0.125;
constexpr std::size_t kPairBatch = 2048;

}  // namespace

void OverlapObserver::observe(const Units& units, const Executor& executor, double step) {
  if (units.alive != alive_ || units.ghost != ghost_) {
    close_window(units, executor);
    alive_ = units.alive;
    ghost_ = units.ghost;
    any_aloft_ = std::ranges::count(units.aloft, 1) > 0;
    members_.clear();
    for (std::size_t unit = 0; unit < units.size(); ++unit) {
      if (alive_[unit] && !ghost_[unit]) members_.push_back(static_cast<int>(unit));
    }
    frames_.resize(kWindowTicks * units.size());
    tracks_.resize(units.size());
    boxes_.resize(units.size());
  }
  std::ranges::copy(units.position, frames_.data() + ticks_ * units.size());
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
    for (std::size_t tick = 0; tick < kWindowTicks; ++tick) {
      const Vec2 position = frames[tick][unit];
      track.x[tick] = position.x;
      track.y[tick] = position.y;
      box.add(position);
    }
    const Vec2 reach = {units.radius[unit], units.radius[unit]};
    boxes_[unit] = {box.low - reach, box.high + reach};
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
      measure_contacts(tracks_.data(), units.radius.data(), {sweep.pairs.data(), found}, 1 - kCountedDepth,
                       sweep.contacts, simd);
      found = 0;
    }
  }
}

void OverlapObserver::close_window(const Units& units, const Executor& executor) {
  if (ticks_ == 0 || members_.empty()) {
    ticks_ = 0;
    return;
  }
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
    sweep.contacts = {};
  }
  ticks_ = 0;
}

}  // namespace muster
