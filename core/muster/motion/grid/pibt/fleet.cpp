#include "muster/motion/grid/pibt/fleet.hpp"

#include <algorithm>
#include <utility>
#include <vector>

namespace muster::pibt {

std::shared_ptr<const Ground> Fleet::ground_for(const std::shared_ptr<const TerrainView>& view,
                                                unsigned allowed_steps) {
  for (const auto& ground : grounds) {
    if (&ground->view() == view.get() && ground->allowed_steps() == allowed_steps) return ground;
  }
  std::erase_if(grounds, [](const auto& ground) { return ground.use_count() == 1; });
  return grounds.emplace_back(std::make_shared<const Ground>(view, allowed_steps));
}

void sort_by_priority(const Fleet& fleet, std::vector<int>& units) {
  std::vector<std::pair<std::uint64_t, int>> ranked;
  ranked.reserve(units.size());
  for (const int unit : units) {
    const Errand& errand = fleet.agents[unit].errand;
    const std::uint64_t idle = errand.aim == Aim::nothing ? 1 : 0;
    const auto nearness = static_cast<std::uint64_t>(kOutOfReach - errand.length);
    ranked.emplace_back(idle << 63 | static_cast<std::uint64_t>(errand.since) << 30 | nearness, unit);
  }
  std::sort(ranked.begin(), ranked.end());
  ranked.erase(std::unique(ranked.begin(), ranked.end()), ranked.end());
  units.clear();
  for (const auto& [rank, unit] : ranked) units.push_back(unit);
}

namespace {

constexpr double kNoSpare = -1;

/// Holds back the line of units that follow this one.
void hold_back_followers(Fleet& fleet, const Agent* leader) {
  for (int follower = 0; (follower = fleet.places[leader->at].claimant) != kNone;) {
    Agent& agent = fleet.agents[follower];
    if (agent.progress <= leader->progress) return;
    agent.progress = leader->progress;
    leader = &agent;
  }
}

}  // namespace

std::optional<double> advance_steps(Fleet& fleet, std::span<const int> units, double seconds) {
  std::vector<int> stepping;
  for (const int unit : units) {
    Agent& agent = fleet.agents[unit];
    agent.spare = kNoSpare;
    if (!agent.stepping()) continue;
    agent.progress += agent.speed * seconds / step_length(agent.step);
    stepping.push_back(unit);
  }
  if (stepping.empty()) return seconds;
  for (const int unit : stepping) {
    if (!fleet.agents[unit].ghost) hold_back_followers(fleet, &fleet.agents[unit]);
  }
  // Rounding must not put off by a tick a step that ends with it.
  std::erase_if(stepping, [&](int unit) { return fleet.agents[unit].progress < 1 - 1e-9; });
  for (const int unit : stepping) {
    if (!fleet.agents[unit].ghost) fleet.places[fleet.agents[unit].at].occupant = kNone;
  }
  std::optional<double> beat;
  for (const int unit : stepping) {
    Agent& agent = fleet.agents[unit];
    agent.spare = std::max(0.0, agent.progress - 1) * step_length(agent.step) / agent.speed;
    beat = std::min(beat.value_or(seconds), agent.spare);
    agent.at = agent.node();
    agent.heading = agent.step;
    agent.step = kUndecided;
    agent.progress = 0;
    if (agent.ghost) continue;
    fleet.places[agent.at].occupant = unit;
    fleet.places[agent.at].claimant = kNone;
  }
  return beat;
}

void begin_steps(Fleet& fleet, std::span<const int> units, double beat) {
  for (const int unit : units) {
    Agent& agent = fleet.agents[unit];
    const double seconds = agent.spare == kNoSpare ? beat : agent.spare;
    agent.progress = std::min(1.0, agent.speed * seconds / step_length(agent.step));
    agent.looked_ahead = false;
  }
  for (const int unit : units) {
    const Agent& agent = fleet.agents[unit];
    if (agent.ghost) continue;
    const int leader = fleet.places[agent.node()].occupant;
    if (leader != kNone) hold_back_followers(fleet, &fleet.agents[leader]);
  }
}

Vec2 position_on_step(const Agent& agent) {
  const Vec2 start = agent.ground->position(agent.at);
  if (!agent.stepping()) return start;
  return start + Vec2{kSteps[agent.step].x * agent.progress, kSteps[agent.step].y * agent.progress};
}

}  // namespace muster::pibt
