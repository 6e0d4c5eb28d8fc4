#include "muster/motion/grid/tiles/ranks.hpp"

#include <algorithm>
#include <iterator>
#include <tuple>

#include "muster/navigation/bucket_queue.hpp"
#include "muster/navigation/visit_table.hpp"

namespace muster::tiles {
namespace {

/// Crossing a slot counts as this many cells.
constexpr int kSlotThickness = 8;

/// Depths are measured once a unit is this near the formation, which spares a flood of the whole way there.
constexpr double kMeasuringDistance = 32;

bool is_near(const Walker& walker, const Mission& mission) {
  return length_squared(walker.position - mission.goal) < square(mission.formation_radius + kMeasuringDistance);
}

/// Floods from `outside` until every slot has its depth. `slots` is sorted by node.
void flood_depths(const TerrainView& view, Cell outside, std::vector<std::pair<int, int>>& slots) {
  std::vector<bool> is_slot(view.padded_size());
  std::size_t left = 0;
  for (const auto& [index, depth] : slots) {
    left += static_cast<int>(!is_slot[index] && view.region(view.cell_at(index)) == view.region(outside));
    is_slot[index] = true;
  }
  const auto thickness = [&](int index) { return is_slot[index] ? double{kSlotThickness} : 1.0; };
  const SearchRules rules{[&](Node node) { return view.steps_from(node.index) & ((1U << kStraightStepCount) - 1); },
                          [&](Node node, int step) { return thickness(node.index + view.step_offsets()[step]); },
                          kNoPenalty, [](Cell /*node*/, double depth) { return depth; }};
  BestFirstSearch<VisitTable, BucketQueue<Cell>> search;
  search.costs.begin(view);
  search.open.reset(1, kSlotThickness);
  const double first = thickness(view.index(outside)) - 1;
  search.start({outside, view.index(outside)}, first, first);
  search.run(view, rules, [&](Node next) {
    if (!is_slot[next.index]) return left == 0;
    std::lower_bound(slots.begin(), slots.end(), std::pair(next.index, 0))->second =
        static_cast<int>(search.costs.cost(next));
    return --left == 0;
  });
}

}  // namespace

void Priorities::find_depths(const Crowd& crowd, const Mission& mission, std::span<const int> units,
                             SlotDepths& known) {
  const TerrainView& view = *mission.view;
  const auto look_up = [&] {
    for (const int unit : units) {
      const int index = view.index(crowd.walkers[unit].wanted);
      const auto found = std::lower_bound(known.by_node.begin(), known.by_node.end(), std::pair(index, 0));
      if (found == known.by_node.end() || found->first != index) return false;
      depths_[unit] = found->second;
    }
    return true;
  };
  if (units.size() < 2 || (known.view == mission.view && known.serial == mission.serial && look_up())) return;
  std::vector<int> near;
  std::ranges::copy_if(units, std::back_inserter(near),
                       [&](int unit) { return is_near(crowd.walkers[unit], mission); });
  if (near.empty()) {
    far_off_.insert(far_off_.end(), units.begin(), units.end());
    return;
  }
  known = {mission.view, mission.serial, {}};
  for (const int unit : units) known.by_node.emplace_back(view.index(crowd.walkers[unit].wanted), 0);
  std::sort(known.by_node.begin(), known.by_node.end());
  const auto remoteness = [&](int unit) { return length_squared(crowd.walkers[unit].position - mission.goal); };
  const std::optional<Cell> outside = view.nearest_open(crowd.walkers[std::ranges::max(near, {}, remoteness)].position);
  if (outside) flood_depths(view, *outside, known.by_node);
  look_up();
}

bool Priorities::is_due(const Crowd& crowd, std::span<const Mission> missions) const {
  return std::ranges::any_of(
      far_off_, [&](int unit) { return is_near(crowd.walkers[unit], missions[crowd.walkers[unit].mission]); });
}

void Priorities::update(Crowd& crowd, std::span<const Mission> missions, std::span<const int> members) {
  depths_.assign(crowd.walkers.size(), 0);
  far_off_.clear();
  known_.resize(missions.size());
  std::vector<std::vector<int>> with_slots(missions.size());
  for (const int unit : members) {
    const Walker& walker = crowd.walkers[unit];
    if (walker.aim == Aim::slot && walker.view->open(walker.wanted)) with_slots[walker.mission].push_back(unit);
  }
  for (std::size_t i = 0; i < missions.size(); ++i) {
    if (with_slots[i].empty()) {
      known_[i] = {};
    } else {
      find_depths(crowd, missions[i], with_slots[i], known_[i]);
    }
  }

  units_.assign(members.begin(), members.end());
  std::ranges::sort(units_, {}, [&](int unit) {
    const Walker& walker = crowd.walkers[unit];
    return std::tuple(walker.aim == Aim::nothing, -walker.view->footprint(), walker.order, -depths_[unit], unit);
  });
  int rank = 0;
  for (const int unit : units_) {
    Walker& walker = crowd.walkers[unit];
    walker.own_rank = rank++;
    if (walker.evicted_by == kNobody) walker.rank = walker.own_rank;
  }
}

}  // namespace muster::tiles
