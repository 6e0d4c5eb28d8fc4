#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <string>

#include "muster/base/catalogue.hpp"
#include "muster/base/keys.hpp"
#include "muster/navigation/flow_field.hpp"

namespace muster {

struct NavigationConfig {
  std::string method = "dijkstra";
  int searches_per_tick = 0;  ///< Cap on path searches; 0 for none.
  bool commander = false;     ///< With no field: one search for the group, which members follow at their offsets.

  friend bool operator==(const NavigationConfig&, const NavigationConfig&) = default;
};

/// The built-in methods.
std::vector<Choice> navigation_choices();
void describe(KeyVisitor& keys, NavigationConfig& config, std::vector<Choice> methods = navigation_choices());

struct Flood;
class FloodedField;

/// A field method in two parts, which lets its fields cover just the ground that is needed.
struct Flooding {
  FloodMeasure measure = FloodMeasure::least_cost;
  std::unique_ptr<FloodedField> (*read)(const TerrainView&, Flood) = nullptr;
};

enum class PathSearch : std::uint8_t { astar, jump_points };

/// A value of `navigation.method`.
struct NavigationMethod {
  std::string name;
  std::string help;
  /// Empty for a method that has no field, under which each unit searches for a path of its own.
  std::function<std::unique_ptr<FlowField>(const FloodRequest&)> make_field;
  /// If given, orders use this in place of `make_field`, which it must agree with.
  Flooding flooding = {};
  /// How units search for paths of their own, as they also do beside a field.
  PathSearch path_search = PathSearch::jump_points;

  bool uses_field() const { return static_cast<bool>(make_field); }
};

const Catalogue<NavigationMethod>& built_in_navigators();

/// As the `build_field` that takes a name. Throws InputError if the method has no field.
std::shared_ptr<const FlowField> build_field(const NavigationMethod& method, const TerrainView& view,
                                             std::span<const Cell> goals, std::optional<Cell> only_from = {});

}  // namespace muster
