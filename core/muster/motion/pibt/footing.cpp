#include "muster/motion/pibt/footing.hpp"

#include <algorithm>
#include <utility>

#include "muster/motion/tiles/entry.hpp"

namespace muster::pibt {

std::shared_ptr<const Ground> Footings::ground_for(const Mission& mission) {
  const unsigned steps = on_nodes::allowed_steps(mission);
  for (const auto& ground : grounds_) {
    if (&ground->view() == mission.view.get() && ground->allowed_steps() == steps) return ground;
  }
  std::erase_if(grounds_, [](const auto& ground) { return ground.use_count() == 1; });
  return grounds_.emplace_back(std::make_shared<const Ground>(mission.view, steps));
}

void Footings::stop(const Units& units, int unit) {
  Agent& agent = fleet_.agents[unit];
  if (agent.footing == Footing::on_nodes && !agent.ghost) {
    rescues_.call_off(fleet_, unit);
    fleet_.unclaim(unit);
    fleet_.places[agent.at].occupant = kNone;
  }
  if (agent.footing == Footing::outsider || agent.footing == Footing::on_nodes) entrants_.push_back(unit);
  agent.footing = Footing::off_node;
  agent.step = kUndecided;
  agent.progress = agent.waited = 0;
  agent.position = units.position[unit];
  agent.ghost = units.ghost[unit] != 0;
  if (!agent.ghost) fleet_.strangers.reserve(unit, {agent.position, agent.position, units.radius[unit]});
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
  fleet_.strangers.release(unit);
  return true;
}

void Footings::enrol(const MotionStep& step, std::span<const int> members) {
  const Units& units = step.units;
  const TerrainView& view = *step.missions[units.mission[members.front()]].view;
  const std::size_t known = fleet_.agents.size();
  fleet_.agents.resize(units.size());
  fleet_.places.resize(view.padded_size());
  fleet_.strangers.resize(view.width(), view.height(), units.size());
  newcomers_ |= units.size() > known;
  outsiders_.clear();
  auto member = members.begin();
  for (int unit = 0; unit < static_cast<int>(units.size()); ++unit) {
    if (member != members.end() && *member == unit) {
      ++member;
      continue;
    }
    if (fleet_.agents[unit].footing != Footing::outsider) {
      stop(units, unit);
      fleet_.agents[unit] = {};
    }
    fleet_.strangers.release(unit);
    if (units.alive[unit] && !units.ghost[unit]) outsiders_.push_back(unit);
  }
  std::erase_if(entrants_, [&](int unit) { return fleet_.agents[unit].footing == Footing::outsider; });
}

void Footings::check(const MotionStep& step, int unit) {
  const Units& units = step.units;
  Agent& agent = fleet_.agents[unit];
  const Mission& mission = step.missions[units.mission[unit]];
  bool sound = agent.footing != Footing::outsider && agent.position == units.position[unit];
  if (!agent.ground || &agent.ground->view() != mission.view.get() ||
      agent.ground->allowed_steps() != on_nodes::allowed_steps(mission)) {
    rescues_.call_off(fleet_, unit);
    agent.ground = ground_for(mission);
    agent.mission = kNone;
    const TerrainView& view = *mission.view;
    sound = sound && (agent.footing == Footing::off_node ||
                      (view.open(agent.cell()) &&
                       view.in_sight(agent.position, agent.ground->position(agent.node()), units.radius[unit])));
  }
  if (!sound) stop(units, unit);
}

void Footings::update(const MotionStep& step, std::span<const int> members) {
  const Units& units = step.units;
  if (std::exchange(revision_, step.revision) != step.revision) enrol(step, members);
  for (const int unit : members) check(step, unit);
  for (const int unit : outsiders_) {
    fleet_.strangers.reserve(unit, {units.position[unit], units.position[unit], units.radius[unit]});
  }
  std::erase_if(entrants_, [&](int unit) {
    const Agent& agent = fleet_.agents[unit];
    const TerrainView& view = agent.ground->view();
    const Cell node = view.node_of(agent.position);
    return view.open(node) && view.node_position(node) == agent.position && land(unit, view.index(node));
  });
  // A unit that stops is itself in the way of those who follow it.
  newcomers_ |= !outsiders_.empty();
  while (std::exchange(newcomers_, false) && !(entrants_.empty() && outsiders_.empty())) {
    for (const int unit : members) {
      const Agent& agent = fleet_.agents[unit];
      if (agent.ghost || (!agent.stepping() && agent.footing != Footing::entering)) continue;
      const tiles::Reservation rest = {agent.position, agent.ground->position(agent.node()), units.radius[unit]};
      const auto stands = [&](int other) {
        const Footing footing = fleet_.agents[other].footing;
        if (footing == Footing::outsider) return on_nodes::runs_into_outsider(step, unit, rest.to, agent.speed, other);
        return footing == Footing::off_node || units.velocity[other] == Vec2{};
      };
      if (std::ranges::any_of(fleet_.strangers.blockers(unit, rest), stands)) stop(units, unit);
    }
  }
  fleet_.has_strangers = !entrants_.empty() || !outsiders_.empty();
}

void Footings::find_entries(const Units& units, std::span<const int> members) {
  // Only for this do the units on the nodes need a place on the board.
  std::vector<int> listed;
  for (const int unit : members) {
    const Agent& agent = fleet_.agents[unit];
    if (agent.footing != Footing::on_nodes || agent.ghost) continue;
    fleet_.strangers.reserve(unit, {agent.position, agent.ground->position(agent.node()), units.radius[unit]});
    listed.push_back(unit);
  }
  for (const int unit : entrants_) {
    Agent& agent = fleet_.agents[unit];
    if (agent.footing != Footing::off_node || agent.speed == 0) continue;
    const TerrainView& view = agent.ground->view();
    const std::optional<Cell> entry =
        tiles::find_entry(fleet_.strangers, view,
                          {unit, agent.position, units.radius[unit], agent.ghost, agent.waited, !outsiders_.empty()});
    if (!entry) continue;
    agent.footing = Footing::entering;
    agent.at = view.index(*entry);
    agent.waited = 0;
    if (!agent.ghost) fleet_.strangers.reserve(unit, {agent.position, view.node_position(*entry), units.radius[unit]});
  }
  for (const int unit : listed) fleet_.strangers.release(unit);
}

void Footings::enter(const MotionStep& step, std::span<const int> members) {
  const auto waits = [&](int unit) { return fleet_.agents[unit].footing == Footing::off_node; };
  if (std::ranges::any_of(entrants_, [&](int unit) { return waits(unit) && fleet_.agents[unit].speed > 0; }))
    find_entries(step.units, members);
  std::erase_if(entrants_, [&](int unit) {
    Agent& agent = fleet_.agents[unit];
    const double stride = agent.speed * step.dt;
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
