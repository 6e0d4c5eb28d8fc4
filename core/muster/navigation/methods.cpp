#include "muster/navigation/methods.hpp"

#include "muster/navigation/flooded_field.hpp"

namespace muster {
namespace {

Catalogue<NavigationMethod> register_navigators() {
  Catalogue<NavigationMethod> all("navigation.method");
  all.add({"dijkstra", "Field of least weighted cost over 8 neighbours.", make_dijkstra_field, kDijkstraFlooding});
  all.add({"bfs", "Field of fewest steps over 4 neighbours; ignores weights.", make_bfs_field, kBfsFlooding});
  all.add({"gradient8", "The slope of the bfs flood: 8 headings, and flow along walls.", make_gradient8_field,
           kGradient8Flooding});
  all.add({"gradient16", "The slope of octile distances: 16 headings; ignores weights.", make_gradient16_field,
           kGradient16Flooding});
  all.add({"eikonal", "Field of weighted travel time at any angle.", make_eikonal_field, kEikonalFlooding});
  all.add(
      {"astar", "A path of least weighted cost for each unit, or one for its commander.", {}, {}, PathSearch::astar});
  all.add({"jps", "As astar, but by jump point search where all ground has one weight.", {}});
  return all;
}

}  // namespace

const Catalogue<NavigationMethod>& built_in_navigators() {
  static const Catalogue<NavigationMethod> all = register_navigators();
  return all;
}

std::vector<Choice> navigation_choices() { return built_in_navigators().choices(); }

void describe(KeyVisitor& keys, NavigationConfig& config, std::vector<Choice> methods) {
  keys.value({.name = "method", .help = "How units find their way.", .choices = std::move(methods)}, &config.method);
  keys.value({.name = "searches_per_tick",
              .help = "Most path searches in one tick; other units wait their turn. 0 sets no cap.",
              .unit = "searches",
              .range = {0, 1e6}},
             &config.searches_per_tick);
  keys.value(
      {.name = "commander", .help = "With astar or jps: one search for the group, followed by all at their offsets."},
      &config.commander);
}

std::shared_ptr<const FlowField> build_field(std::string_view method, const TerrainView& view,
                                             std::span<const Cell> goals, std::optional<Cell> only_from) {
  return build_field(built_in_navigators().named(method), view, goals, only_from);
}

std::shared_ptr<const FlowField> build_field(const NavigationMethod& method, const TerrainView& view,
                                             std::span<const Cell> goals, std::optional<Cell> only_from) {
  if (!method.make_field) throw InputError("navigation.method: \"" + method.name + "\" has no field; use another");
  const std::vector<int> indices = goal_indices(view, goals);
  FloodRequest request = {view, indices, {}};
  if (only_from && view.open(*only_from)) request.until = view.index(*only_from);
  return method.make_field(request);
}

}  // namespace muster
