#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "muster/base/keys.hpp"

namespace muster {

/// What one slot does in a play: it follows keyframes, or marks a unit.
struct SlotScript {
  int slot = 0;
  std::string frame = "anchor";
  std::string motion = "move";
  std::vector<double> times;
  std::vector<Vec2> points;
  std::string mark;
  int mark_member = 0;
  Vec2 mark_offset = {1.5, 0};

  friend bool operator==(const SlotScript&, const SlotScript&) = default;
};

enum class ScriptFrame : std::uint8_t { anchor, map };
enum class ScriptMotion : std::uint8_t { move, jump };

ScriptFrame parse_frame(const SlotScript& script);
ScriptMotion parse_motion(const SlotScript& script);

struct Play {
  std::vector<SlotScript> slots;
  std::optional<double> duration;
  std::vector<Vec2> cover;
  double cover_reach = 4;

  double seconds() const;

  friend bool operator==(const Play&, const Play&) = default;
};

void describe(KeyVisitor& keys, Play& play);

/// Keys that disagree with each other. Each line starts with a key's path within the play.
std::vector<std::string> find_faults(const Play& play);

/// Where the keyframes put the slot after `time` seconds, in the script's frame. It sets out from `start`.
Vec2 keyframed_position(const SlotScript& script, Vec2 start, double time);
Vec2 keyframed_position(const SlotScript& script, ScriptMotion motion, Vec2 start, double time);

/// Moves slots onto the cover points within reach, nearest pairs first and one slot to a point.
void snap_to_cover(const Play& play, std::span<Vec2> slots);

}  // namespace muster
