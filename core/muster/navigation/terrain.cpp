#include "muster/navigation/terrain.hpp"

#include <algorithm>

#include "muster/base/stopwatch.hpp"

namespace muster {

std::string_view name_of(Locomotion locomotion) { return mobility_choices()[static_cast<int>(locomotion)].name; }

TerrainView with_penalties(const TerrainView& view, std::span<const Penalty> penalties) {
  std::vector<TileEdit> edits;
  for (const auto& [cell, weight] : penalties) {
    if (!view.solid(cell)) edits.push_back({cell, view.tile_weighing(cell, weight)});
  }
  return view.edited(edits);
}

std::shared_ptr<const TerrainView> Terrain::view(const Clearance& clearance) {
  const ScopedTimer timer(unreported_ms_);
  return on_lasting_.view(lasting_, name_of(clearance.mobility), clearance.radius);
}

std::shared_ptr<const TerrainView> Terrain::present_view(const Grid& present, const Clearance& clearance) {
  const ScopedTimer timer(unreported_ms_);
  return on_present_.view(present, name_of(clearance.mobility), clearance.radius);
}

std::shared_ptr<const TerrainView> Terrain::sight_view() {
  constexpr double kAnyRadius = 0.5;  // Only its cells are read, not its nodes.
  const ScopedTimer timer(unreported_ms_);
  return on_lasting_.view(lasting_, kSight, kAnyRadius);
}

// Costly, not closed: units that fill a passage must not cut anyone off. A later mark replaces an earlier one.
std::vector<TileEdit> Terrain::marks_for(int order, bool with_fringe) const {
  constexpr std::uint8_t kFringeWeight = 3;
  constexpr std::uint8_t kKeepOutWeight = 40;
  constexpr std::uint8_t kBarredWeight = kWallWeight - 1;
  std::vector<TileEdit> marks;
  const auto mark = [&](Cell cell, std::uint8_t weight) {
    const Tile tile = lasting_.at(cell);
    if (tile.surface != Surface::wall) marks.push_back({cell, {tile.surface, std::max(tile.weight, weight)}});
  };
  const auto own = barred_.find(order);
  const std::span<const Cell> barred = own == barred_.end() ? std::span<const Cell>() : own->second;
  // Routes graze costly cells as they would not a wall, and a unit that grazes a row of others catches between two.
  for (const Cell cell : barred.first(with_fringe ? barred.size() : 0)) {
    for (const Cell step : kSteps) mark(cell + step, kFringeWeight);
  }
  for (const auto& [owner, cells] : footprints_) {
    if (owner == order) continue;
    for (const Cell cell : cells) mark(cell, kKeepOutWeight);
  }
  for (const Cell cell : barred) mark(cell, kBarredWeight);
  return marks;
}

std::shared_ptr<const TerrainView> Terrain::view_for(int order, const Clearance& clearance) {
  std::shared_ptr<const TerrainView> plain = view(clearance);
  const ScopedTimer timer(unreported_ms_);
  const std::vector<TileEdit> marks = marks_for(order, true);
  return marks.empty() || clearance.aloft() ? plain : std::make_shared<const TerrainView>(plain->edited(marks));
}

Grid Terrain::map_for(int order) const {
  Grid map = lasting_;
  for (const TileEdit& mark : marks_for(order, false)) map.set(mark.cell, Tile::of_weight(kWallWeight));
  return map;
}

bool Terrain::bar(int order, std::vector<Cell> cells) {
  if (cells.empty()) return barred_.erase(order) > 0;
  std::swap(barred_[order], cells);
  return barred_[order] != cells;
}

std::shared_ptr<const FlowField> Terrain::field(const FieldRequest& request) {
  const ScopedTimer timer(unreported_ms_);
  return on_lasting_.field(request);
}

void Terrain::report(Counters& counters) {
  const std::int64_t cells = on_lasting_.cells_expanded();
  counters.field_cells_expanded += cells - std::exchange(cells_counted_, cells);
  counters.fields_built = on_lasting_.fields_built();
  counters.navigation_ms += std::exchange(unreported_ms_, 0);
}

void Terrain::set(const Rect& rect, Tile tile) {
  for (const Cell cell : lasting_.cells_under(rect)) {
    lasting_.set(cell, tile);
    waiting_.push_back(cell);
    on_lasting_.tile_changed({cell, tile});
  }
  changed_ = true;
}

void Terrain::catch_up(Grid& present, std::vector<TerrainChange>& changes, int tick, const std::vector<bool>& in_use) {
  std::erase_if(waiting_, [&](Cell cell) {
    const Tile tile = lasting_.at(cell);
    if (present.at(cell) == tile) return true;
    if (in_use[static_cast<std::size_t>(cell.y) * present.width() + cell.x]) return false;
    present.set(cell, tile);
    on_present_.tile_changed({cell, tile});
    changes.push_back({tick, cell, tile});
    return true;
  });
}

std::vector<int> Terrain::set_footprints(Footprints footprints) {
  std::swap(footprints_, footprints);
  std::vector<int> changed;
  for (const auto& [order, cells] : footprints_) {
    if (footprints[order] != cells) changed.push_back(order);
  }
  for (const auto& [order, cells] : footprints) {
    if (!footprints_.contains(order)) changed.push_back(order);
  }
  return changed;
}

}  // namespace muster
