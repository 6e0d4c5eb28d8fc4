#include "muster/motion/grid/tiles/detour.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <tuple>

#include "muster/base/random.hpp"
#include "muster/navigation/flood.hpp"

namespace muster::tiles {
namespace {

/// How many cells a unit would go round an obstacle. It is no wall, so that a unit with no other way goes up to it.
constexpr double kPenaltyOfObstacle = 1000;
constexpr double kPenaltyOfObstacleOnTheMarch = 30;
constexpr std::size_t kLargestTrap = 100;
constexpr double kTrapEscape = 12;
constexpr std::size_t kMostTrapNodes = 600;
constexpr int kAttemptsBeforeWhims = 4;
constexpr int kMostRefugesSkipped = 16;
constexpr int kNoNode = -1;

/// How many cells `mover` would go out of its way to avoid `other`.
double usual_penalty(const Walker& mover, const Walker& other) {
  if (other.stepping()) return 0;
  if (!other.standing()) return 1;
  if (other.rank < mover.rank) return 16;
  return other.aim == Aim::nothing ? 2 : 4;
}

/// The same for a unit that is leaving the reserved corridor of `owner`.
double eviction_penalty(const Walker& owner, const Walker& other) {
  if (other.state == State::arrived && other.own_rank < owner.own_rank) return 30;
  return &other == &owner ? 3 : 1;
}

bool is_in_the_way_for_good(const Crowd& crowd, int unit, int mover) {
  return crowd.walkers[unit].state == State::outsider || crowd.is_obstacle(unit, mover);
}

}  // namespace

int DetourFinder::previous(const TerrainView& view, int index) const {
  const int step = search_->costs.step(index);
  return step == VisitTable::kStart ? kNoNode : index - view.step_offsets()[step];
}

template <class Penalty, class Guess, class Found>
int DetourFinder::search(const Walker& walker, Cell start, const Penalty& penalty, const Guess& guess,
                         const Found& found, int most_nodes) {
  const TerrainView& view = *walker.view;
  auto& search = search_.made();
  search.costs.begin(view);
  search.open.clear();
  search.start({start, view.index(start)}, 0.0, 0.0);
  int expanded = 0;
  const auto steps = [&](Node node) {
    ++expanded;
    return view.steps_from(node.index) & ((1U << walker.directions()) - 1);
  };
  const SearchRules rules{steps, [&](Node node, int step) { return view.step_cost(node.index, step); },
                          [&](Node node, int step) { return penalty(node.cell, node.cell + kSteps[step]); },
                          [&](Cell node, double cost) { return cost + guess(node); }};
  const std::optional<Node> end =
      search.run(view, rules, [&](Node next) { return expanded >= most_nodes || found(next.index); });
  cells_expanded_ += expanded;
  return end && expanded < most_nodes ? end->index : kNoNode;
}

bool DetourFinder::find_path(Crowd& crowd, int unit, Cell from, Cell to, std::vector<Cell>& path) {
  Walker& walker = crowd.walkers[unit];
  const TerrainView& view = *walker.view;
  if (!view.open(from) || view.region(from) != view.region(to)) return false;
  const auto key_of = [&](Cell start, Cell end) { return step_key(view.index(start), step_between(start, end)); };
  const auto bars = [&](int other) {
    // There is no way round one that stands on the goal.
    return crowd.is_obstacle(other, unit) &&
           intrusion(view.node_position(to), walker.radius, crowd.board.reservation_of(other)) == 0;
  };
  std::vector<int>& barred = walker.route.barred;
  barred.clear();
  const auto penalty = [&](Cell start, Cell end) {
    if (!walker.route.wary ||
        std::ranges::none_of(crowd.board.blockers(unit, walker.reservation_for(start, end)), bars))
      return 0.0;
    barred.insert(barred.end(), {key_of(start, end), key_of(end, start)});
    return view.lightest_weight() * (walker.aim == Aim::slot ? kPenaltyOfObstacle : kPenaltyOfObstacleOnTheMarch);
  };
  const auto guess = [&](Cell node) { return walker.least_cost(node, to); };
  const auto found = [&](int index) { return index == view.index(to); };
  path.clear();
  for (int index = search(walker, from, penalty, guess, found, std::numeric_limits<int>::max()); index != kNoNode;
       index = previous(view, index)) {
    path.push_back(view.cell_at(index));
  }
  std::ranges::reverse(path);
  for (std::size_t i = 1; i < path.size() && !barred.empty(); ++i) std::erase(barred, key_of(path[i - 1], path[i]));
  std::ranges::sort(barred);
  return !path.empty();
}

// Searches from the target: if that is walled in by units, the search pays their penalty at once instead of flooding
// the open ground for a way round.
template <class Penalty>
bool DetourFinder::lead_to(Crowd& crowd, int unit, Cell target, const Penalty& penalty_for) {
  Walker& walker = crowd.walkers[unit];
  const TerrainView& view = *walker.view;
  const auto penalty = [&](Cell from, Cell to) {
    double sum = 0;
    for (const int other : crowd.board.blockers(unit, walker.reservation_for(from, to))) {
      sum += is_in_the_way_for_good(crowd, other, unit) ? kNoWay : penalty_for(walker, crowd.walkers[other]);
    }
    return sum * view.lightest_weight();
  };
  const auto guess = [&](Cell node) { return walker.least_cost(node, walker.node); };
  const int end = search(walker, target, penalty, guess, [&](int index) { return index == view.index(walker.node); });
  if (end == kNoNode) return false;
  std::vector<Cell>& detour = walker.route.detour;
  detour.clear();
  for (int index = previous(view, end); index != kNoNode; index = previous(view, index)) {
    detour.push_back(view.cell_at(index));
  }
  std::reverse(detour.begin(), detour.end());
  return true;
}

bool DetourFinder::go_round(Crowd& crowd, int unit, Cell target) { return lead_to(crowd, unit, target, usual_penalty); }

bool DetourFinder::go_through(Crowd& crowd, int unit, Cell target) {
  const auto at_penalty = [&](double penalty) {
    return lead_to(crowd, unit, target, [penalty](const Walker& mover, const Walker& other) {
      if (other.state != State::arrived) return 0.0;
      // Each attempt favours other units to disturb, so that none is repeated for ever.
      Random whim(mix_bits(mover.corridors_reserved) + other.own_rank);
      return other.own_rank < mover.own_rank ? penalty * square(whim.uniform(0.3, 1)) : 1;
    });
  };
  // Where there is no other way, the search at the high penalty gives up in the open.
  return (target == crowd.walkers[unit].goal && at_penalty(400)) || at_penalty(12);
}

/// Whether a unit there would be cut off from its goal once the reserved corridor's owner has joined the settled units.
bool DetourFinder::is_trap(Crowd& crowd, int unit, const ReservedCorridor& way, int index) {
  if (contains(traps_, index)) return true;
  const Walker& walker = crowd.walkers[unit];
  const Walker& owner = crowd.walkers[way.owner];
  const TerrainView& view = *walker.view;
  const auto settled = [&](int other) {
    return crowd.walkers[other].state == State::arrived && crowd.walkers[other].own_rank < walker.own_rank;
  };
  const auto to_goal = [&](int node) { return octile_distance(view.cell_at(node), walker.goal); };
  pocket_.assign(1, index);
  for (std::size_t done = 0; done < pocket_.size(); ++done) {
    std::iter_swap(pocket_.begin() + done,
                   std::ranges::min_element(pocket_.begin() + done, pocket_.end(), {}, to_goal));
    const Cell node = view.cell_at(pocket_[done]);
    if (node == walker.goal || to_goal(pocket_[done]) < to_goal(index) - kTrapEscape) return false;
    if (done == kLargestTrap && to_goal(index) > kTrapEscape) return false;
    if (done == kLargestTrap) break;
    for (int step = 0; step < walker.directions(); ++step) {
      const Cell next = node + kSteps[step];
      if (!view.can_step(view.index(node), step) || std::ranges::count(pocket_, view.index(next)) > 0) continue;
      const Reservation reservation = walker.reservation_for(node, next);
      if (intrusion(owner.view->node_position(owner.goal), owner.radius, reservation) > 0) continue;
      if (std::ranges::none_of(crowd.board.blockers(unit, reservation), settled)) pocket_.push_back(view.index(next));
    }
  }
  traps_.insert(traps_.end(), pocket_.begin(), pocket_.end());
  return true;
}

/// Whether the way found to `index` would push the unit at `node` ahead, with no fork for it to step aside at.
bool DetourFinder::corners(const Walker& walker, int index, Cell node) const {
  const TerrainView& view = *walker.view;
  for (int before = previous(view, index); before != kNoNode; before = previous(view, before)) {
    if (std::popcount(view.steps_from(before) & ((1U << walker.directions()) - 1)) > 2) return false;
    if (before == view.index(node)) return true;
  }
  return false;
}

bool DetourFinder::find_refuge(Crowd& crowd, int unit, const ReservedCorridor& way) {
  Walker& walker = crowd.walkers[unit];
  const TerrainView& view = *walker.view;
  const Walker& owner = crowd.walkers[way.owner];
  const auto penalty = [&](Cell from, Cell to) {
    const bool trapped = std::ranges::count(traps_, view.index(from)) > 0;
    if (trapped && !way.covers(view.node_position(from), walker.radius)) return kNoWay;
    double sum = 0;
    for (const int other : crowd.board.blockers(unit, walker.reservation_for(from, to))) {
      sum += is_in_the_way_for_good(crowd, other, unit) ? kNoWay : eviction_penalty(owner, crowd.walkers[other]);
    }
    return sum;
  };
  const auto is_refuge = [&](int index) {
    const Cell node = view.cell_at(index);
    return node != walker.node && !way.covers(view.node_position(node), walker.radius) && crowd.is_vacant(unit, node) &&
           !corners(walker, index, owner.node);
  };
  const auto nearest = [&](const auto& found) {
    traps_.clear();
    return search(
        walker, walker.node, penalty, [](Cell) { return 0.0; }, found);
  };
  int end = nearest([&](int index) {
    return traps_.size() < kMostTrapNodes && is_refuge(index) && !is_trap(crowd, unit, way, index);
  });
  // Where that has failed before, or there are only traps, another refuge each time shakes things loose.
  Random whim(mix_bits(owner.corridors_reserved) + walker.own_rank);
  int skipped = whim.below(std::min(owner.corridors_reserved, kMostRefugesSkipped));
  if (end == kNoNode || (owner.corridors_reserved > kAttemptsBeforeWhims && skipped % 2 == 1)) {
    end = nearest([&](int index) { return is_refuge(index) && skipped-- == 0; });
  }
  if (end == kNoNode) end = nearest(is_refuge);
  if (end == kNoNode) return false;
  walker.route.detour.clear();
  for (; end != view.index(walker.node); end = previous(view, end)) walker.route.detour.push_back(view.cell_at(end));
  return true;
}

}  // namespace muster::tiles
