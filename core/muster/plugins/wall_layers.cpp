#include "muster/plugins/wall_layers.hpp"

#include <algorithm>

namespace muster {
namespace {

std::string solid_cells(const TerrainView& view) {
  std::string cells;
  cells.reserve(static_cast<std::size_t>(view.width()) * view.height());
  for (int y = 0; y < view.height(); ++y) {
    for (int x = 0; x < view.width(); ++x) cells += static_cast<char>(view.solid({x, y}));
  }
  return cells;
}

}  // namespace

bool WallLayers::update(const MotionStep& step) {
  std::vector<std::shared_ptr<const TerrainView>> views(step.missions.size());
  for (std::size_t unit = 0; unit < step.units.size(); ++unit) {
    const int mission = step.units.mission[unit];
    if (step.units.alive[unit] && !views[mission]) views[mission] = step.missions[mission].view;
  }
  if (views == views_) return false;
  views_ = std::move(views);
  layer_of_mission_.assign(views_.size(), 0);
  std::vector<std::string> layers;
  for (std::size_t mission = 0; mission < views_.size(); ++mission) {
    if (!views_[mission]) continue;
    const std::size_t first_with_view = std::ranges::find(views_, views_[mission]) - views_.begin();
    if (first_with_view < mission) {
      layer_of_mission_[mission] = layer_of_mission_[first_with_view];
      continue;
    }
    std::string cells = solid_cells(*views_[mission]);
    layer_of_mission_[mission] = static_cast<int>(std::ranges::find(layers, cells) - layers.begin());
    if (layer_of_mission_[mission] == std::ssize(layers)) layers.push_back(std::move(cells));
  }
  std::string bytes;
  for (const std::string& layer : layers) bytes += layer;
  if (bytes == bytes_) return false;
  bytes_ = std::move(bytes);
  return true;
}

}  // namespace muster
