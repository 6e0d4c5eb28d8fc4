#include "muster/motion/grid/pibt/stepper.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>
#include <utility>

namespace muster::pibt {
namespace {

/// Bounds the recursion. A longer chain of pushes fails, as if it had met a wall.
constexpr int kLongestChain = 500;
/// A unit follows one that needs at most this many times as long for the rest of its step.
constexpr double kSlowestLeader = 2.5;

/// A unit that enters a node as another leaves it keeps 0.707 cells away, unless that one turns back by over 90°.
bool keeps_clear(int follower_step, int leader_step) {
  return kSteps[follower_step].x * kSteps[leader_step].x + kSteps[follower_step].y * kSteps[leader_step].y >= 0;
}

}  // namespace

/// Whether a step agrees with those chosen so far.
bool Stepper::fits(int unit, int step) {
  const Agent& agent = fleet_.agents[unit];
  const Fleet::Place& here = fleet_.places[agent.at];
  bool clear = true;
  fleet_.for_places(unit, agent.at, [&](const Fleet::Place& left) {
    clear =
        clear && (left.claimant == kNone || (step != kStay && keeps_clear(fleet_.agents[left.claimant].step, step)));
  });
  if (step == kStay || !clear) return clear;
  fleet_.for_places(unit, agent.ground->after(agent.at, step), [&](const Fleet::Place& there) {
    clear = clear && there.claimant == kNone && there.window == here.window;
    if (!clear || there.occupant == kNone || there.occupant == unit) return;
    const Agent& leader = fleet_.agents[there.occupant];
    clear = (!leader.stepping() || keeps_clear(step, leader.step)) &&
            (leader.progress == 0 || (1 - leader.progress) * agent.speed <= kSlowestLeader * leader.speed);
  });
  if (!clear) return false;
  if (!is_diagonal(step)) return true;
  const int beside = agent.at + kSteps[step].x;
  const int other_side = agent.ground->after(agent.at, step) - kSteps[step].x;
  const auto crosses = [&](int from, int to) {
    return fleet_.places[from].occupant != kNone && fleet_.places[from].occupant == fleet_.places[to].claimant;
  };
  // Inside a window, nobody outside it may be able to cross.
  const bool shielded = here.window == kNone || fleet_.places[beside].window == here.window ||
                        fleet_.places[other_side].window == here.window;
  return shielded && !crosses(beside, other_side) && !crosses(other_side, beside);
}

/// Whether a unit that does not yield is in the way.
bool Stepper::bars(int unit, int step) {
  if (step == kStay) return false;
  const Agent& agent = fleet_.agents[unit];
  if (!fleet_.outsiders_in_way(units_, unit, agent.at, step).empty()) return true;
  const int node = agent.ground->after(agent.at, step);
  const int other = fleet_.places[node].occupant;
  if (other == kNone || other == unit) return false;
  const Agent& occupant = fleet_.agents[other];
  if (occupant.stepping()) return crawls_beside(units_.speed[other], units_.speed[unit]);
  // Two that want one node would push each other off it for ever.
  const bool as_much_theirs =
      node == agent.goal() && occupant.errand.goal == agent.errand.goal && occupant.errand.aim >= agent.errand.aim;
  return as_much_theirs || !grid::yields(units_, other, unit);
}

// Steps onward by the cost of the whole way, then staying, then the rest. Among equals: out of the pusher's way, to
// an empty node, straight on, and then by lot.
Stepper::Choices Stepper::preferences(int unit, int pusher) {
  const Agent& agent = fleet_.agents[unit];
  const Ground& ground = *agent.ground;
  const Outlook outlook = guide_.outlook(unit, agent.at);
  Outlook pushers = {};
  const unsigned pushers_steps = pusher == kNone ? 0 : fleet_.agents[pusher].ground->steps_from(agent.at);
  if (pusher != kNone) pushers = guide_.outlook(pusher, agent.at);

  // In a jam, habits would repeat themselves.
  const int habit = pusher == kNone && outlook.left[kStay] <= agent.errand.record ? agent.heading : kNone;
  std::array<std::uint64_t, kStepCount + 1> keys = {std::uint64_t{1} << 62 | kStay};
  int count = 1;
  std::uint64_t lots = random_.bits();
  for (unsigned steps = ground.steps_from(agent.at); steps != 0; steps &= steps - 1, lots >>= 8) {
    const int step = std::countr_zero(steps);
    const int node = ground.after(agent.at, step);
    const int other = fleet_.places[node].occupant;
    const bool onward = outlook.left[step] < outlook.left[kStay];
    const bool unsettles = other != kNone && !fleet_.agents[other].stepping() && fleet_.agents[other].goal() == node;
    const bool hinders = (pushers_steps >> step & 1) != 0 && pushers.left[step] < pushers.left[kStay];
    const bool taken = other != kNone && other != unit && !fleet_.agents[other].stepping();
    const int cost = outlook.left[step] + ground.step_cost(agent.at, step) + (unsettles ? kCellCost : 0) +
                     (hinders ? kCellCost + 1 : 0);
    const auto rank = static_cast<std::uint64_t>(cost) << 2 | (taken ? 2 : 0) | (step == habit ? 0 : 1);
    const std::uint64_t key = (onward ? 0 : std::uint64_t{2} << 62) | rank << 12 | (lots & 0xff) << 4 | step;
    int place = count++;
    for (; place > 0 && keys[place - 1] > key; --place) keys[place] = keys[place - 1];
    keys[place] = key;
  }
  Choices choices = {{}, count};
  for (int i = 0; i < count; ++i) choices.steps[i] = static_cast<int>(keys[i] & 15);
  return choices;
}

/// How many ways lead on from `ahead` for a unit that comes from `behind`; `way` is one of them. A niche that its
/// owner has filled is none.
int Stepper::ways_on(const Ground& ground, int behind, int ahead, int& way) const {
  constexpr unsigned kStraight = (1U << kStraightStepCount) - 1;
  int ways = 0;
  for (unsigned steps = ground.steps_from(ahead) & kStraight; steps != 0; steps &= steps - 1) {
    const int node = ground.after(ahead, std::countr_zero(steps));
    if (node == behind) continue;
    const int occupant = fleet_.places[node].occupant;
    const bool niche = std::has_single_bit(ground.steps_from(node) & kStraight);
    if (niche && occupant != kNone && fleet_.agents[occupant].goal() == node) continue;
    ++ways;
    way = node;
  }
  return ways;
}

/// Whether pushing would only drive the puller down a corridor that it has to come back out of.
bool Stepper::must_swap(int pusher, int puller, int behind, int ahead) {
  const Agent& agent = fleet_.agents[pusher];
  bool presses_on = guide_.leads_on(pusher, behind, ahead);
  for (int length = 0; presses_on && length < kLongestChain; ++length) {
    int way = kNone;
    const int ways = ways_on(*agent.ground, behind, ahead, way);
    if (ways >= 2) return false;
    if (ways == 0) break;
    behind = std::exchange(ahead, way);
    presses_on = guide_.leads_on(pusher, behind, ahead);
  }
  return (presses_on || behind == agent.goal()) && guide_.leads_on(puller, ahead, behind);
}

/// Whether backing away leads to a fork, where two can change places.
bool Stepper::can_swap(const Ground& ground, int behind, int ahead) const {
  for (int length = 0; length < kLongestChain; ++length) {
    int way = kNone;
    const int ways = ways_on(ground, behind, ahead, way);
    if (ways != 1) return ways > 1;
    behind = std::exchange(ahead, way);
  }
  return false;
}

/// The unit that this one has to change places with, rather than take its best step.
int Stepper::swap_partner(int unit, int step) {
  if (step >= kStraightStepCount || fleet_.agents[unit].side > 1) return kNone;
  const Agent& agent = fleet_.agents[unit];
  const Ground& ground = *agent.ground;
  const int ahead = ground.after(agent.at, step);
  int way = kNone;
  if (ways_on(ground, agent.at, ahead, way) >= 2) return kNone;
  int partner = fleet_.places[ahead].occupant;
  if (partner != kNone &&
      (fleet_.agents[partner].step != kUndecided || bars(unit, step) || !must_swap(unit, partner, agent.at, ahead))) {
    partner = kNone;
  }
  // At the fork, it makes way for the one that it has drawn out.
  for (int side = 0; side < kStraightStepCount && partner == kNone; ++side) {
    if (side == step || (ground.steps_from(agent.at) >> side & 1) == 0) continue;
    const int other = fleet_.places[ground.after(agent.at, side)].occupant;
    if (other != kNone && must_swap(other, unit, agent.at, ahead)) partner = other;
  }
  return partner != kNone && fleet_.agents[partner].side == 1 && can_swap(ground, ahead, agent.at) ? partner : kNone;
}

bool Stepper::push(int unit, int pusher, int depth) {
  Agent& agent = fleet_.agents[unit];
  decided_.push_back(unit);
  Choices choices = depth < kLongestChain ? preferences(unit, pusher) : Choices{};
  const int partner = choices.count > 0 ? swap_partner(unit, choices.steps[0]) : kNone;
  if (partner != kNone) std::reverse(choices.steps.begin(), choices.steps.begin() + choices.count);
  for (int i = 0; i < choices.count; ++i) {
    const int step = choices.steps[i];
    ++steps_tested_;
    if (bars(unit, step)) {
      agent.blocked |= i == 0 && agent.ground->after(agent.at, step) != agent.goal();
      continue;
    }
    if (!fits(unit, step)) continue;
    fleet_.claim(unit, step);
    bool room = true;
    fleet_.for_places(unit, agent.node(), [&](const Fleet::Place& place) {
      const int other = place.occupant;
      room = room && (other == kNone || fleet_.agents[other].step != kUndecided || push(other, unit, depth + 1));
    });
    if (!room) {
      fleet_.unclaim(unit);  // Of what the other has not claimed back.
      continue;
    }
    if (i == 0 && partner != kNone && fleet_.agents[partner].step == kUndecided) {
      const Agent& drawn = fleet_.agents[partner];
      const TerrainView& view = drawn.ground->view();
      const int after = grid::step_between(view.cell_at(drawn.at), view.cell_at(agent.at));
      if (grid::yields(units_, partner, unit)) impose(partner, after);
    }
    return true;
  }
  fleet_.claim(unit, kStay);
  return false;
}

bool Stepper::choose(int unit) { return fleet_.agents[unit].step != kUndecided || push(unit, kNone, 0); }

void Stepper::choose_alone(int unit) {
  Agent& agent = fleet_.agents[unit];
  const int step = guide_.best_step(unit, agent.at);
  if (step == kStay) return;
  agent.step = step;
  started_.push_back(unit);
}

bool Stepper::impose(int unit, int step) {
  const Agent& agent = fleet_.agents[unit];
  if (step != kStay && ((agent.ground->steps_from(agent.at) >> step & 1) == 0 ||
                        !fleet_.outsiders_in_way(units_, unit, agent.at, step).empty())) {
    return false;
  }
  if (!fits(unit, step)) return false;
  fleet_.claim(unit, step);
  decided_.push_back(unit);
  return true;
}

void Stepper::take_back() {
  for (const int unit : decided_) fleet_.unclaim(unit);
  decided_.clear();
}

void Stepper::commit() {
  for (const int unit : decided_) {
    if (fleet_.agents[unit].stepping()) {
      started_.push_back(unit);
    } else {
      fleet_.unclaim(unit);
    }
  }
  decided_.clear();
}

}  // namespace muster::pibt
