#include "muster/navigation/terrain.hpp"

#include <algorithm>

#include "muster/base/stopwatch.hpp"

namespace muster {

std::string_view name_of(Locomotion locomotion) { return mobility_choices()[static_cast<int>(locomotion)].name; }

std::shared_ptr<const TerrainView> Terrain::view(const Clearance& clearance) {
  const ScopedTimer timer(counters_.navigation_ms);
  return on_lasting_.view(lasting_, name_of(clearance.mobility), clearance.radius);
}

std::shared_ptr<const TerrainView> Terrain::present_view(const Clearance& clearance) {
  const ScopedTimer timer(counters_.navigation_ms);
  return on_present_.view(present_, name_of(clearance.mobility), clearance.radius);
}

std::shared_ptr<const TerrainView> Terrain::view_for(int order, const Clearance& clearance) {
  // Costly, not closed: a formation that fills a passage must not cut anyone off.
  constexpr std::uint8_t kKeepOutWeight = 40;
  std::shared_ptr<const TerrainView> plain = view(clearance);
  const ScopedTimer timer(counters_.navigation_ms);
  std::vector<TileEdit> edits;
  for (const auto& [owner, cells] : footprints_) {
    if (owner == order) continue;
    for (const Cell cell : cells) {
      const Tile tile = lasting_.at(cell);
      edits.push_back({cell, {tile.surface, std::max(tile.weight, kKeepOutWeight)}});
    }
  }
  return edits.empty() ? plain : std::make_shared<const TerrainView>(plain->edited(edits));
}

Grid Terrain::map_for(int order, Tile mark) const {
  Grid map = lasting_;
  for (const auto& [owner, cells] : footprints_) {
    if (owner == order) continue;
    for (const Cell cell : cells) {
      const Tile tile = map.at(cell);
      map.set(cell, mark.surface == Surface::wall ? mark : Tile{tile.surface, std::max(tile.weight, mark.weight)});
    }
  }
  return map;
}

std::shared_ptr<const FlowField> Terrain::field(const FieldRequest& request) {
  const ScopedTimer timer(counters_.navigation_ms);
  std::shared_ptr<const FlowField> found = on_lasting_.field(request);
  counters_.fields_built = on_lasting_.fields_built();
  count_field_work();
  return found;
}

void Terrain::count_field_work() {
  const std::int64_t cells = on_lasting_.cells_expanded();
  counters_.field_cells_expanded += cells - std::exchange(cells_counted_, cells);
}

void Terrain::set(const Rect& rect, Tile tile) {
  for (const Cell cell : lasting_.cells_under(rect)) {
    lasting_.set(cell, tile);
    waiting_.push_back(cell);
    on_lasting_.tile_changed({cell, tile});
  }
  changed_ = true;
}

void Terrain::catch_up(int tick, const std::vector<bool>& in_use) {
  std::erase_if(waiting_, [&](Cell cell) {
    const Tile tile = lasting_.at(cell);
    if (present_.at(cell) == tile) return true;
    if (in_use[static_cast<std::size_t>(cell.y) * present_.width() + cell.x]) return false;
    present_.set(cell, tile);
    on_present_.tile_changed({cell, tile});
    changes_.push_back({tick, cell, tile});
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
