#include "muster/orders/set_play.hpp"

#include <algorithm>

namespace muster {
namespace {

Vec2 scripted_place(const SlotScript& script, Vec2 offset, Pose frame, std::optional<double> time) {
  if (!time) return frame.to_map(offset);
  if (script.frame == "map") return keyframed_position(script, frame.to_map(offset), *time);
  return frame.to_map(keyframed_position(script, offset, *time));
}

/// Members keep their number within the group when others leave.
std::optional<int> marked_unit(const Context& context, const SlotScript& script) {
  const std::vector<int>& enlisted = context.enlisted[index_named(context.scenario.groups, script.mark)];
  if (script.mark_member >= std::ssize(enlisted) || !context.state.units.alive[enlisted[script.mark_member]]) return {};
  return enlisted[script.mark_member];
}

}  // namespace

PlayPositions play_positions(const Context& context, const Play& play, const Squad& squad, Pose before, Pose frame,
                             std::optional<double> time) {
  const Units& units = context.state.units;
  const double dt = context.scenario.dt;
  PlayPositions positions;
  for (const SlotScript& script : play.slots) {
    const auto member = std::ranges::find(squad.slot_of, script.slot) - squad.slot_of.begin();
    if (member == std::ssize(squad.units) || !units.has_slot[squad.units[member]]) continue;
    const Vec2 offset = squad.layout.slots[script.slot].position;
    Vec2 place = scripted_place(script, offset, before, time);
    const bool glides = time && script.motion == "move";
    Vec2 velocity = (scripted_place(script, offset, frame, glides ? *time + dt : time) - place) / dt;
    if (const auto marked = time && !script.mark.empty() ? marked_unit(context, script) : std::nullopt) {
      place = units.position[*marked] + script.mark_offset;
      velocity = units.velocity[*marked];
    }
    positions.members.push_back(static_cast<int>(member));
    positions.places.push_back(place);
    positions.velocities.push_back(velocity);
  }
  return positions;
}

}  // namespace muster
