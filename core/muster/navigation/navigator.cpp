#include "muster/navigation/navigator.hpp"

#include <algorithm>
#include <utility>

namespace muster {

std::shared_ptr<const TerrainView> Navigator::view(const Grid& grid, std::string_view mobility, double radius) {
  for (const KnownView& known : views_) {
    if (known.mobility == mobility && known.view->radius() == radius) return known.view;
  }
  views_.push_back({std::string(mobility), std::make_shared<const TerrainView>(grid, mobility, radius)});
  return views_.back().view;
}

std::shared_ptr<const FlowField> Navigator::field(const std::shared_ptr<const TerrainView>& view,
                                                  std::string_view method, std::span<const Cell> goals) {
  return field(view, built_in_navigators().named(method), goals);
}

std::shared_ptr<const FlowField> Navigator::field(const std::shared_ptr<const TerrainView>& view,
                                                  const NavigationMethod& method, std::span<const Cell> goals) {
  std::vector<Cell> sorted(goals.begin(), goals.end());
  std::sort(sorted.begin(), sorted.end(), [](Cell a, Cell b) { return std::pair(a.y, a.x) < std::pair(b.y, b.x); });
  sorted.erase(std::unique(sorted.begin(), sorted.end()), sorted.end());

  std::erase_if(fields_, [](const KnownField& known) { return known.field.expired(); });
  for (const KnownField& known : fields_) {
    if (known.view == view.get() && known.method == method.name && known.goals == sorted) return known.field.lock();
  }

  using Owner = std::pair<std::shared_ptr<const TerrainView>, std::shared_ptr<const FlowField>>;
  const auto owner = std::make_shared<Owner>(view, build_field(method, *view, sorted));
  std::shared_ptr<const FlowField> built(owner, owner->second.get());
  cells_expanded_ += built->cells_expanded();
  ++fields_built_;
  fields_.push_back({view.get(), method.name, std::move(sorted), built});
  return built;
}

void Navigator::terrain_changed() {
  views_.clear();
  fields_.clear();
}

}  // namespace muster
