#include "muster/motion/yielding/knot_plan.hpp"

#include <algorithm>
#include <map>

#include "muster/assignment/cost_matrix.hpp"
#include "muster/assignment/solve.hpp"
#include "muster/motion/grid/pibt/search.hpp"
#include "muster/world/nearby_nodes.hpp"

namespace muster {
namespace {

using pibt::Agent;
using pibt::Fleet;
using pibt::kNone;
using Configuration = pibt::ConfigurationSearch::Configuration;

constexpr int kFirstStretch = 8;  // Cells.
constexpr std::int64_t kFirstAllowance = 20'000;
constexpr double kTableReach = 24;
constexpr std::int64_t kTableBudget = 20'000'000;
constexpr int kNodesTried = 200;
constexpr double kRoundAWall = 6;
constexpr std::size_t kChoicesOfALargeUnit = 9;

constexpr int kStopsAhead = 2;
constexpr double kAtStop = 0.45;  // Cells.
constexpr double kExactlyAtStop = 0.2;

class KnotPlanner {
 public:
  KnotPlanner(const MotionStep& step, Fleet& fleet, std::vector<Strand>& strands, std::span<const int> obstacles)
      : step_(step), units_(step.units), fleet_(fleet), strands_(strands), obstacles_(obstacles) {
    const TerrainView& view = *mission_of(strands.front()).view;
    fleet.agents.resize(units_.size());
    fleet.places.resize(view.padded_size());
    fleet.outsiders.resize(view.width(), view.height(), units_.size());
    fleet.has_outsiders = !obstacles.empty();
    for (const int unit : obstacles)
      fleet.outsiders.reserve(unit, {units_.position[unit], units_.position[unit], units_.radius[unit]});
    for (const Strand& strand : strands) {
      const Mission& mission = mission_of(strand);
      Agent& agent = fleet.agents[strand.unit] = {};
      agent.side = mission.view->footprint();
      // Free units follow each other badly on diagonals, and cut the corners of a staircase anyway.
      agent.ground = fleet.ground_for(mission.view, (1U << kStraightStepCount) - 1);
      agent.mission = units_.mission[strand.unit];
      agent.at = kNone;
    }
  }
  KnotPlanner(const KnotPlanner&) = delete;
  KnotPlanner& operator=(const KnotPlanner&) = delete;
  ~KnotPlanner() {
    for (const int unit : obstacles_) fleet_.outsiders.release(unit);
    for (const Strand& strand : strands_) {
      if (fleet_.agents[strand.unit].at != kNone) fleet_.occupy(strand.unit, kNone);
      fleet_.agents[strand.unit] = {};
    }
  }

  Untangling plan(int effort) {
    for (const Strand& strand : strands_) {
      const std::vector<int> nearest =
          nodes_near(strand.unit, units_.position[strand.unit], 1, [](int) { return true; });
      if (nearest.empty()) return Untangling::too_hard;
      fleet_.agents[strand.unit].at = nearest.front();
    }
    pibt::Guide guide(step_, fleet_, kTableReach, kTableBudget);
    choose_goals(guide);
    if (!choose_starts(guide, effort)) return Untangling::too_hard;
    std::vector<int> party;
    party.reserve(strands_.size());
    for (const Strand& strand : strands_) party.push_back(strand.unit);
    pibt::sort_by_priority(fleet_, party);
    std::ranges::sort(strands_, {}, [&](const Strand& strand) { return std::ranges::find(party, strand.unit); });

    pibt::Stepper stepper(units_, fleet_, guide, random_);
    // If not all can gain, those who stalled may, at the others' cost. That leads to an end only where they are
    // passing.
    for (const bool for_all : {true, false}) {
      const auto suffices = [&](const Configuration& nodes) {
        for (std::size_t member = 0; member < nodes.size(); ++member) {
          const Strand& strand = strands_[member];
          if (!for_all && !strand.stalled) continue;
          if (nodes[member] != fleet_.agents[strand.unit].goal() &&
              guide.left(strand.unit, nodes[member]) > strand.cost_left - (kFirstStretch << effort) * pibt::kCellCost)
            return false;
        }
        return true;
      };
      pibt::ConfigurationSearch search(fleet_, party, Configuration(party.size(), kNone));
      std::int64_t allowance = kFirstAllowance << effort;
      const auto outcome = search.advance(fleet_, stepper, allowance, suffices);
      if (outcome == pibt::ConfigurationSearch::Outcome::impossible) return Untangling::impossible;
      if (outcome == pibt::ConfigurationSearch::Outcome::going_on) continue;
      write_stops(search.plan());
      return Untangling::planned;
    }
    return Untangling::too_hard;
  }

 private:
  const Mission& mission_of(const Strand& strand) const { return step_.missions[units_.mission[strand.unit]]; }

  /// The nearest to `point` on foot that no obstacle covers and `accept` allows, up to `count`.
  template <class Accept>
  std::vector<int> nodes_near(int unit, Vec2 point, std::size_t count, const Accept& accept) {
    const TerrainView& view = fleet_.agents[unit].ground->view();
    std::vector<int> nodes;
    const std::optional<Cell> entry = view.node_to_walk_from(point);
    if (!entry) return nodes;
    NearbyNodes nearby(view, *entry);
    for (std::size_t tried = 0; nodes.size() < count && tried < kNodesTried + count; ++tried) {
      const std::optional<Cell> node = nearby.next();
      if (!node) break;
      if (fleet_.outsiders.vacant(unit, view.node_position(*node), units_.radius[unit]) && accept(view.index(*node)))
        nodes.push_back(view.index(*node));
    }
    return nodes;
  }

  bool is_free(int unit, int node, int Fleet::Place::*holder) {
    bool free = true;
    fleet_.for_places(unit, node, [&](const Fleet::Place& place) { free = free && place.*holder == kNone; });
    return free;
  }

  void start_at(int unit, int node) {
    fleet_.agents[unit].at = node;
    fleet_.occupy(unit, unit);
  }

  double cost_of_start(const Strand& strand, int node, int effort) {
    const pibt::Ground& ground = *fleet_.agents[strand.unit].ground;
    const Vec2 position = units_.position[strand.unit];
    const bool straight = ground.view().in_sight(position, ground.position(node), 0.8 * units_.radius[strand.unit]);
    return (straight ? 1 : kRoundAWall) * length_squared(ground.position(node) - position - strand.recoil) +
           effort * random_.uniform();
  }

  /// Large units take the nearest nodes. The others are matched by squared distance, so none has to pass another.
  /// Where that has failed, chance has a growing part.
  bool choose_starts(pibt::Guide& guide, int effort) {
    std::vector<const Strand*> small;
    for (const Strand& strand : strands_) {
      const int unit = strand.unit;
      if (fleet_.agents[unit].side == 1) {
        small.push_back(&strand);
        continue;
      }
      const auto nodes = nodes_near(unit, units_.position[unit], kChoicesOfALargeUnit,
                                    [&](int node) { return is_free(unit, node, &Fleet::Place::occupant); });
      if (nodes.empty()) return false;
      std::vector<double> costs(nodes.size());
      std::ranges::transform(nodes, costs.begin(), [&](int node) { return cost_of_start(strand, node, effort); });
      start_at(unit, nodes[std::ranges::min_element(costs) - costs.begin()]);
    }
    // Where units stand denser than nodes, the crowd opens backwards if it can, for those in front may be wedged.
    // That can put two in the wrong order, so later efforts try both.
    const bool backwards = effort == 0 || random_.below(2) == 0;
    const auto vacant = [&](const Strand& /*strand*/, int node) { return fleet_.places[node].occupant == kNone; };
    const auto behind = [&](const Strand& strand, int node) {
      return vacant(strand, node) && guide.left(strand.unit, node) >= strand.cost_left;
    };
    const auto match = [&](const auto& allowed) {
      for (std::size_t choices = 5; choices <= std::max<std::size_t>(5, 3 * small.size()); choices *= 3) {
        if (match_starts(small, choices, effort, allowed)) return true;
      }
      return false;
    };
    return small.empty() || (backwards && match(behind)) || match(vacant);
  }

  template <class Allowed>
  bool match_starts(const std::vector<const Strand*>& small, std::size_t choices, int effort, const Allowed& allowed) {
    std::vector<std::vector<int>> options;
    std::vector<int> nodes;
    for (const Strand* strand : small) {
      options.push_back(nodes_near(strand->unit, units_.position[strand->unit], choices,
                                   [&](int node) { return allowed(*strand, node); }));
      nodes.insert(nodes.end(), options.back().begin(), options.back().end());
    }
    std::ranges::sort(nodes);
    nodes.erase(std::unique(nodes.begin(), nodes.end()), nodes.end());
    if (nodes.size() < small.size()) return false;
    CostMatrix costs = {decltype(CostMatrix::values)::Constant(std::ssize(small), std::ssize(nodes), kForbidden)};
    for (int row = 0; row < std::ssize(small); ++row) {
      for (const int node : options[row])
        costs.values(row, std::ranges::lower_bound(nodes, node) - nodes.begin()) =
            cost_of_start(*small[row], node, effort);
    }
    const Assignment matched = solve_assignment(Costs(std::move(costs)), {});
    for (std::size_t row = 0; matched.unplaced == 0 && row < small.size(); ++row)
      start_at(small[row]->unit, nodes[matched.slot_of[row]]);
    return matched.unplaced == 0;
  }

  /// Aims may lie closer than nodes, so each takes the nearest that are left.
  void choose_goals(pibt::Guide& guide) {
    std::vector<std::pair<int, int>> claimed;
    for (Strand& strand : strands_) {
      const int unit = strand.unit;
      Agent& agent = fleet_.agents[unit];
      const TerrainView& view = agent.ground->view();
      const auto unclaimed = [&](int node) { return is_free(unit, node, &Fleet::Place::claimant); };
      const auto aim_at = [&](Vec2 point) {
        const std::vector<int> nodes = nodes_near(unit, point, 1, unclaimed);
        agent.errand = {.aim = grid::aim_of(units_, unit),
                        .wanted = {},
                        .goal = view.cell_at(nodes.empty() ? agent.at : nodes.front()),
                        .wary = !obstacles_.empty(),
                        .table = {},
                        .since = strand.since};
        agent.errand.table = std::make_shared<pibt::DistanceTable>(*agent.ground, agent.errand.goal, agent.cell());
      };
      aim_at(strand.aim);
      // A field leads to the nearest slot, which from afar is as good as its own.
      const FlowField* field =
          obstacles_.empty() && agent.errand.aim == grid::Aim::slot ? mission_of(strand).field.get() : nullptr;
      agent.errand.on_field =
          field != nullptr && field->cost(agent.cell()) > 2 * (field->cost(agent.errand.goal) + kTableReach);
      strand.barred = view.region(agent.errand.goal) != view.region(agent.cell()) || meets_obstacle(guide, unit);
      if (strand.barred) aim_at(agent.ground->position(agent.at));
      agent.errand.length = agent.errand.record = strand.cost_left = guide.left(unit, agent.at);
      fleet_.for_places(unit, agent.goal(), [&](Fleet::Place& place) { place.claimant = unit; });
      claimed.emplace_back(unit, agent.goal());
    }
    for (const auto& [unit, goal] : claimed)
      fleet_.for_places(unit, goal, [](Fleet::Place& place) { place.claimant = kNone; });
  }

  /// A route goes round obstacles if it can.
  bool meets_obstacle(pibt::Guide& guide, int unit) {
    const Agent& agent = fleet_.agents[unit];
    for (int node = agent.at, step = 0; fleet_.has_outsiders && (step = guide.best_step(unit, node)) != pibt::kStay;) {
      if (!fleet_.outsiders_in_way(units_, unit, node, step).empty()) return true;
      node = agent.ground->after(node, step);
    }
    return false;
  }

  /// An action dependency graph (Hönig et al., 2019): the plan's order at each node holds, and its timing does not.
  void write_stops(std::vector<Configuration> plan) {
    std::map<const Fleet::Place*, std::pair<int, int>> left_by;
    Configuration now;
    for (Strand& strand : strands_) {
      const Agent& agent = fleet_.agents[strand.unit];
      now.push_back(agent.at);
      strand.stops = {{agent.ground->position(agent.at)}};
      strand.allowed = 0;
      strand.reached = -1;
    }
    for (; !plan.empty(); now = std::move(plan.back()), plan.pop_back()) {
      const auto for_movers = [&](const auto& visit) {
        for (int member = 0; member < std::ssize(now); ++member) {
          if (plan.back()[member] != now[member]) visit(member, strands_[member]);
        }
      };
      for_movers([&](int member, Strand& strand) {
        fleet_.for_places(strand.unit, now[member], [&](const Fleet::Place& place) {
          left_by[&place] = {member, static_cast<int>(strand.stops.size())};
        });
      });
      for_movers([&](int member, Strand& strand) {
        Strand::Stop& stop =
            strand.stops.emplace_back(Strand::Stop{fleet_.agents[strand.unit].ground->position(plan.back()[member])});
        fleet_.for_places(strand.unit, plan.back()[member], [&](const Fleet::Place& place) {
          const auto last = left_by.find(&place);
          if (last != left_by.end() && last->second.first != member) stop.after.push_back(last->second);
        });
      });
    }
    for (std::size_t member = 0; member < now.size(); ++member) {
      Strand& strand = strands_[member];
      const Agent& agent = fleet_.agents[strand.unit];
      if (now[member] == agent.goal() && agent.errand.aim == grid::Aim::nothing)
        strand.stops.back().position = strand.aim;
    }
  }

  const MotionStep& step_;
  const Units& units_;
  Fleet& fleet_;
  std::vector<Strand>& strands_;
  std::span<const int> obstacles_;
  Random random_{static_cast<std::uint64_t>(step_.tick), "knot"};
};

}  // namespace

Untangling plan_knot(const MotionStep& step, Fleet& scratch, std::vector<Strand>& strands,
                     std::span<const int> obstacles, int effort) {
  return KnotPlanner(step, scratch, strands, obstacles).plan(effort);
}

bool advance_knot(const Units& units, std::span<Strand> strands, bool care) {
  bool any = false;
  std::vector<std::uint8_t> goes;
  for (Strand& strand : strands) {
    const Vec2 position = units.position[strand.unit];
    for (; strand.reached < strand.allowed; ++strand.reached, any = true) {
      const Vec2 next = strand.stops[strand.reached + 1].position;
      const Vec2 after = strand.stops[std::min(strand.reached + 2, strand.allowed)].position;
      const bool passed = !care && distance(position, after) < distance(next, after);
      if (!passed && distance(position, next) >= (care ? kExactlyAtStop : kAtStop)) break;
      strand.recoil = {};
    }
    goes.push_back(strand.allowed + 1 < std::ssize(strand.stops) &&
                           strand.allowed < strand.reached + (care ? 1 : kStopsAhead)
                       ? 1
                       : 0);
  }
  // Units in a ring can only set out together.
  const auto has_cleared = [&](std::pair<int, int> other) {
    const Strand& strand = strands[other.first];
    return strand.allowed + goes[other.first] >= other.second && strand.reached + 1 >= other.second;
  };
  for (bool changed = true; std::exchange(changed, false);) {
    for (std::size_t member = 0; member < strands.size(); ++member) {
      if (!goes[member] || std::ranges::all_of(strands[member].stops[strands[member].allowed + 1].after, has_cleared))
        continue;
      goes[member] = 0;
      changed = true;
    }
  }
  for (std::size_t member = 0; member < strands.size(); ++member) strands[member].allowed += goes[member];
  return any;
}

}  // namespace muster
