#include "muster/motion/models.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "muster/motion/grid/pibt/fleet.hpp"
#include "muster/motion/grid/pibt/footing.hpp"
#include "muster/motion/grid/pibt/guide.hpp"

namespace muster::pibt {
namespace {

// Nodes that distance tables may expand, and steps that searches over configurations may consider, in one tick.
constexpr std::int64_t kTableBudget = 30'000;
constexpr std::int64_t kTableBudgetOfAnOrder = 1'000'000;
constexpr std::int64_t kSearchBudget = 15'000;
/// What the search for rings of exchanges earns for each step of a unit. It saves up until it has `kTableBudget`.
constexpr double kExchangeBudgetOfAStep = 10;

/// A table grows with the square of its reach, so this, over the root of their number, bounds the memory of all.
constexpr double kReachOfAllTables = 4000;

/// Up to this many units plan round those that do not yield from the start, and more only once they meet one.
constexpr std::size_t kMostWaryUnits = 1000;
/// In steps, from one table that goes round such units to the next.
constexpr double kRerouteInterval = 3;

class PibtModel final : public grid::GridModel {
 public:
  PibtModel() : GridModel(kLargestPibtRadius) {}
  std::unique_ptr<MovementModel> clone() const override { return std::make_unique<PibtModel>(*this); }

 private:
  void walk(const MotionStep& step, bool revised) override {
    const Units& units = step.units;
    const std::span<const int> members = GridModel::members();
    now_ = step.tick * step.dt;
    Footings footings(step, fleet_, rescues_, members, outsiders());
    if (revised) {
      wary_ = has_units_to_go_round(units);
      footings.enrol(others());
    }
    footings.update();

    double fastest = 0;
    bool ordered = false;
    walkers_.clear();
    for (const int unit : members) {
      Agent& agent = fleet_.agents[unit];
      agent.speed = pace_of(step, unit);
      if (agent.footing != Footing::on_nodes) continue;
      fastest = std::max(fastest, agent.speed);
      walkers_.push_back(unit);
      ordered |= step.missions[units.mission[unit]].serial > newest_mission_;
      aim(step, unit);
    }
    for (const Mission& mission : step.missions) newest_mission_ = std::max(newest_mission_, mission.serial);

    const double reach = std::max(kLeastTableReach, kReachOfAllTables / std::sqrt(static_cast<double>(members.size())));
    Guide guide(step, fleet_, reach, ordered ? kTableBudgetOfAnOrder : kTableBudget);
    const double earned = kExchangeBudgetOfAStep * static_cast<double>(walkers_.size()) * fastest * step.dt;
    exchange_budget_ = ordered ? kTableBudgetOfAnOrder
                               : std::min(kTableBudget, exchange_budget_ + 1 + static_cast<std::int64_t>(earned));
    std::int64_t search_budget = kSearchBudget;
    // No unit ends more than one step in a round.
    const int rounds = std::max(1, static_cast<int>(std::ceil(fastest * step.dt)));
    for (int round = 0; round < rounds; ++round) take_round(step, guide, step.dt / rounds, search_budget);
    look_ahead(guide);
    for (const int unit : walkers_) fleet_.agents[unit].position = position_on_step(fleet_.agents[unit]);
    footings.enter();
    put_units(step, [&](int unit) { return fleet_.agents[unit].position; });
  }

  bool has_units_to_go_round(const Units& units) const {
    if (members().size() > kMostWaryUnits) return false;
    const int fastest = std::ranges::max(members(), {}, [&](int unit) { return units.speed[unit]; });
    return !outsiders().empty() || std::ranges::any_of(members(), [&](int unit) {
      return !units.ghost[unit] && !grid::yields(units, unit, fastest);
    });
  }

  /// Follows changes of mission, slot and steering target. A step under way is finished first.
  void aim(const MotionStep& step, int unit) {
    const Units& units = step.units;
    Agent& agent = fleet_.agents[unit];
    Errand& errand = agent.errand;
    const Mission& mission = step.missions[units.mission[unit]];
    const Aim now = grid::aim_of(units, unit);
    const bool same_task = agent.mission == units.mission[unit] && agent.serial == mission.serial && now == errand.aim;
    if (same_task && now == Aim::nothing) return;
    const Cell wanted = now == Aim::nothing ? agent.cell() : agent.ground->view().node_of(grid::aim_point(units, unit));
    if (same_task && wanted == errand.wanted) return;
    if (same_task && now == Aim::steering_target) {
      // From afar the old place is as good as the new, and its table is there.
      const Ground& ground = *agent.ground;
      if (errand.table && 4 * ground.least_cost(errand.wanted, wanted) < ground.least_cost(agent.cell(), wanted))
        return;
      errand.table.reset();
      errand.record = kOutOfReach;
    } else {
      rescues_.call_off(fleet_, unit);
      agent.mission = units.mission[unit];
      agent.serial = mission.serial;
      fleet_.cancel_bookings(errand);
      errand = {};
      errand.minds_flow = now == Aim::slot && mission.movement.minds_traffic && !mission.swaps_slots && !agent.ghost;
      errand.aim = now;
      errand.on_field = now == Aim::slot && mission.field != nullptr;
      errand.wary = now == Aim::slot && wary_ && !agent.ghost;
      errand.since = step.tick;
    }
    errand.wanted = wanted;
    errand.goal = grid::goal_within_reach(agent.ground->view(), agent.cell(), now, wanted);
    errand.on_field &= errand.goal == wanted;
    agent.decided_at = -kNoLimit;
    agent.looked_ahead = false;
    rescues_.note_progress(agent, now_);
  }

  /// Before a unit chooses a step: notes its progress, and whether it has met something to go round.
  void take_stock(const MotionStep& step, Guide& guide, int unit) {
    Agent& agent = fleet_.agents[unit];
    Errand& errand = agent.errand;
    if (std::exchange(agent.blocked, false) && now_ >= errand.reroute_at) {
      if (!std::exchange(errand.wary, true)) errand.record = kOutOfReach;
      errand.on_field = false;
      errand.table.reset();
      errand.reroute_at = now_ + kRerouteInterval / agent.speed;
      ++step.tally.repaths;
    }
    const int left = guide.left(unit, agent.at);
    if (errand.record == kOutOfReach) errand.length = left;
    if (errand.record == kOutOfReach && errand.minds_flow && errand.table && !errand.on_field &&
        errand.booked.empty() && left < kOutOfReach)
      guide.book_route(unit);
    // A unit that waits for its table has not stalled.
    if (left < errand.record || left == kOutOfReach) rescues_.note_progress(agent, now_);
    errand.record = std::min(errand.record, left);
  }

  // Units that wait choose again whenever a step ends, and start with the time that it left over. So units of one
  // speed keep in step, as PIBT assumes, and others lose no time.
  void take_round(const MotionStep& step, Guide& guide, double seconds, std::int64_t& search_budget) {
    const std::optional<double> beat = advance_steps(fleet_, walkers_, seconds);
    movers_.clear();
    for (const int unit : walkers_) {
      Agent& agent = fleet_.agents[unit];
      if (agent.stepping()) continue;
      if (agent.at == agent.goal()) {
        rest(agent, step.tick);
      } else if (beat || (now_ - agent.decided_at) * agent.speed > 2 * kDiagonalLength) {
        agent.decided_at = now_;
        take_stock(step, guide, unit);
        movers_.push_back(unit);
      }
    }
    std::int64_t nothing = 0;
    exchange_goals(step, fleet_, guide, movers_, exchange_budget_ >= kTableBudget ? exchange_budget_ : nothing);
    sort_by_priority(fleet_, movers_);
    rescues_.look_for_stalls(step.units, fleet_, guide, movers_, now_);

    Stepper stepper(step.units, fleet_, guide, random_);
    rescues_.advance(fleet_, guide, stepper, search_budget, now_);
    for (const int unit : movers_) {
      Agent& agent = fleet_.agents[unit];
      if (agent.stepping() || agent.at == agent.goal() || agent.speed == 0) continue;
      if (agent.ghost) {
        stepper.choose_alone(unit);
      } else if (fleet_.places[agent.at].window == kNone) {
        stepper.choose(unit);
      }
    }
    stepper.commit();
    begin_steps(fleet_, stepper.started(), beat.value_or(seconds));
    step.tally.neighbours_tested += stepper.steps_tested();
    now_ += seconds;
  }

  void rest(Agent& agent, int tick) {
    Errand& errand = agent.errand;
    if (std::exchange(errand.record, 0) != 0) rescues_.note_progress(agent, now_);
    errand.since = tick + 1;
    errand.minds_flow = false;
    fleet_.cancel_bookings(errand);
    errand.on_field = false;
    // It is only ever pushed a little way, for which a new table is soon made.
    errand.table.reset();
  }

  /// Spends what is left of the budget on the tables that units will need when their steps end.
  void look_ahead(Guide& guide) {
    for (const int unit : walkers_) {
      Agent& agent = fleet_.agents[unit];
      if (!guide.has_budget()) return;
      if (agent.looked_ahead) continue;
      guide.left(unit, agent.node());
      agent.looked_ahead = guide.has_budget();
    }
  }

  Fleet fleet_;
  Rescues rescues_;
  Random random_{0, "pibt"};
  std::vector<int> walkers_;  ///< The members that are on the nodes.
  std::vector<int> movers_;
  double now_ = 0;  ///< When the round began, in seconds.
  std::int64_t exchange_budget_ = 0;
  bool wary_ = false;
  std::int64_t newest_mission_ = -1;
};

}  // namespace
}  // namespace muster::pibt

std::unique_ptr<muster::MovementModel> muster::make_pibt_model() { return std::make_unique<pibt::PibtModel>(); }
