#include "muster/simulation/spawning.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "muster/world/nearby_nodes.hpp"

namespace muster {
namespace {

/// In a loose crowd, units keep this many of their own diameters from centre to centre.
constexpr double kLooseness = 1.5;
/// Discs this wide, on nodes, cannot share one.
constexpr double kNodeRadius = 0.49;

bool lies_in(const std::optional<Rect>& rect, Vec2 spot) {
  return !rect || (spot.x >= rect->x && spot.x <= rect->x + rect->width && spot.y >= rect->y &&
                   spot.y <= rect->y + rect->height);
}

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
    return lies_in(rect_, spot) && view_->wall_distance(spot, view_->radius()) >= view_->radius();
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

}  // namespace

std::vector<int> Spawner::types_of(const Batch& batch) const {
  const std::span<const UnitType> all = army_.types();
  std::vector<int> types;
  for (const Contingent& contingent : batch.contingents) {
    const auto type = std::ranges::find(all, contingent.type, &UnitType::name) - all.begin();
    types.insert(types.end(), contingent.count, static_cast<int>(type));
  }
  return types;
}

void Spawner::spawn(std::span<const Batch> batches) {
  const Units& units = army_.units();
  Grounds grounds;
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    if (!units.alive[unit]) continue;
    Ground& ground = grounds[units.aloft[unit]];
    ground.occupied.add(units.position[unit], units.radius[unit]);
    ground.spawned.add(units.position[unit], units.radius[unit]);
    const Vec2 way = units.halt(unit) - units.position[unit];
    const int discs = static_cast<int>(std::min(std::ceil(2 * length(way) / units.radius[unit]), 1e4));
    for (int disc = 1; disc <= discs; ++disc) {
      for (DiscSet* set : {&ground.occupied, &ground.spawned, &ground.braking})
        set->add(units.position[unit] + way * disc / discs, units.radius[unit]);
    }
  }
  for (const Batch& batch : batches) {
    if (batch.spawn.positions.empty()) continue;
    const std::vector<int> types = types_of(batch);
    for (std::size_t i = 0; i < types.size(); ++i) {
      Ground& ground = grounds[layer_of(types[i])];
      ground.occupied.add(batch.spawn.positions[i], army_.types()[types[i]].radius);
      ground.fixed.add(batch.spawn.positions[i], army_.types()[types[i]].radius);
    }
  }
  for (const Batch& batch : batches) add(batch, grounds);
}

std::vector<Vec2> Spawner::at_positions(const Batch& batch, std::span<const int> types, Grounds& grounds) {
  std::vector<Vec2> positions = batch.spawn.positions;
  int in_walls = 0;
  for (std::size_t i = 0; i < positions.size(); ++i) {
    const auto view = terrain_.view(army_.clearance_of_type(types[i]));
    DiscSet& spawned = grounds[layer_of(types[i])].spawned;
    const bool in_wall = view->wall_distance(positions[i], view->radius()) < view->radius() - 1e-9;
    in_walls += in_wall ? 1 : 0;
    const DiscSet& shunned = batch.may_overlap ? grounds[layer_of(types[i])].braking : spawned;
    if (!in_wall && !batch.on_nodes && shunned.clear_of(positions[i], view->radius())) continue;

    const double radius = std::max(view->radius(), kNodeRadius);
    std::optional<Cell> node = view->nearest_open(positions[i]);
    const auto taken = [&] { return node && !spawned.clear_of(view->node_position(*node), radius); };
    if (node && taken()) {
      for (NearbyNodes flood(*view, *node); taken();) node = flood.next();
    }
    if (!node) return {};
    positions[i] = view->node_position(*node);
    spawned.add(positions[i], radius);
  }
  if (in_walls > 0) {
    warn(warnings_,
         fmt::format("{}.spawn.positions: {} of them put a unit in a wall, and moved to the nearest free ground",
                     batch.path, in_walls));
  }
  return positions;
}

std::vector<Vec2> Spawner::as_crowd(const Batch& batch, std::span<const int> types, const Grounds& grounds,
                                    Random& random, bool packed) {
  const std::span<const UnitType> kinds = army_.types();
  std::vector<int> turns(types.size());
  for (int i = 0; i < std::ssize(turns); ++i) turns[i] = i;
  // Types mix, and a unit's number says nothing about its place. Where room is short, the large go first.
  shuffle_items(turns, random);
  if (packed) std::ranges::stable_sort(turns, {}, [&](int i) { return -kinds[types[i]].radius; });

  std::map<int, Candidates> candidates;
  double widest = 0;
  for (const int type : types) widest = std::max(widest, kinds[type].radius);
  std::array placed_by_layer = {DiscSet(4 * widest), DiscSet(4 * widest)};
  std::vector<Vec2> positions(turns.size());
  for (const int i : turns) {
    const int type = types[i];
    const Ground& ground = grounds[layer_of(type)];
    DiscSet& placed = placed_by_layer[layer_of(type)];
    if (!candidates.contains(type)) {
      candidates.try_emplace(type, terrain_.view(army_.clearance_of_type(type)), batch.spawn, packed, false);
    }
    const double room = kinds[type].radius * (packed ? 1 : kLooseness);
    std::optional<Vec2> spot;
    do {
      spot = candidates.at(type).next(random);
      if (!spot) return {};
    } while (!placed.clear_of(*spot, room) || !ground.occupied.clear_of(*spot, room) ||
             (!batch.on_nodes && !ground.fixed.clear_of(*spot, room)));
    placed.add(*spot, room);
    positions[i] = *spot;
  }
  return positions;
}

/// A model that steps from node to node starts from the crowd that any other would have, so that the two compare.
std::vector<Vec2> Spawner::on_nearest_nodes(const Batch& batch, std::span<const int> types, std::span<const Vec2> crowd,
                                            Grounds& grounds, Random& random) {
  constexpr int kReach = 3;
  std::vector<std::optional<Vec2>> nodes(crowd.size());
  std::map<int, Candidates> spare;
  // Those whose own node is free take it first, so that nobody is pushed on by a unit that had to move anyway.
  for (const int reach : {0, kReach}) {
    for (std::size_t i = 0; i < crowd.size(); ++i) {
      if (nodes[i]) continue;
      Ground& ground = grounds[layer_of(types[i])];
      const auto view = terrain_.view(army_.clearance_of_type(types[i]));
      const double radius = std::max(view->radius(), kNodeRadius);
      const auto is_free = [&](Vec2 spot) {
        return lies_in(batch.spawn.rect, spot) && ground.spawned.clear_of(spot, radius) &&
               ground.fixed.clear_of(spot, radius);
      };
      const std::optional<Cell> near =
          view->nearest_open_around(crowd[i], view->node_of(crowd[i]), reach, [&](Cell node) {
            return is_free(view->node_position(node)) && view->in_sight(crowd[i], view->node_position(node), 0);
          });
      if (!near && reach == 0) continue;
      std::optional<Vec2> spot = near ? std::optional(view->node_position(*near)) : std::nullopt;
      while (!spot || !is_free(*spot)) {
        spot = spare.try_emplace(types[i], view, batch.spawn, true, true).first->second.next(random);
        if (!spot) return {};
      }
      ground.fixed.add(*spot, radius);
      nodes[i] = spot;
    }
  }
  std::vector<Vec2> positions;
  positions.reserve(nodes.size());
  for (const std::optional<Vec2>& node : nodes) positions.push_back(node.value_or(Vec2{}));
  return positions;
}

void Spawner::add(const Batch& batch, Grounds& grounds) {
  const Spawn& spawn = batch.spawn;
  const std::vector<int> types = types_of(batch);
  Random random(seed_, "spawn " + batch.path);
  const bool listed = !spawn.positions.empty();
  std::vector<Vec2> drawn =
      listed ? at_positions(batch, types, grounds) : as_crowd(batch, types, grounds, random, false);
  if (drawn.empty() && !listed) drawn = as_crowd(batch, types, grounds, random, true);
  const std::vector<Vec2> positions =
      batch.on_nodes && !listed ? on_nearest_nodes(batch, types, drawn, grounds, random) : drawn;
  if (positions.empty()) {
    throw InputError(fmt::format("{}.spawn: the free ground there has no room for {} units; {}, or spawn fewer",
                                 batch.path, types.size(), spawn.rect ? "enlarge the rect" : "choose a wider area"));
  }
  if (spawn.around && terrain_.view(army_.clearance_of_type(types.front()))->solid(cell_of(*spawn.around))) {
    warn(warnings_, fmt::format("{}.spawn.around: [{}, {}] is in a wall; the units start on the nearest free ground",
                                batch.path, spawn.around->x, spawn.around->y));
  }

  std::vector<int> units;
  for (std::size_t i = 0; i < positions.size(); ++i) {
    units.push_back(army_.add(batch.group, types[i], positions[i], groups_.team(batch.group)));
    groups_.enlist(batch.group, units.back());
    const double radius = army_.types()[types[i]].radius;
    Ground& ground = grounds[layer_of(types[i])];
    ground.occupied.add(drawn[i], radius);
    if (!listed) ground.spawned.add(positions[i], radius);
  }
  missions_.stand_down(units, groups_.tactics(batch.group).idle_mission());
}

}  // namespace muster
