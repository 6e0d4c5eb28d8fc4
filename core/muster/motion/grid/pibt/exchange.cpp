#include "muster/motion/grid/pibt/guide.hpp"

#include <algorithm>
#include <functional>
#include <numeric>
#include <optional>
#include <queue>
#include <utility>

namespace muster::pibt {
namespace {

/// A unit looks for others this many steps along its way.
constexpr int kExchangeReach = 4;
/// So many pairs can be ruled out by arithmetic in the time that it takes to expand a node.
constexpr int kPairsPerNode = 4;
/// The same for entries of a table that is cleared.
constexpr int kClearedPerNode = 256;
constexpr std::size_t kMostPassedOn = 2000;
/// In radii of the formation. From farther off all slots lie the same way, and a search costs the most.
constexpr double kRingReach = 3;

/// The power is high because the longest way decides when all have arrived.
double burden(int way) { return square(square(static_cast<double>(way))); }

class Exchange {
 public:
  Exchange(const MotionStep& step, Fleet& fleet, Guide& guide, std::vector<int>& movers)
      : step_(step), fleet_(fleet), guide_(guide), movers_(movers) {}

  void shorten_longest_ways(std::int64_t& budget) {
    std::priority_queue<std::pair<int, int>> longest;
    const auto line_up = [&](int unit) {
      const Errand& errand = fleet_.agents[unit].errand;
      if (may_exchange(unit) && !errand.on_field && !errand.wary && is_near_formation(unit) &&
          way_of(unit) < kOutOfReach) {
        longest.emplace(way_of(unit), unit);
      }
    };
    for (const int unit : movers_) line_up(unit);
    if (longest.empty()) return;
    holders_.resize(fleet_.agents.size());
    std::iota(holders_.begin(), holders_.end(), 0);
    goals_ = holders_;
    options_.resize(holders_.size());
    int longest_kept = 0;
    while (!longest.empty() && budget > 0 && guide_.has_budget() && 2 * longest.top().first > longest_kept) {
      const std::pair<int, int> next = longest.top();
      longest.pop();
      if (next.first != way_of(next.second)) continue;
      const std::vector<int> ring = find_ring(next.second, budget);
      if (ring.empty()) {
        longest_kept = std::max(longest_kept, next.first);
        continue;
      }
      for (const int other : ring) exchange(next.second, other);
      for (const int other : ring) {
        take_up_goal(other);
        line_up(other);
      }
      take_up_goal(next.second);
      line_up(next.second);
    }
  }

  void pass_goals_on() {
    // Passing a goal on down a line of units takes as many exchanges as the line is long; this bounds a tick's work.
    const std::size_t most = movers_.size() + std::min(fleet_.agents.size(), kMostPassedOn);
    for (std::size_t done = 0; done < movers_.size() && done < most; ++done) {
      const int unit = movers_[done];
      if (!may_exchange(unit) || fleet_.agents[unit].errand.on_field) continue;
      const int other = partner_in_the_way(unit);
      if (other == kNone) continue;
      exchange(unit, other);
      take_up_goal(other);
      take_up_goal(unit);
    }
  }

 private:
  struct Option {
    int goal;
    int way;
  };

  bool may_exchange(int unit) const {
    const Agent& agent = fleet_.agents[unit];
    return agent.footing == Footing::on_nodes && agent.errand.aim == Aim::slot &&
           step_.missions[agent.mission].swaps_slots && !agent.ghost && !step_.units.holds[unit] &&
           fleet_.places[agent.node()].window == kNone;
  }
  bool is_near_formation(int unit) const {
    const Agent& agent = fleet_.agents[unit];
    const Mission& mission = step_.missions[agent.mission];
    return distance(agent.position, mission.goal) <= kRingReach * mission.formation_radius;
  }
  bool is_partner_for(int unit, int other) const {
    return other != kNone && fleet_.agents[other].mission == fleet_.agents[unit].mission &&
           step_.units.type[other] == step_.units.type[unit] && may_exchange(other);
  }
  int way_of(int bound, int from) { return guide_.distance(bound, fleet_.agents[from].node()).value_or(kOutOfReach); }
  int way_of(int unit) { return way_of(unit, unit); }
  int least_way(int bound, int from) const {
    return fleet_.agents[bound].ground->least_cost(fleet_.agents[from].cell(), fleet_.agents[bound].errand.goal);
  }

  bool gains_by_exchange(int unit, int other) {
    const int longer = std::max(way_of(unit), way_of(other));
    const double now = burden(way_of(unit)) + burden(way_of(other));
    const auto gains = [&](int one, int two) {
      return std::max(one, two) <= longer && burden(one) + burden(two) < now;
    };
    return longer < kOutOfReach && gains(least_way(unit, other), least_way(other, unit)) &&
           gains(way_of(unit, other), way_of(other, unit));
  }

  int partner_in_the_way(int unit) {
    const Agent& agent = fleet_.agents[unit];
    int node = agent.node();
    for (int ahead = 0; ahead < kExchangeReach; ++ahead) {
      const int onward = guide_.best_step(unit, node);
      if (onward == kStay) break;
      node = agent.ground->after(node, onward);
      for (const int other : {fleet_.places[node].occupant, fleet_.places[node].claimant}) {
        if (other != unit && is_partner_for(unit, other) && gains_by_exchange(unit, other)) return other;
      }
    }
    return kNone;
  }

  /// The goals that are less than `limit` from the unit. The limit must not rise from call to call.
  const std::vector<Option>& options_of(int unit, int limit, std::int64_t& budget) {
    if (options_[unit]) return *options_[unit];
    const Agent& agent = fleet_.agents[unit];
    const Ground& ground = *agent.ground;
    const Cell here = agent.cell();
    DistanceTable from_here(ground, here, here);
    std::vector<Option>& found = options_[unit].emplace();
    for (int goal = 0; goal < std::ssize(holders_); ++goal) {
      const Errand& errand = fleet_.agents[holders_[goal]].errand;
      if (errand.on_field || errand.wary || !is_partner_for(unit, holders_[goal])) continue;
      int way = ground.least_cost(here, errand.goal);
      if (way < limit && !ground.plain_between(here, errand.goal)) {
        way = from_here.settle(ground, errand.goal, budget, kNoPenalty, limit) ? from_here.cost(errand.goal) : limit;
      }
      if (way < limit) found.push_back({goal, way});
    }
    budget -= std::ssize(holders_) / kPairsPerNode;
    return found;
  }

  /// Looks for a ring of units, `first` among them, in which each can take the next one's goal and have less far to go
  /// than `first` has. This is an augmenting path of the bottleneck assignment; the one of least burden is taken.
  /// Returns the ring backwards, without `first`.
  std::vector<int> find_ring(int first, std::int64_t& budget) {
    const int limit = way_of(first);
    std::vector<double> least(holders_.size(), kNoLimit);
    std::vector<int> taker(holders_.size(), kNone);
    std::priority_queue<std::pair<double, int>, std::vector<std::pair<double, int>>, std::greater<>> open;
    budget -= std::ssize(holders_) / kClearedPerNode;
    for (open.emplace(0, first); !open.empty() && budget > 0;) {
      const auto [so_far, unit] = open.top();
      open.pop();
      if (unit == first && taker[first] != kNone) {
        std::vector<int> ring;
        for (int next = taker[first]; next != first; next = taker[next]) ring.push_back(next);
        return ring;
      }
      if (so_far > least[unit]) continue;
      const std::vector<Option>& options = options_of(unit, limit, budget);
      budget -= 1 + std::ssize(options) / kPairsPerNode;
      for (const Option& option : options) {
        const int holder = holders_[option.goal];
        if (option.way >= limit || holder == unit || so_far + burden(option.way) >= least[holder]) continue;
        least[holder] = so_far + burden(option.way);
        taker[holder] = unit;
        open.emplace(least[holder], holder);
      }
    }
    return {};
  }

  void exchange(int unit, int other) {
    std::swap(fleet_.agents[unit].errand, fleet_.agents[other].errand);
    std::swap(step_.units.slot[unit], step_.units.slot[other]);
    step_.slot_swaps->emplace_back(unit, other);
    if (holders_.empty()) return;
    std::swap(goals_[unit], goals_[other]);
    std::swap(holders_[goals_[unit]], holders_[goals_[other]]);
  }

  void take_up_goal(int unit) {
    Errand& errand = fleet_.agents[unit].errand;
    errand.length = errand.record = way_of(unit);
    movers_.push_back(unit);
  }

  const MotionStep& step_;
  Fleet& fleet_;
  Guide& guide_;
  std::vector<int>& movers_;
  std::vector<int> holders_;  ///< By goal. A goal has the number of the unit that had it first.
  std::vector<int> goals_;    ///< By unit.
  std::vector<std::optional<std::vector<Option>>> options_;
};

}  // namespace

void exchange_goals(const MotionStep& step, Fleet& fleet, Guide& guide, std::vector<int>& movers,
                    std::int64_t& budget) {
  if (step.slot_swaps == nullptr) return;
  Exchange exchange(step, fleet, guide, movers);
  if (budget > 0) exchange.shorten_longest_ways(budget);
  exchange.pass_goals_on();
}

}  // namespace muster::pibt
