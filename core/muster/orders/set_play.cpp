#include "muster/orders/set_play.hpp"

#include <algorithm>

namespace muster {

SetPlay::SetPlay(const Play& play, const Groups& groups) : seconds_(play.seconds()) {
  for (const SlotScript& script : play.slots) {
    parts_.push_back({&script, parse_frame(script), parse_motion(script), groups.named(script.mark)});
  }
}

Vec2 SetPlay::place_of(const Part& part, Vec2 offset, Pose frame, std::optional<double> time) {
  if (!time) return frame.to_map(offset);
  if (part.frame == ScriptFrame::map) return keyframed_position(*part.script, part.motion, frame.to_map(offset), *time);
  return frame.to_map(keyframed_position(*part.script, part.motion, offset, *time));
}

// Members keep their number within the group when others leave.
std::optional<int> SetPlay::marked_unit(const Units& units, const Groups& groups, const Part& part) const {
  if (!began_ || part.marked_group < 0) return std::nullopt;
  const std::span<const int> enlisted = groups.enlisted(part.marked_group);
  const int member = part.script->mark_member;
  if (member >= std::ssize(enlisted) || !units.alive[enlisted[member]]) return std::nullopt;
  return enlisted[member];
}

PlayPositions SetPlay::positions(const Units& units, const Groups& groups, const Clock& clock, const Squad& squad,
                                 Pose before, Pose frame) const {
  const std::optional<double> now = time(clock);
  PlayPositions found;
  for (const Part& part : parts_) {
    const auto member = std::ranges::find(squad.slot_of, part.script->slot) - squad.slot_of.begin();
    if (member == std::ssize(squad.units) || !units.has_slot[squad.units[member]]) continue;
    const Vec2 offset = squad.layout.slots[part.script->slot].position;
    Vec2 place = place_of(part, offset, before, now);
    const bool glides = now && part.motion == ScriptMotion::move;
    Vec2 velocity = (place_of(part, offset, frame, glides ? *now + clock.dt : now) - place) / clock.dt;
    if (const std::optional<int> marked = marked_unit(units, groups, part)) {
      place = units.position[*marked] + part.script->mark_offset;
      velocity = units.velocity[*marked];
    }
    found.members.push_back(static_cast<int>(member));
    found.places.push_back(place);
    found.velocities.push_back(velocity);
  }
  return found;
}

}  // namespace muster
