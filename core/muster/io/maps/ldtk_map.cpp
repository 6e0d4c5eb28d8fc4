#include "muster/io/maps/editor_node.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <nlohmann/json.hpp>
#include <set>

#include "muster/io/maps/outline.hpp"
#include "muster/io/maps/parsed_map.hpp"
#include "muster/io/maps/wall_names.hpp"
#include "muster/io/text/file_limits.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_file.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

struct ChosenLevel {
  EditorNode node;
  std::string description = {};
};

ChosenLevel choose_level(const EditorNode& project, const std::string& wanted) {
  std::vector<EditorNode> levels = project.list("levels");
  for (const EditorNode& world : project.list("worlds")) {
    for (const EditorNode& level : world.list("levels")) levels.push_back(level);
  }
  if (project.find("layerInstances") != nullptr) levels = {project};
  if (levels.empty()) project.fail("levels", "is empty; add a level in LDtk");
  NameList names;
  for (const EditorNode& level : levels) names.add(level.text("identifier"));
  const auto named = std::ranges::find_if(levels, [&](const EditorNode& level) {
    return in_lower_case(level.text("identifier")) == in_lower_case(wanted) || level.text("iid") == wanted;
  });
  double index = named != levels.end() ? static_cast<double>(named - levels.begin()) : number_in(wanted).value_or(-1);
  if (wanted.empty()) index = 0;
  if (!(index >= 0 && index < static_cast<double>(levels.size())) || index != std::floor(index)) {
    project.fail("", fmt::format("has no level {}; set map.level to one of {}, or to a number from 0 to {}",
                                 excerpt(wanted), names.shown(), levels.size() - 1));
  }
  const EditorNode& level = levels[static_cast<std::size_t>(index)];
  if (levels.size() == 1) return {level};
  return {level, fmt::format("level {}, one of {}{}", excerpt(level.text("identifier")), levels.size(),
                             wanted.empty() ? "; map.level chooses" : "")};
}

struct LdtkLayer {
  EditorNode node;
  std::string_view name = {};
  bool is_int_grid = false;
  std::vector<int> values = {};                 ///< Of an IntGrid, row by row; 0 is empty.
  std::map<int, std::string_view> in_use = {};  ///< The values other than 0, with their names.
  std::set<int> named_walls = {};               ///< Those in use that have a name of walls, or are in a group that has.
  std::set<int> walls = {};
};

class LdtkReader {
 public:
  LdtkReader(const EditorNode& project, const EditorNode& level, std::string_view name, const MapLegend& legend)
      : project_(project), level_(level), name_(name), legend_(legend), names_(legend) {}

  ParsedMap read() {
    for (const EditorNode& node : level_.list("layerInstances")) {
      const std::string_view name = node.text("__identifier");
      names_.meet(name);
      if (names_.ignored(name)) continue;
      layers_.push_back({node, name, node.text("__type") == "IntGrid"});
      if (layers_.back().is_int_grid) read_values(layers_.back());
    }
    names_.check_listed(level_);
    map_.advice = advice();
    const std::vector<const LdtkLayer*> chosen = choose_walls();
    if (chosen.empty()) level_.fail("", "nothing marks a wall. " + map_.advice);

    const LdtkLayer& finest = **std::ranges::min_element(chosen, {}, [](auto layer) { return grid_size(*layer); });
    cell_size_ = grid_size(finest);
    check_map_size(finest.node.whole("__cWid"), finest.node.whole("__cHei"), name_);
    map_.grid = Grid(static_cast<int>(finest.node.whole("__cWid")), static_cast<int>(finest.node.whole("__cHei")));
    for (const LdtkLayer* layer : chosen) {
      paint(*layer);
      if (map_.walls.size() > 300) continue;
      map_.walls += fmt::format("{}layer {}", map_.walls.empty() ? "" : ", ", excerpt(layer->name));
      if (!layer->walls.empty()) map_.walls += fmt::format(" ({})", shown_values(*layer, true));
    }
    return std::move(map_);
  }

 private:
  static double grid_size(const LdtkLayer& layer) { return std::max(layer.node.number("__gridSize", 1), 1.0); }

  void spend(const EditorNode& where, double cells) {
    painted_ += cells;
    if (painted_ > kMaxPaintedCells) fail_for_too_many_cells(where);
  }

  void read_values(LdtkLayer& layer) {
    const EditorNode& node = layer.node;
    const std::int64_t width = node.whole("__cWid");
    const std::int64_t height = node.whole("__cHei");
    check_map_size(width, height, name_);
    spend(node, static_cast<double>(sizeof(int) * width * height));
    const auto add = [&](std::int64_t index, std::int64_t value) {
      layer.values[index] = static_cast<int>(value);
      if (value != 0) layer.in_use.emplace(static_cast<int>(value), "");
    };
    const Json* list = node.find("intGridCsv");
    if (list == nullptr && node.find("intGrid") != nullptr) {
      // Before LDtk 0.8, only the filled cells were listed, with values from 0.
      layer.values.resize(width * height);
      for (const EditorNode& cell : node.list("intGrid")) {
        const std::int64_t index = cell.whole("coordId");
        if (index < 0 || index >= width * height) cell.fail("coordId", "is outside the layer; save the project again");
        add(index, cell.whole("v") + 1);
      }
    } else {
      if (list == nullptr || !list->is_array() || std::ssize(*list) != width * height) {
        node.fail("intGridCsv", fmt::format("must list {} x {} values; save the project again", width, height));
      }
      layer.values.resize(list->size());
      for (std::int64_t i = 0; i < width * height; ++i) {
        const Json& entry = (*list)[i];
        const double value = entry.is_number() ? entry.get<double>() : -1;
        if (value < 0 || value > 1e9 || value != std::floor(value)) {
          node.fail(fmt::format("intGridCsv.{}", i),
                    fmt::format("is {}; write a whole number from 0", shown_json(entry)));
        }
        add(i, static_cast<std::int64_t>(value));
      }
    }
    name_values(layer);
  }

  void name_values(LdtkLayer& layer) {
    if (project_.find("defs") == nullptr) return;
    for (const EditorNode& definition : project_.object("defs").list("layers")) {
      spend(definition, kWorkOfListEntry);
      if (definition.text("identifier") != layer.name) continue;
      std::set<std::int64_t> wall_groups;
      for (const EditorNode& group : definition.list("intGridValuesGroups")) {
        spend(group, kWorkOfListEntry);
        if (named_like_walls(group.text("identifier"))) wall_groups.insert(group.whole("uid"));
      }
      double position = 0;
      for (const EditorNode& value : definition.list("intGridValues")) {
        spend(value, kWorkOfListEntry);
        const auto used = layer.in_use.find(static_cast<int>(value.whole("value", ++position)));
        if (used == layer.in_use.end()) continue;
        used->second = value.text("identifier");
        if (named_like_walls(used->second) || wall_groups.contains(value.whole("groupUid", 0)))
          layer.named_walls.insert(used->first);
      }
    }
  }

  /// Each layer numbers its values afresh, so `wall_values` are those of the layers that speak of walls, or of the only
  /// one that has them.
  std::set<const LdtkLayer*> owners_of_values() {
    std::set<const LdtkLayer*> named;
    std::set<const LdtkLayer*> holders;
    for (const LdtkLayer& layer : layers_) {
      const auto is_held = [&](double value) {
        return value == 0 || layer.in_use.contains(static_cast<int>(std::clamp(value, -1.0, 2e9)));
      };
      if (!layer.is_int_grid || std::ranges::none_of(legend_.wall_values, is_held)) continue;
      holders.insert(&layer);
      if (names_.is_wall(layer.name) || !layer.named_walls.empty()) named.insert(&layer);
    }
    if (named.empty() && holders.size() > 1)
      level_.fail("", "several layers hold the values of map.wall_values. " + map_.advice);
    return named.empty() ? holders : named;
  }

  std::vector<const LdtkLayer*> choose_walls() {
    const bool listed = !legend_.wall_layers.empty();
    const bool by_value = !legend_.wall_values.empty();
    const std::set<const LdtkLayer*> owners = by_value && !listed ? owners_of_values() : std::set<const LdtkLayer*>();
    std::vector<const LdtkLayer*> chosen;
    for (LdtkLayer& layer : layers_) {
      const bool is_wall_layer = names_.is_wall(layer.name);
      if (listed && !is_wall_layer) continue;
      if (!listed && (!layer.is_int_grid || (by_value && !owners.contains(&layer)))) continue;
      for (const auto& [value, name] : layer.in_use) {
        if (!by_value && (is_wall_layer || layer.named_walls.contains(value))) layer.walls.insert(value);
      }
      for (const double value : legend_.wall_values) layer.walls.insert(static_cast<int>(std::clamp(value, -1.0, 2e9)));
      if (is_wall_layer || !layer.walls.empty()) chosen.push_back(&layer);
      if (!by_value && is_wall_layer && layer.in_use.size() > 1) {
        warn(map_.warnings, fmt::format("every value of layer {} was taken as a wall: {}. If some are not, list those "
                                        "that are in map.wall_values",
                                        excerpt(layer.name), shown_values(layer, true)));
      }
    }
    if (!chosen.empty()) return chosen;
    // Layers of tiles are mostly art, so their names count only where no IntGrid says anything.
    for (const LdtkLayer& layer : layers_) {
      if (names_.is_wall(layer.name)) chosen.push_back(&layer);
    }
    if (!chosen.empty() || std::ranges::count(layers_, true, &LdtkLayer::is_int_grid) != 1) return chosen;
    LdtkLayer& only = *std::ranges::find(layers_, true, &LdtkLayer::is_int_grid);
    if (only.in_use.size() != 1 || !only.in_use.begin()->second.empty()) return {};
    only.walls = {only.in_use.begin()->first};
    warn(map_.warnings, "nothing is named like walls, so the only IntGrid value was taken for them. " + map_.advice);
    return {&only};
  }

  static std::string shown_values(const LdtkLayer& layer, bool only_walls) {
    std::vector<std::string> values;
    if (only_walls && layer.walls.contains(0)) values.emplace_back("0");
    for (const auto& [value, name] : layer.in_use) {
      if (values.size() == 20 || (only_walls && !layer.walls.contains(value))) continue;
      values.push_back(name.empty() ? std::to_string(value) : fmt::format("{} {}", value, excerpt(name)));
    }
    return values.empty() ? "no values" : fmt::format("value{} {}", values.size() == 1 ? "" : "s", joined(values));
  }

  std::string advice() const {
    std::string text = "Its layers are " + names_.shown();
    for (const LdtkLayer& layer : layers_) {
      if (!layer.is_int_grid || text.size() > 1000) continue;
      text += fmt::format("; {} holds {}", excerpt(layer.name), shown_values(layer, false));
    }
    return text + ". Name the wall layers in map.wall_layers, or the IntGrid values in map.wall_values";
  }

  static Vec2 pair_in(const EditorNode& node, std::string_view key) {
    const Json* pair = node.find(key);
    const auto fits = [](const Json& value) { return value.is_number() && std::abs(value.get<double>()) < 1e10; };
    if (pair == nullptr || !pair->is_array() || pair->size() != 2 || !fits(pair->front()) || !fits(pair->back())) {
      node.fail(key, "must be two numbers; save the project again");
    }
    return {pair->front().get<double>(), pair->back().get<double>()};
  }

  void paint(const LdtkLayer& layer) {
    const EditorNode& node = layer.node;
    // An offset of a few pixels is for the eye, and would make every wall a cell thicker.
    const auto shift = [&](const char* key) {
      const double cells = node.number(key, 0) / cell_size_;
      return std::abs(cells - std::round(cells)) <= 0.25 ? std::round(cells) : cells;
    };
    const Vec2 offset = {shift("__pxTotalOffsetX"), shift("__pxTotalOffsetY")};
    const CellWindow window = {{0, 0}, {map_.grid.width(), map_.grid.height()}};
    Outline box;
    const auto add_wall = [&](Vec2 pixel, Vec2 pixels) {
      const Vec2 corner = pixel / cell_size_ + offset;
      const Vec2 size = pixels / cell_size_;
      box.corners = {corner, corner + Vec2{size.x, 0}, corner + size, corner + Vec2{0, size.y}};
      spend(node,
            std::min(std::abs(size.x) + 1, 1.0 * window.end.x) * std::min(std::abs(size.y) + 1, 1.0 * window.end.y));
      cover_cells(box, window, [&](Cell cell) { map_.grid.set(cell, Tile::of_weight(kWallWeight)); });
    };
    const double side = grid_size(layer);
    if (layer.is_int_grid) {
      const auto width = static_cast<int>(node.whole("__cWid"));
      for (int i = 0; i < std::ssize(layer.values); ++i) {
        const Cell cell = {i % width, i / width};
        if (layer.walls.contains(layer.values[i])) add_wall({cell.x * side, cell.y * side}, {side, side});
      }
      return;
    }
    for (const char* key : {"gridTiles", "autoLayerTiles"}) {
      for (const EditorNode& tile : node.list(key)) add_wall(pair_in(tile, "px"), {side, side});
    }
    for (const EditorNode& entity : node.list("entityInstances")) {
      const Vec2 size = {entity.number("width", side), entity.number("height", side)};
      const Vec2 pivot = entity.find("__pivot") != nullptr ? pair_in(entity, "__pivot") : Vec2{};
      add_wall(pair_in(entity, "px") - Vec2{pivot.x * size.x, pivot.y * size.y}, size);
    }
  }

  const EditorNode& project_;
  const EditorNode& level_;
  std::string_view name_;
  const MapLegend& legend_;
  LayerNames names_;
  std::vector<LdtkLayer> layers_;
  double cell_size_ = 1;
  double painted_ = 0;
  ParsedMap map_;
};

}  // namespace

bool is_ldtk_document(const Json& document) {
  return !document.contains("layers") &&
         (document.contains("jsonVersion") || document.contains("layerInstances") || document.contains("levels"));
}

ParsedMap read_ldtk_map(const Json& document, std::string_view name, const MapLegend& legend,
                        const LinkedFiles& linked) {
  const EditorNode project(document, name, "LDtk");
  ChosenLevel level = choose_level(project, legend.level);
  const std::string_view path = level.node.text("externalRelPath");
  const std::string level_name = fmt::format("{}: {}", name, printable_line(path));
  Json separate;
  if (level.node.find("layerInstances") == nullptr && !path.empty()) {
    auto bytes = linked(path);
    if (!bytes)
      level.node.fail("externalRelPath", excerpt(path) + " is missing; copy the project with its folder of levels");
    separate = parse_json(decode_text(std::move(*bytes), level_name), level_name);
    level.node = EditorNode(separate, level_name, "LDtk");
  }
  ParsedMap map = LdtkReader(project, level.node, name, legend).read();
  map.part = level.description;
  return map;
}

}  // namespace muster
