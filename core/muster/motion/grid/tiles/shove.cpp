#include "muster/motion/grid/tiles/shove.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "muster/base/assert.hpp"
#include "muster/motion/grid/tiles/route.hpp"

namespace muster::tiles {
namespace {

// A chain's cost is in units disturbed.
constexpr double kFirstAllowance = 4;
constexpr double kAllowancePerStepWaited = 3;
constexpr double kAllowanceWhenEvicted = 30;
constexpr double kCostOfShovingSuperior = 8;
constexpr double kCostOfUnsettlingSuperior = 20;
constexpr double kCostOfStayingInTheWay = 1.5;
constexpr double kCostOfPartialClearing = 2;
constexpr double kCostOfTrespassing = 6;
constexpr double kCostPerCellLost = 0.1;
constexpr double kCostOfPassingLeft = 0.001;

/// In steps: for how long at most a unit that stood lets the other pass, and a traveller lets a way be cleared.
constexpr double kLongCourtesy = 24;
constexpr double kShortCourtesy = 3;

/// How much further from its goal a step aside leaves a unit.
double cells_lost(const Walker& walker, const Mission& mission, int step) {
  const Cell aside = walker.node + kSteps[step];
  if (walker.step_aside == StepAside::distance) {
    const Vec2 goal = centre_of(walker.goal);
    return distance(centre_of(aside), goal) - distance(centre_of(walker.node), goal);
  }
  const double lost = cost_left(walker, mission, aside) - cost_left(walker, mission, walker.node);
  // Where the route cannot tell, the unit has to come back.
  return std::abs(lost) <= 2.0 * walker.view->heaviest_weight() ? std::clamp(lost, -2.0, 2.0) : step_length(step);
}

}  // namespace

struct Shover::Request {
  Crowd& crowd;
  std::span<const Mission> missions;
  int shover;
  int superior_to;  ///< The shover, or the unit for whose sake it moves.
  Reservation way_ahead;
  bool room_may_come = false;

  bool bystander() const { return superior_to == shover; }
};

void Shover::add_link(Request& request, Link link) {
  const std::vector<Walker>& walkers = request.crowd.walkers;
  const Units& units = request.crowd.units();
  const std::vector<int>& blockers =
      request.crowd.board.blockers(link.unit, walkers[link.unit].reservation_for(link.step));
  for (const int other : blockers) {
    const Walker& blocker = walkers[other];
    const bool clearing = request.bystander() && (blocker.owns_corridor || blocker.evicted_by != kNobody);
    const bool busy = clearing || blocker.stepping() || blocker.state == State::off_node;
    const bool firm = blocker.state == State::outsider || grid::stands_firm(units, other, request.shover);
    request.room_may_come |= busy && !firm;
    if (busy || firm || asked_[other] == stamp_) return;
    // All would have to wait for a much slower unit.
    if (!grid::yields(units, other, request.shover)) link.cost += units.speed[request.shover] / units.speed[other];
    const bool superior =
        blocker.own_rank < walkers[request.superior_to].own_rank && blocker.state != State::giving_way;
    const double cost_of_superior =
        blocker.state == State::arrived ? kCostOfUnsettlingSuperior : kCostOfShovingSuperior;
    link.cost += superior && link.before >= 0 ? cost_of_superior : 1;
  }
  link.blocker = blockers.empty() ? kNobody : blockers.front();
  link.alone = blockers.size() <= 1;
  open_.emplace_back(link.cost, static_cast<int>(links_.size()));
  std::push_heap(open_.begin(), open_.end(), std::greater<>());
  links_.push_back(link);
}

void Shover::offer_steps(Request& request, int link) {
  const Link before = links_[link];
  const Walker& walker = request.crowd.walkers[before.blocker];
  const Reservation needed = request.crowd.walkers[before.unit].reservation_for(before.step);
  const double depth_now = intrusion(walker.position, walker.radius, needed);
  for (int step = 0; step < kStepCount; ++step) {
    if (!walker.can_take(step)) continue;
    const Vec2 aside = walker.view->node_position(walker.node + kSteps[step]);
    const double depth = intrusion(aside, walker.radius, needed);
    if (depth > 0 && depth >= depth_now) continue;
    const double in_the_way = intrusion(aside, walker.radius, request.way_ahead);
    const bool trespasses = request.crowd.on_corridor(before.blocker, walker.node + kSteps[step]);
    request.room_may_come |= trespasses && request.bystander();
    if (trespasses && request.bystander()) continue;
    const double cost = (trespasses ? kCostOfTrespassing : 0) +
                        kCostPerCellLost * (2 + cells_lost(walker, request.missions[walker.mission], step)) +
                        (depth > 0 ? kCostOfPartialClearing : 0) + kCostOfStayingInTheWay * in_the_way +
                        (cross(needed.to - needed.from, step_direction(step)) > 0 ? kCostOfPassingLeft : 0);
    add_link(request, {before.blocker, step, link, kNobody, true, before.cost + cost});
  }
}

// A large unit may need more room than one chain makes. Then only the far part moves, and the shover tries again.
void Shover::carry_out(Request& request, int last) {
  Crowd& crowd = request.crowd;
  chain_.clear();
  for (int index = last; index >= 0 && links_[index].alone; index = links_[index].before) {
    const Link& link = links_[index];
    const Reservation needed = crowd.walkers[link.unit].reservation_for(link.step);
    const auto still_in_the_way = [&](int unit) {
      return intrusion(crowd.board.reservation_of(unit).to, crowd.walkers[unit].radius, needed) > 0 ||
             cell_of(crowd.board.reservation_of(unit).to) == cell_of(needed.to);
    };
    if (std::any_of(chain_.begin(), chain_.end(), still_in_the_way)) break;
    Walker& walker = crowd.walkers[link.unit];
    if (link.unit != request.shover && walker.standing()) {
      const double apart = distance(needed.to, crowd.walkers[request.shover].position);
      const double passed = std::max(apart, walker.radius + crowd.walkers[request.shover].radius) + 0.5;
      walker.courtesy = {request.shover, kLongCourtesy, passed};
    }
    if (link.unit == request.shover) crowd.leave_trail(link.unit, link.step);
    crowd.begin_step(link.unit, walker.node + kSteps[link.step], State::close_order);
    chain_.push_back(link.unit);
  }
  MUSTER_ASSERT(!chain_.empty());  // Nobody is in the way of the last link.
  if (chain_.back() == request.shover) return;
  for (const int unit : chain_) {
    Courtesy& courtesy = crowd.walkers[unit].courtesy;
    if (courtesy.to == kNobody) courtesy = {request.shover, kShortCourtesy, 1e9};
  }
}

Shoved Shover::shove(Crowd& crowd, std::span<const Mission> missions, int unit, int step) {
  const Walker& shover = crowd.walkers[unit];
  const Cell ahead = node_ahead(shover, missions[shover.mission], 2 + shover.view->footprint());
  Request request = {crowd, missions, unit, shover.evicted_by == kNobody ? unit : shover.evicted_by,
                     shover.reservation_for(shover.node + kSteps[step], ahead)};
  if (shover.marching) {
    const Vec2 forward = normalized(crowd.units().steering_target[unit].velocity);
    request.way_ahead.to = request.way_ahead.from + forward * (2 + shover.view->footprint());
  }
  asked_.resize(crowd.walkers.size());
  asked_[unit] = ++stamp_;
  links_.clear();
  open_.clear();
  add_link(request, {unit, step, -1, kNobody, true, 0});
  const double allowance =
      kFirstAllowance + shover.wait.steps * (request.bystander() ? kAllowancePerStepWaited : kAllowanceWhenEvicted);
  while (!open_.empty()) {
    std::pop_heap(open_.begin(), open_.end(), std::greater<>());
    const auto [cost, index] = open_.back();
    open_.pop_back();
    if (cost > allowance) return Shoved::not_yet;
    const int blocker = links_[index].blocker;
    if (blocker == kNobody) {
      carry_out(request, index);
      return Shoved::yes;
    }
    if (std::exchange(asked_[blocker], stamp_) != stamp_) offer_steps(request, index);
  }
  return request.room_may_come ? Shoved::not_yet : Shoved::dead_end;
}

}  // namespace muster::tiles
