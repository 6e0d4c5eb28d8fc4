#pragma once

#include <cstdint>
#include <vector>

#include "muster/motion/grid/tiles/crowd.hpp"
#include "muster/navigation/visit_table.hpp"

namespace muster::tiles {

/// Short searches that mind where other units stand.
class DetourFinder {
 public:
  /// Fills `path` with every node of a cheapest route in the unit's own directions. A wary unit goes round obstacles if
  /// it can, and notes in its route the steps that they bar.
  bool find_path(Crowd& crowd, int unit, Cell from, Cell to, std::vector<Cell>& path);
  /// Sets the unit's detour to the cheapest way to `target`, counting what it costs to have others move.
  bool go_round(Crowd& crowd, int unit, Cell target);
  /// The same for a way that will be cleared: it avoids settled units of higher priority at almost any cost.
  bool go_through(Crowd& crowd, int unit, Cell target);
  /// Sets the unit's detour to the nearest vacant node off the reserved corridor.
  bool find_refuge(Crowd& crowd, int unit, const ReservedCorridor& way);
  std::int64_t cells_expanded() const { return cells_expanded_; }

 private:
  static constexpr int kMostDetourNodes = 3000;
  template <class Penalty, class Guess, class Found>
  int search(const Walker& walker, Cell start, const Penalty& penalty, const Guess& guess, const Found& found,
             int most_nodes = kMostDetourNodes);
  template <class Penalty>
  bool lead_to(Crowd& crowd, int unit, Cell target, const Penalty& penalty_for);
  bool is_trap(Crowd& crowd, int unit, const ReservedCorridor& way, int index);
  bool corners(const Walker& walker, int index, Cell node) const;
  int previous(const TerrainView& view, int index) const;

  Scratch<BestFirstSearch<VisitTable, NodeHeap<double, true>>> search_;
  std::vector<int> pocket_;
  std::vector<int> traps_;
  std::int64_t cells_expanded_ = 0;
};

}  // namespace muster::tiles
