#include "muster/marching/files.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>
#include <vector>

#include "muster/spatial/disc_set.hpp"

namespace muster {
namespace {

/// A slot closes the gap to one ahead over about this long, so that queues do not stop and go.
constexpr double kClosingSeconds = 0.2;
constexpr double kNoLag = 1e-9;

/// The share of `step` that `slot` may take, `ahead` having taken its own.
double share_allowed(const FileSlot& slot, Vec2 step, const FileSlot& ahead, double dt) {
  const Vec2 in_shape = ahead.offset - slot.offset;
  const double headway = std::min(kFileHeadway * (slot.radius + ahead.radius), 0.95 * length(in_shape));
  // One that belongs behind in the same file has to be passed.
  if (in_shape.x < 0 && std::abs(in_shape.y) < headway) return 1;
  const Vec2 apart = ahead.place - ahead.step - slot.place;
  const Vec2 towards = normalized(apart);
  const double closing = dot(step, towards);
  const double allowed = dot(ahead.step, towards) + (length(apart) - headway) * std::min(1.0, dt / kClosingSeconds);
  return closing <= std::max(allowed, 0.0) ? 1 : std::max(allowed, 0.0) / closing;
}

/// Front first, and in a rank from the middle outward. A slot gives way only to those before it, so one always moves.
std::vector<FileSlot*> by_right_of_way(std::span<FileSlot> slots) {
  std::vector<FileSlot*> turn;
  for (FileSlot& slot : slots) {
    if (!slot.waits) turn.push_back(&slot);
  }
  std::ranges::sort(turn, {}, [](const FileSlot* slot) {
    return std::tuple(-std::floor(slot->along * 1e6 + 0.5), std::abs(slot->offset.y), slot);
  });
  return turn;
}

}  // namespace

Stretch files_of(std::span<const FileSlot> slots) {
  Stretch files;
  for (const FileSlot& slot : slots) files.include(slot.offset.y);
  return files;
}

double advance_files(const FileRules& rules, double along, std::span<FileSlot> slots) {
  const Stretch files = files_of(slots);
  const auto place_at = [&](const FileSlot& slot, double where) {
    return rules.road.place(where, slot.offset.y, files, rules.narrows);
  };
  const auto move = [&](FileSlot& slot, double where, Vec2 place) {
    slot.along = where;
    slot.step = place - slot.place;
    slot.place = place;
  };
  Stretch taken = {along, along};
  double reach = 0;
  bool abreast = true;
  for (const FileSlot& slot : slots) {
    taken.include(slot.along);
    taken.include(along + slot.offset.x);
    reach = std::max(reach, 2 * kFileHeadway * slot.radius + slot.longest_step * kClosingSeconds / rules.dt);
    abreast = abreast && (slot.waits || along + slot.offset.x - slot.along <= slot.longest_step + kNoLag);
  }
  const bool in_shape = abreast && rules.road.straight(taken) && rules.road.width(taken) >= files.size();
  if (in_shape) {
    for (FileSlot& slot : slots) {
      if (!slot.waits) move(slot, along + slot.offset.x, place_at(slot, along + slot.offset.x));
    }
    return 0;
  }

  const std::vector<FileSlot*> turn = by_right_of_way(slots);
  DiscSet moved(reach);
  double worst_lag = 0;
  for (FileSlot* const next : turn) {
    FileSlot& slot = *next;
    const double due = along + slot.offset.x;
    double gain = std::min(due - slot.along, 2 * slot.longest_step);
    if (gain > 0) {
      const Vec2 step = place_at(slot, slot.along + gain) - slot.place;
      double share = slot.longest_step / std::max(slot.longest_step, length(step));
      moved.for_near(slot.place, reach, [&](int ahead, double /*gap*/) {
        share = std::min(share, share_allowed(slot, step, *turn[ahead], rules.dt));
      });
      gain *= share;
    }
    move(slot, slot.along + gain, place_at(slot, slot.along + gain));
    moved.add(slot.place, 0);
    if (due - slot.along > kNoLag) worst_lag = std::max(worst_lag, distance(slot.place, place_at(slot, due)));
  }
  return worst_lag;
}

}  // namespace muster
