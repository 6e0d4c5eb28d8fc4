#include "muster/simulation/spawning.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "muster/motion/motion.hpp"
#include "muster/world/nearby_nodes.hpp"

namespace muster {
namespace {

/// In a loose crowd, units keep this many of their own diameters from centre to centre.
constexpr double kLooseness = 1.5;
/// Discs this wide, on nodes, cannot share one.
constexpr double kNodeRadius = 0.49;

/// Places to try for units of one type, cell by cell: outward from a point, or all over a rectangle.
class Candidates {
 public:
  Candidates(std::shared_ptr<const TerrainView> view, const Spawn& spawn, bool packed, bool on_nodes)
      : view_(std::move(view)), rect_(spawn.rect), packed_(packed), on_nodes_(on_nodes) {
    if (rect_) {
      const Cell first = cell_of({std::max(rect_->x, 0.0), std::max(rect_->y, 0.0)});
      const Cell last = cell_of({std::min<double>(rect_->x + rect_->width, view_->width() - 1),
                                 std::min<double>(rect_->y + rect_->height, view_->height() - 1)});
      for (int y = first.y; y <= last.y; ++y) {
        for (int x = first.x; x <= last.x; ++x) {
          if (!view_->solid({x, y})) cells_.push_back({x, y});
        }
      }
    } else if (const std::optional<Cell> start = view_->nearest_open(spawn.around.value_or(Vec2{}))) {
      flood_.emplace(*view_, *start);
    }
  }

  std::optional<Vec2> next(Random& random) {
    for (;;) {
      while (spots_.empty()) {
        const std::optional<Cell> cell = next_cell(random);
        if (!cell) return std::nullopt;
        offer(*cell, random);
      }
      const Vec2 spot = spots_.back();
      spots_.pop_back();
      if (suits(spot)) return spot;
    }
  }

 private:
  /// Enough darts to fill a cell loosely.
  int darts_per_cell() const { return static_cast<int>(std::ceil(3 / square(2 * kLooseness * view_->radius()))) + 1; }

  std::optional<Cell> next_cell(Random& random) {
    if (flood_) return flood_->next();
    const auto count = std::ssize(cells_);
    if (drawn_ >= count * (packed_ ? 1 : 2 * darts_per_cell())) return std::nullopt;
    ++drawn_;
    return cells_[packed_ ? drawn_ - 1 : random.below(static_cast<int>(count))];
  }

  void offer(Cell cell, Random& random) {
    const Vec2 node = view_->node_position(cell);
    const Vec2 corner = (rect_ ? centre_of(cell) : node) - Vec2{0.5, 0.5};
    if (on_nodes_) {
      spots_.push_back(node);
    } else if (packed_) {
      offer_lattice(corner);
    } else {
      for (int dart = rect_ ? 1 : darts_per_cell(); dart > 0; --dart) {
        spots_.push_back(corner + Vec2{random.uniform(), random.uniform()});
      }
    }
    if (!rect_) std::erase_if(spots_, [&](Vec2 spot) { return !view_->in_sight(node, spot, view_->radius()); });
  }

  void offer_lattice(Vec2 corner) {
    const double pitch = 2.002 * view_->radius();
    const Vec2 origin = (rect_ ? Vec2{rect_->x, rect_->y} : Vec2{}) + Vec2{pitch, pitch} / 2;
    const Vec2 first = (corner - origin) / pitch;
    for (int row = -floor_to_int(-first.y); row < first.y + 1 / pitch; ++row) {
      for (int file = -floor_to_int(-first.x); file < first.x + 1 / pitch; ++file) {
        spots_.push_back(origin + Vec2{file * pitch, row * pitch});
      }
    }
  }

  bool suits(Vec2 spot) const {
    const bool inside = !rect_ || (spot.x >= rect_->x && spot.x <= rect_->x + rect_->width && spot.y >= rect_->y &&
                                   spot.y <= rect_->y + rect_->height);
    return inside && view_->wall_distance(spot, view_->radius()) >= view_->radius();
  }

  std::shared_ptr<const TerrainView> view_;
  std::optional<Rect> rect_;
  bool packed_;
  bool on_nodes_;
  std::optional<NearbyNodes> flood_;
  std::vector<Cell> cells_;
  std::int64_t drawn_ = 0;
  std::vector<Vec2> spots_;
};

std::vector<int> types_of(const Scenario& scenario, const std::vector<Contingent>& contingents) {
  std::vector<int> types;
  for (const Contingent& contingent : contingents) {
    types.insert(types.end(), contingent.count, index_named(scenario.unit_types, contingent.type));
  }
  return types;
}

}  // namespace

struct Spawner::Batch {
  const std::string& path;
  const Spawn& spawn;
  std::vector<int> types;  ///< Of each new unit.
  bool on_nodes;
};

Spawner::Spawner(Context& context) : context_(context), occupied_(1.5), spawned_(1.5) {
  const Units& units = context.state.units;
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    if (!units.alive[unit]) continue;
    occupied_.add(units.position[unit], units.radius[unit]);
    spawned_.add(units.position[unit], units.radius[unit]);
  }
}

void Spawner::reserve(const Group& group) {
  if (group.spawn.positions.empty()) return;
  const std::vector<int> types = types_of(context_.scenario, contingents_of(group));
  for (std::size_t i = 0; i < types.size(); ++i) {
    occupied_.add(group.spawn.positions[i], context_.scenario.unit_types[types[i]].radius);
  }
}

bool Spawner::steps_on_nodes(int group) const {
  const Scenario& scenario = context_.scenario;
  const auto on_nodes = [](const Order& order) { return needs_slots_on_nodes(order.tactics.movement); };
  if (needs_slots_on_nodes(scenario.groups[group].tactics.movement)) return true;
  if (std::ranges::none_of(scenario.orders, on_nodes)) return false;
  const Order* first = nullptr;
  for (const Order& order : scenario.orders) {
    if (first != nullptr && order.tick >= first->tick) continue;
    const std::vector<int> ordered = context_.groups_under(index_named(scenario.groups, order.group));
    if (std::ranges::find(ordered, group) != ordered.end()) first = &order;
  }
  return first != nullptr && on_nodes(*first);
}

std::vector<Vec2> Spawner::at_positions(const Batch& batch) {
  std::vector<Vec2> positions = batch.spawn.positions;
  int in_walls = 0;
  for (std::size_t i = 0; i < positions.size(); ++i) {
    const auto view = context_.view(context_.scenario.unit_types[batch.types[i]]);
    const bool in_wall = view->wall_distance(positions[i], view->radius()) < view->radius() - 1e-9;
    in_walls += in_wall ? 1 : 0;
    if (!in_wall && !batch.on_nodes) continue;

    const double radius = std::max(view->radius(), kNodeRadius);
    std::optional<Cell> node = view->nearest_open(positions[i]);
    const auto taken = [&] { return node && !spawned_.clear_of(view->node_position(*node), radius); };
    if (node && taken()) {
      for (NearbyNodes flood(*view, *node); taken();) node = flood.next();
    }
    if (!node) return {};
    positions[i] = view->node_position(*node);
    spawned_.add(positions[i], radius);
  }
  if (in_walls > 0) {
    context_.warn(
        fmt::format("{}.spawn.positions: {} of them put a unit in a wall, and moved to the nearest free ground",
                    batch.path, in_walls));
  }
  return positions;
}

std::vector<Vec2> Spawner::as_crowd(const Batch& batch, Random& random, bool packed) {
  const std::vector<UnitType>& kinds = context_.scenario.unit_types;
  std::vector<int> turns(batch.types.size());
  for (int i = 0; i < std::ssize(turns); ++i) turns[i] = i;
  // Types mix, and a unit's number says nothing about its place. Where room is short, the large go first.
  shuffle_items(turns, random);
  if (packed) std::ranges::stable_sort(turns, {}, [&](int i) { return -kinds[batch.types[i]].radius; });

  std::map<int, Candidates> candidates;
  double widest = 0;
  for (const int type : batch.types) widest = std::max(widest, kinds[type].radius);
  DiscSet placed(batch.on_nodes ? 1.5 : 4 * widest);
  std::vector<Vec2> positions(turns.size());
  for (const int i : turns) {
    const int type = batch.types[i];
    if (!candidates.contains(type)) {
      candidates.try_emplace(type, context_.view(kinds[type]), batch.spawn, packed, batch.on_nodes);
    }
    const double radius = std::max(kinds[type].radius, batch.on_nodes ? kNodeRadius : 0);
    const double room = std::max(radius, kinds[type].radius * (packed ? 1 : kLooseness));
    std::optional<Vec2> spot;
    do {
      spot = candidates.at(type).next(random);
      if (!spot) return {};
    } while (!placed.clear_of(*spot, room) || !occupied_.clear_of(*spot, room));
    placed.add(*spot, room);
    positions[i] = *spot;
  }
  return positions;
}

void Spawner::spawn(const std::string& path, int group, const Spawn& spawn,
                    const std::vector<Contingent>& contingents) {
  const Scenario& scenario = context_.scenario;
  const Batch batch = {path, spawn, types_of(scenario, contingents), steps_on_nodes(group)};
  Random random(scenario.seed, "spawn " + path);
  const bool listed = !spawn.positions.empty();
  std::vector<Vec2> positions = listed ? at_positions(batch) : as_crowd(batch, random, false);
  if (positions.empty() && !listed) positions = as_crowd(batch, random, true);
  if (positions.empty()) {
    throw InputError(fmt::format("{}.spawn: the free ground there has no room for {} units; {}, or spawn fewer", path,
                                 batch.types.size(), spawn.rect ? "enlarge the rect" : "choose a wider area"));
  }
  if (spawn.around && context_.view(scenario.unit_types[batch.types.front()])->solid(cell_of(*spawn.around))) {
    context_.warn(fmt::format("{}.spawn.around: [{}, {}] is in a wall; the units start on the nearest free ground",
                              path, spawn.around->x, spawn.around->y));
  }

  std::vector<int> units;
  for (std::size_t i = 0; i < positions.size(); ++i) {
    units.push_back(context_.add_unit(group, batch.types[i], positions[i]));
    const double radius = scenario.unit_types[batch.types[i]].radius;
    occupied_.add(positions[i], radius);
    if (!listed) spawned_.add(positions[i], radius);
  }
  context_.stand_down(units, scenario.groups[group].tactics);
}

}  // namespace muster
