#include "muster/motion/tiles_detour.hpp"

#include <algorithm>
#include <bit>
#include <tuple>

#include "muster/navigation/flood.hpp"

namespace muster::tiles {
namespace {

constexpr int kMostDetourNodes = 3000;
constexpr int kNoNode = -1;

/// How many cells `mover` would go out of its way to avoid `other`.
double toll_for(const Walker& mover, const Walker& other) {
  if (other.state == State::outsider) return kNoWay;
  if (other.stepping()) return 0;
  if (!other.standing()) return 1;
  if (other.rank < mover.rank) return 16;
  return other.aim == Aim::nothing ? 0.25 : 4;
}

}  // namespace

int DetourFinder::previous(const TerrainView& view, int index) const {
  return visits_[index].step == kNoStep ? kNoNode : index - view.step_offsets()[visits_[index].step];
}

template <class Toll, class Guess, class Found>
int DetourFinder::search(const TerrainView& view, Cell start, const Toll& toll, const Guess& guess,
                         const Found& found) {
  const auto later = [](const Open& a, const Open& b) {
    return std::tie(a.estimate, b.cost, a.index) > std::tie(b.estimate, a.cost, b.index);
  };
  visits_.resize(view.padded_size());
  visits_[view.index(start)] = {0, ++stamp_, kNoStep};
  open_.assign(1, {0, 0, view.index(start)});
  for (int expanded = 0; !open_.empty() && expanded < kMostDetourNodes;) {
    std::pop_heap(open_.begin(), open_.end(), later);
    const Open here = open_.back();
    open_.pop_back();
    if (here.cost > visits_[here.index].cost) continue;
    if (found(here.index)) return here.index;
    ++expanded;
    ++cells_expanded_;
    const Cell node = view.cell_at(here.index);
    for (int step = 0; step < kStepCount; ++step) {
      if ((view.steps_from(here.index) >> step & 1) == 0) continue;
      const int index = here.index + view.step_offsets()[step];
      const double known = visits_[index].stamp == stamp_ ? visits_[index].cost : kNoWay;
      double cost = here.cost + view.step_cost(here.index, step);
      if (cost < known) cost += toll(node, node + kSteps[step]);
      if (cost >= known) continue;
      visits_[index] = {cost, stamp_, static_cast<std::int8_t>(step)};
      open_.push_back({cost + guess(node + kSteps[step]), cost, index});
      std::push_heap(open_.begin(), open_.end(), later);
    }
  }
  return kNoNode;
}

// Searches from the target: if that is walled in by units, the search pays their toll at once instead of flooding
// the open ground for a way round.
bool DetourFinder::go_round(Crowd& crowd, int unit, Cell target) {
  Walker& walker = crowd.walkers[unit];
  const TerrainView& view = *walker.view;
  const auto toll = [&](Cell from, Cell to) {
    double sum = 0;
    for (const int other : crowd.board.blockers(unit, walker.claim_for(from, to))) {
      sum += toll_for(walker, crowd.walkers[other]);
    }
    return sum * view.lightest_weight();
  };
  const auto guess = [&](Cell node) { return view.lightest_weight() * octile_distance(node, walker.node); };
  const int end = search(view, target, toll, guess, [&](int index) { return index == view.index(walker.node); });
  if (end == kNoNode) return false;
  std::vector<Cell>& detour = walker.route.detour;
  detour.clear();
  for (int index = previous(view, end); index != kNoNode; index = previous(view, index)) {
    detour.push_back(view.cell_at(index));
  }
  std::reverse(detour.begin(), detour.end());
  return true;
}

bool DetourFinder::find_refuge(Crowd& crowd, int unit, Cell exit) {
  Walker& walker = crowd.walkers[unit];
  const TerrainView& view = *walker.view;
  const int start = view.index(walker.node);
  const double start_gap = octile_distance(walker.node, exit);
  const auto toll = [&](Cell from, Cell to) {
    const bool wrong_way = from == walker.node && octile_distance(to, exit) >= start_gap;
    return wrong_way ? kNoWay : 0;
  };
  const auto past_fork = [&](int index) {
    const int fork = previous(view, index);
    if (fork == kNoNode || fork == start || std::popcount(view.steps_from(fork)) < 3) return false;
    return crowd.is_vacant(unit, view.cell_at(index));
  };
  const int end = search(
      view, walker.node, toll, [](Cell) { return 0.0; }, past_fork);
  if (end == kNoNode) return false;
  walker.route.detour.clear();
  for (int index = end; index != start; index = previous(view, index)) {
    walker.route.detour.push_back(view.cell_at(index));
  }
  return true;
}

}  // namespace muster::tiles
