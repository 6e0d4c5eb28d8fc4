#pragma once

#include <map>
#include <optional>
#include <vector>

#include "muster/simulation/context.hpp"

namespace muster {

/// Changes the terrain without trapping anyone. For all but the units caught in it, a change takes effect at once.
/// Those are led out over the old ground, and the cells that they need stay as they are until they have left.
class TerrainWorks {
 public:
  explicit TerrainWorks(Context& context) : context_(context) {}

  /// Gives the units of the last `evacuate` their own missions back. Comes first in a tick.
  void take_back_views();
  /// Changes the lasting map.
  void schedule(const Rect& rect, Tile tile);
  /// Changes the cells of `state.map` that nobody needs any longer.
  void carry_out();
  /// Leads out the units that are still in the way, on missions that show them the old ground. Comes last before
  /// the units move.
  void evacuate();
  bool busy() const;

 private:
  std::shared_ptr<const TerrainView> present_view(int unit);
  bool caught(int unit);
  void find_refuges();
  /// Row by row.
  std::vector<bool> cells_in_use();

  Context& context_;
  Navigator present_;  ///< On `state.map`.
  std::vector<Cell> waiting_;
  bool just_scheduled_ = false;
  std::map<int, std::optional<Vec2>> refuges_;  ///< Of each unit in the way; nothing if no ground is left for it.
  std::map<int, int> own_missions_;             ///< Of each of those units.
  std::map<int, int> stand_ins_;                ///< For each of those missions, its copy with the present view.
};

}  // namespace muster
