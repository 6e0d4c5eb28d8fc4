#include "muster/motion/grid/pibt/footing.hpp"

#include <algorithm>
#include <utility>

#include "muster/motion/grid/entry.hpp"

namespace muster::pibt {

void Footings::stop(int unit) {
  const Units& units = step_.units;
  Agent& agent = fleet_.agents[unit];
  if (agent.footing == Footing::on_nodes && !agent.ghost) {
    rescues_.call_off(fleet_, unit);
    fleet_.unclaim(unit);
    fleet_.places[agent.at].occupant = kNone;
  }
  if (agent.footing == Footing::outsider || agent.footing == Footing::on_nodes) fleet_.entrants.push_back(unit);
  agent.footing = Footing::off_node;
  agent.step = kUndecided;
  agent.progress = agent.waited = 0;
  agent.position = units.position[unit];
  agent.ghost = units.ghost[unit] != 0;
  if (!agent.ghost) fleet_.outsiders.reserve(unit, {agent.position, agent.position, units.radius[unit]});
  newcomers_ = true;
}

bool Footings::land(int unit, int node) {
  Agent& agent = fleet_.agents[unit];
  Fleet::Place& place = fleet_.places[node];
  if (!agent.ghost) {
    if (place.occupant != kNone || place.claimant != kNone) return false;
    place.occupant = unit;
  }
  agent.footing = Footing::on_nodes;
  agent.at = node;
  agent.mission = kNone;
  if (!agent.ghost) rescues_.call_off(fleet_, unit);
  fleet_.outsiders.release(unit);
  return true;
}

void Footings::enrol(std::span<const int> others) {
  const Units& units = step_.units;
  const TerrainView& view = *step_.missions[units.mission[members_.front()]].view;
  const std::size_t known = fleet_.agents.size();
  fleet_.agents.resize(units.size());
  fleet_.places.resize(view.padded_size());
  fleet_.outsiders.resize(view.width(), view.height(), units.size());
  newcomers_ |= units.size() > known;
  for (const int unit : others) {
    if (fleet_.agents[unit].footing != Footing::outsider) {
      stop(unit);
      fleet_.cancel_bookings(fleet_.agents[unit].errand);
      fleet_.agents[unit] = {};
    }
    fleet_.outsiders.release(unit);
  }
  std::erase_if(fleet_.entrants, [&](int unit) { return fleet_.agents[unit].footing == Footing::outsider; });
}

void Footings::check(int unit) {
  const Units& units = step_.units;
  Agent& agent = fleet_.agents[unit];
  const Mission& mission = step_.missions[units.mission[unit]];
  bool sound = agent.footing != Footing::outsider && agent.position == units.position[unit];
  if (!agent.ground || &agent.ground->view() != mission.view.get() ||
      agent.ground->allowed_steps() != grid::allowed_steps(mission)) {
    rescues_.call_off(fleet_, unit);
    agent.ground = fleet_.ground_for(mission.view, grid::allowed_steps(mission));
    agent.mission = kNone;
    sound = sound && (agent.footing == Footing::off_node ||
                      grid::has_footing(*mission.view, agent.position, agent.cell(), units.radius[unit]));
  }
  if (!sound) stop(unit);
}

void Footings::update() {
  const Units& units = step_.units;
  for (const int unit : members_) check(unit);
  for (const int unit : outsiders_) {
    fleet_.outsiders.reserve(unit, {units.position[unit], units.position[unit], units.radius[unit]});
  }
  std::erase_if(fleet_.entrants, [&](int unit) {
    const Agent& agent = fleet_.agents[unit];
    const TerrainView& view = agent.ground->view();
    const Cell node = view.node_of(agent.position);
    return view.open(node) && view.node_position(node) == agent.position && land(unit, view.index(node));
  });
  // A unit that stops is itself in the way of those who follow it.
  newcomers_ |= !outsiders_.empty();
  while (std::exchange(newcomers_, false) && !(fleet_.entrants.empty() && outsiders_.empty())) {
    for (const int unit : members_) {
      const Agent& agent = fleet_.agents[unit];
      if (agent.ghost || (!agent.stepping() && agent.footing != Footing::entering)) continue;
      const grid::Reservation rest = {agent.position, agent.ground->position(agent.node()), units.radius[unit]};
      const auto stands = [&](int other) {
        const Footing footing = fleet_.agents[other].footing;
        if (footing == Footing::outsider) return grid::runs_into_outsider(step_, unit, rest.to, agent.speed, other);
        return footing == Footing::off_node || units.velocity[other] == Vec2{};
      };
      if (std::ranges::any_of(fleet_.outsiders.blockers(unit, rest), stands)) stop(unit);
    }
  }
  fleet_.has_outsiders = !fleet_.entrants.empty() || !outsiders_.empty();
}

void Footings::find_entries() {
  const Units& units = step_.units;
  // Only for this do the units on the nodes need a place on the board.
  std::vector<int> listed;
  for (const int unit : members_) {
    const Agent& agent = fleet_.agents[unit];
    if (agent.footing != Footing::on_nodes || agent.ghost) continue;
    fleet_.outsiders.reserve(unit, {agent.position, agent.ground->position(agent.node()), units.radius[unit]});
    listed.push_back(unit);
  }
  for (const int unit : fleet_.entrants) {
    Agent& agent = fleet_.agents[unit];
    if (agent.footing != Footing::off_node || agent.speed == 0) continue;
    const TerrainView& view = agent.ground->view();
    const std::optional<Cell> entry =
        grid::find_entry(fleet_.outsiders, view,
                         {unit, agent.position, units.radius[unit], agent.ghost, agent.waited, !outsiders_.empty()});
    if (!entry) continue;
    agent.footing = Footing::entering;
    agent.at = view.index(*entry);
    agent.waited = 0;
    if (!agent.ghost) fleet_.outsiders.reserve(unit, {agent.position, view.node_position(*entry), units.radius[unit]});
  }
  for (const int unit : listed) fleet_.outsiders.release(unit);
}

void Footings::enter() {
  const auto waits = [&](int unit) { return fleet_.agents[unit].footing == Footing::off_node; };
  if (std::ranges::any_of(fleet_.entrants, [&](int unit) { return waits(unit) && fleet_.agents[unit].speed > 0; }))
    find_entries();
  std::erase_if(fleet_.entrants, [&](int unit) {
    Agent& agent = fleet_.agents[unit];
    const double stride = agent.speed * step_.dt;
    if (waits(unit)) {
      agent.waited += stride;
      return false;
    }
    const Vec2 end = agent.ground->position(agent.at);
    const bool arrives = distance(agent.position, end) <= stride;
    agent.position = arrives ? end : agent.position + limited(end - agent.position, stride);
    return arrives && land(unit, agent.at);
  });
}

}  // namespace muster::pibt
