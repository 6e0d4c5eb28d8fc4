#pragma once

#include <vector>

#include "muster/simulation/context.hpp"

namespace muster {

/// Changes the terrain without trapping anyone. A cell that a unit stands in, or needs in order to get out, stays as
/// it is while the unit is led away, and changes as soon as it is free.
class TerrainWorks {
 public:
  void schedule(Context& context, const Rect& rect, Tile tile);
  /// Changes the cells that can change. True if `state.map` did.
  bool carry_out(Context& context);
  /// Leads out the units that the last `carry_out` found in the way.
  void evacuate(Context& context) const;
  bool busy() const { return !evacuees_.empty(); }

 private:
  struct Evacuee {
    int unit;
    Vec2 refuge;
  };
  /// Finds the evacuees, and marks the cells that they need, row by row.
  std::vector<bool> cells_in_use(Context& context);

  std::vector<Cell> waiting_;
  std::vector<Evacuee> evacuees_;
};

}  // namespace muster
