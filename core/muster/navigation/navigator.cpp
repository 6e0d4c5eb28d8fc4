#include "muster/navigation/navigator.hpp"

#include <algorithm>
#include <map>
#include <utility>

#include "muster/navigation/growing_field.hpp"

namespace muster {

std::shared_ptr<const TerrainView> Navigator::view(const Grid& grid, std::string_view mobility, double radius) {
  if (!edits_.empty()) repair_views();
  const TerrainView* base = find_alike(mobility, radius);
  for (const KnownView& known : views_) {
    if (known.mobility != mobility) continue;
    if (known.view->radius() == radius) return known.view;
    if (base == nullptr) base = known.view.get();
  }
  TerrainView made = base != nullptr ? base->resized(radius) : TerrainView(grid, mobility, radius);
  views_.push_back({std::string(mobility), std::make_shared<const TerrainView>(std::move(made))});
  return views_.back().view;
}

const TerrainView* Navigator::find_alike(std::string_view mobility, double radius) const {
  for (const KnownView& known : views_) {
    if (known.mobility == mobility && known.view->fits_same_gaps(radius)) return known.view.get();
  }
  return nullptr;
}

// One of each set that shares its tables is enough: the others are made from it when they are asked for.
void Navigator::repair_views() {
  for (const KnownView& old : std::exchange(views_, {})) {
    if (find_alike(old.mobility, old.view->radius()) != nullptr) continue;
    views_.push_back({old.mobility, std::make_shared<const TerrainView>(old.view->edited(edits_))});
  }
  edits_.clear();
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
  *cells_expanded_ += built->cells_expanded();
  ++fields_built_;
  fields_.push_back({view.get(), method.name, std::move(sorted), built});
  return built;
}

std::shared_ptr<const FlowField> Navigator::field(const FieldRequest& request) {
  if (request.method.flooding.read == nullptr) return field(request.view, request.method, request.goals);
  const auto* former = dynamic_cast<const GrowingField*>(request.former.get());
  if (former != nullptr && former->serves(request)) return request.former;
  const auto built = std::make_shared<const GrowingField>(request, cells_expanded_);
  fields_built_ += built->inherited() ? 0 : 1;
  return built;
}

void Navigator::fork(std::span<std::shared_ptr<const FlowField>* const> fields) {
  cells_expanded_ = std::make_shared<std::atomic<std::int64_t>>(cells_expanded());
  std::map<std::shared_ptr<const FlowField>, std::shared_ptr<const FlowField>> forks;
  for (std::shared_ptr<const FlowField>* field : fields) {
    const auto* growing = dynamic_cast<const GrowingField*>(field->get());
    if (growing == nullptr) continue;
    std::shared_ptr<const FlowField>& own = forks[*field];
    if (!own) own = std::make_shared<const GrowingField>(*growing, cells_expanded_);
    *field = own;
  }
}

void Navigator::terrain_changed() {
  views_.clear();
  fields_.clear();
  edits_.clear();
}

void Navigator::tile_changed(const TileEdit& edit) {
  fields_.clear();
  edits_.push_back(edit);
  if (views_.empty() || std::ssize(edits_) > views_.front().view->padded_size() / 4) terrain_changed();
}

}  // namespace muster
