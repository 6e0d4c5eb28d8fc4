#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "muster/navigation/methods.hpp"

namespace muster {

/// A field for some units.
struct FieldRequest {
  std::shared_ptr<const TerrainView> view;
  const NavigationMethod& method;
  std::span<const Cell> goals;
  std::span<const Cell> starts;                  ///< Where the units are.
  std::span<const Cell> ends;                    ///< Where they are bound, near the goals.
  std::shared_ptr<const FlowField> former = {};  ///< The field that it replaces, if any.
};

/// Builds terrain views and flow fields on demand and shares them. For one thread.
class Navigator {
 public:
  /// `grid` must be the same map in every call until `terrain_changed`.
  std::shared_ptr<const TerrainView> view(const Grid& grid, std::string_view mobility, double radius);
  /// Takes a view that another navigator has made of the same map.
  void adopt_view(std::string_view mobility, std::shared_ptr<const TerrainView> view) {
    views_.push_back({std::string(mobility), std::move(view)});
  }
  void adopt_views(const Navigator& other) { views_ = other.views_; }
  /// The order of `goals` and repeats among them do not matter. A field keeps its view alive, and is freed as soon as
  /// its last user lets go.
  std::shared_ptr<const FlowField> field(const std::shared_ptr<const TerrainView>& view, std::string_view method,
                                         std::span<const Cell> goals);
  std::shared_ptr<const FlowField> field(const std::shared_ptr<const TerrainView>& view, const NavigationMethod& method,
                                         std::span<const Cell> goals);
  /// A field that covers only the ground round the units' routes, and grows when it is read elsewhere. For a method
  /// that has no `flooding`, a whole field.
  std::shared_ptr<const FlowField> field(const FieldRequest& request);
  /// Makes a copy independent: each of these that may still grow is replaced by one that shares what it holds so far.
  void fork(std::span<std::shared_ptr<const FlowField>* const> fields);

  /// Forgets everything. Views and fields already handed out stay valid, and show the old terrain.
  void terrain_changed();
  /// As `terrain_changed`, but the next views are made by repairing the old ones.
  void tile_changed(const TileEdit& edit);

  /// Over all fields built so far, and their growth.
  std::int64_t cells_expanded() const { return *cells_expanded_; }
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

  const TerrainView* find_alike(std::string_view mobility, double radius) const;
  void repair_views();

  std::vector<KnownView> views_;
  std::vector<TileEdit> edits_;  ///< Those that `views_` do not show yet.
  std::vector<KnownField> fields_;
  std::shared_ptr<std::atomic<std::int64_t>> cells_expanded_ = std::make_shared<std::atomic<std::int64_t>>(0);
  std::int64_t fields_built_ = 0;
};

}  // namespace muster
