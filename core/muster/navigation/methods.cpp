// The table of navigation methods, and what derives from it.
#include <algorithm>

#include "muster/navigation/flooded_field.hpp"
#include "muster/navigation/navigation_config.hpp"

namespace muster {
namespace {

struct FieldMethod {
  std::string_view name;
  std::string_view help;
  FieldPointer (*make)(const FloodRequest&);
};

constexpr std::array<FieldMethod, 5> kFieldMethods = {{
    {"dijkstra", "Field of least weighted cost over 8 neighbours.", make_dijkstra_field},
    {"bfs", "Field of fewest steps over 4 neighbours; ignores weights.", make_bfs_field},
    {"gradient8", "The slope of the bfs flood: 8 headings, and flow along walls.", make_gradient8_field},
    {"gradient16", "The slope of octile distances: 16 headings; ignores weights.", make_gradient16_field},
    {"eikonal", "Field of weighted travel time at any angle.", make_eikonal_field},
}};

}  // namespace

std::vector<Choice> navigation_choices() {
  std::vector<Choice> choices = choices_of(kFieldMethods);
  choices.push_back({"astar", "A path of least weighted cost for each unit, or one for its commander."});
  return choices;
}

void describe(KeyVisitor& keys, NavigationConfig& config) {
  keys.value({.name = "method", .help = "How units find their way.", .choices = navigation_choices()}, &config.method);
  keys.value({.name = "searches_per_tick",
              .help = "Most A* searches in one tick; other units wait their turn. 0 sets no cap.",
              .unit = "searches",
              .range = {0, 1e6}},
             &config.searches_per_tick);
  keys.value({.name = "commander", .help = "With astar: one search for the group, followed by all at their offsets."},
             &config.commander);
}

std::shared_ptr<const FlowField> build_field(std::string_view method, const TerrainView& view,
                                             std::span<const Cell> goals, std::optional<Cell> only_from) {
  std::vector<int> indices;
  for (const Cell goal : goals) {
    if (view.open(goal)) indices.push_back(view.index(goal));
  }
  std::sort(indices.begin(), indices.end());
  indices.erase(std::unique(indices.begin(), indices.end()), indices.end());
  FloodRequest request = {view, indices, {}};
  if (only_from && view.open(*only_from)) request.until = view.index(*only_from);
  return row_named(kFieldMethods, method, "navigation.method").make(request);
}

}  // namespace muster
