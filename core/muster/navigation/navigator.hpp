#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "muster/navigation/methods.hpp"

namespace muster {

/// Builds terrain views and flow fields on demand and shares them. For one thread.
class Navigator {
 public:
  /// `grid` must be the same map in every call until `terrain_changed`.
  std::shared_ptr<const TerrainView> view(const Grid& grid, std::string_view mobility, double radius);
  /// The order of `goals` and repeats among them do not matter. A field keeps its view alive, and is freed as soon as
  /// its last user lets go.
  std::shared_ptr<const FlowField> field(const std::shared_ptr<const TerrainView>& view, std::string_view method,
                                         std::span<const Cell> goals);
  std::shared_ptr<const FlowField> field(const std::shared_ptr<const TerrainView>& view, const NavigationMethod& method,
                                         std::span<const Cell> goals);
  /// Forgets everything. Views and fields already handed out stay valid, and show the old terrain.
  void terrain_changed();

  /// Over all fields built so far.
  std::int64_t cells_expanded() const { return cells_expanded_; }
  std::int64_t fields_built() const { return fields_built_; }

 private:
  struct KnownView {
    std::string mobility;
    std::shared_ptr<const TerrainView> view;
  };
  struct KnownField {
    const TerrainView* view;
    std::string method;
    std::vector<Cell> goals;
    std::weak_ptr<const FlowField> field;
  };

  std::vector<KnownView> views_;
  std::vector<KnownField> fields_;
  std::int64_t cells_expanded_ = 0;
  std::int64_t fields_built_ = 0;
};

}  // namespace muster
