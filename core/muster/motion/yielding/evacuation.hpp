#pragma once

#include <map>
#include <optional>
#include <vector>

#include "muster/base/clock.hpp"
#include "muster/units/missions.hpp"

namespace muster {

/// Changes the terrain without trapping anyone. For all but the units caught in it, a change takes effect at once.
/// Those are led out over the old ground, and the cells that they need stay as they are until they have left.
class Evacuation {
 public:
  /// Of each unit in the way; nothing if no ground is left for it.
  using Refuges = std::map<int, std::optional<Vec2>>;

  Evacuation(Refuges& refuges, Grid& present, Army& army, Missions& missions, Terrain& terrain, const Clock& clock,
             Warnings& warnings)
      : refuges_(refuges),
        present_(present),
        army_(army),
        missions_(missions),
        terrain_(terrain),
        clock_(clock),
        warnings_(warnings) {}

  /// Call after a change to the lasting map.
  void find_refuges();
  /// Changes the cells that nobody needs any longer. `just_changed` tells of a new change to the lasting map.
  void close_vacated_cells(bool just_changed, std::vector<TerrainChange>& changes);
  /// Leads out the units that are still in the way, on missions that show them the old ground.
  void lead_out();
  bool busy() const;

 private:
  bool caught(int unit, const TerrainView& lasting) const;
  /// Row by row.
  std::vector<bool> cells_in_use();

  Refuges& refuges_;
  Grid& present_;
  Army& army_;
  Missions& missions_;
  Terrain& terrain_;
  const Clock& clock_;
  Warnings& warnings_;
};

}  // namespace muster
