#include "muster/formation/play.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

namespace muster {
namespace {

constexpr Choice kScriptFrames[] = {{"anchor", "The formation: [forward, right]."}, {"map", "The map: [x, y]."}};
constexpr Choice kScriptMotions[] = {{"move", "At an even pace, arriving at the point's time."},
                                     {"jump", "At once, at that time."}};

}  // namespace

ScriptFrame parse_frame(const SlotScript& script) {
  return parse_choice<ScriptFrame>(kScriptFrames, script.frame, "play.slots.frame");
}

ScriptMotion parse_motion(const SlotScript& script) {
  return parse_choice<ScriptMotion>(kScriptMotions, script.motion, "play.slots.motion");
}

static void describe(KeyVisitor& keys, SlotScript& script) {
  keys.value({"slot", "The slot's number in the shape, from 0.", "", {0, 1e6}, {}, true}, &script.slot);
  keys.value({.name = "frame", .help = "What the points are relative to.", .choices = choices_of(kScriptFrames)},
             &script.frame);
  keys.value({.name = "motion",
              .help = "How the slot gets from one point to the next.",
              .choices = choices_of(kScriptMotions)},
             &script.motion);
  keys.value({"times", "Of the keyframes, rising, from when the formation first stands.", "s", {0, 1e6}},
             &script.times);
  keys.value({"points", "One for each time.", "cells", {-1e6, 1e6}}, &script.points);
  keys.value({"mark", "In place of keyframes: the group of the unit that the slot follows."}, &script.mark);
  keys.value({"mark_member", "Which of that group's units, from 0.", "", {0, 1e6}}, &script.mark_member);
  keys.value({"mark_offset", "From the marked unit to the slot, as [x, y].", "cells", {-1e3, 1e3}},
             &script.mark_offset);
}

void describe(KeyVisitor& keys, Play& play) {
  keys.list({"slots", "Slots that leave their place in the shape."}, play.slots);
  keys.value({"duration", "How long the play lasts, if longer than its keyframes.", "s", {0, 1e6}}, &play.duration);
  keys.value({"cover", "Points that slots snap to.", "cells", {-1e6, 1e6}}, &play.cover);
  keys.value({"cover_reach", "How far a slot moves to reach cover.", "cells", {0, 1e4}}, &play.cover_reach);
}

double Play::seconds() const {
  double longest = duration.value_or(0);
  for (const SlotScript& script : slots) longest = std::max(longest, script.times.empty() ? 0 : script.times.back());
  return longest;
}

std::vector<std::string> find_faults(const Play& play) {
  std::vector<std::string> faults;
  for (std::size_t i = 0; i < play.slots.size(); ++i) {
    const SlotScript& script = play.slots[i];
    if (script.mark.empty() == script.points.empty()) {
      faults.push_back(fmt::format("slots.{}: give either points, with their times, or mark", i));
    }
    if (script.times.size() != script.points.size()) {
      faults.push_back(fmt::format("slots.{}.times: {} times for {} points; give one for each", i, script.times.size(),
                                   script.points.size()));
    }
    if (std::ranges::adjacent_find(script.times, std::ranges::greater_equal{}) != script.times.end()) {
      faults.push_back(fmt::format("slots.{}.times: each must be later than the one before", i));
    }
    if (&*std::ranges::find(play.slots, script.slot, &SlotScript::slot) != &script) {
      faults.push_back(fmt::format("slots.{}.slot: {} is listed twice; join the two", i, script.slot));
    }
    if (!script.mark.empty() && play.seconds() == 0) {
      faults.push_back(fmt::format("duration: is missing; say for how many seconds slots.{} is to mark", i));
    }
  }
  return faults;
}

Vec2 keyframed_position(const SlotScript& script, Vec2 start, double time) {
  return keyframed_position(script, parse_motion(script), start, time);
}

Vec2 keyframed_position(const SlotScript& script, ScriptMotion motion, Vec2 start, double time) {
  const auto next = static_cast<std::size_t>(std::ranges::upper_bound(script.times, time) - script.times.begin());
  const Vec2 from = next == 0 ? start : script.points[next - 1];
  if (next == script.times.size() || motion == ScriptMotion::jump) return from;
  const double since = next == 0 ? 0 : script.times[next - 1];
  return from + (script.points[next] - from) * ((time - since) / (script.times[next] - since));
}

void snap_to_cover(const Play& play, std::span<Vec2> slots) {
  if (play.cover.empty()) return;
  std::vector<std::tuple<double, std::size_t, std::size_t>> pairs;
  for (std::size_t slot = 0; slot < slots.size(); ++slot) {
    for (std::size_t point = 0; point < play.cover.size(); ++point) {
      const double gap = distance(slots[slot], play.cover[point]);
      if (gap <= play.cover_reach) pairs.emplace_back(gap, slot, point);
    }
  }
  std::ranges::sort(pairs);
  std::vector<bool> covered(slots.size());
  std::vector<bool> used(play.cover.size());
  for (const auto& [gap, slot, point] : pairs) {
    if (covered[slot] || used[point]) continue;
    covered[slot] = used[point] = true;
    slots[slot] = play.cover[point];
  }
}

}  // namespace muster
