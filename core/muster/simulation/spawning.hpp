#pragma once

#include <array>
#include <string>
#include <vector>

#include "muster/base/random.hpp"
#include "muster/spatial/disc_set.hpp"
#include "muster/squads/groups.hpp"

namespace muster {

/// Puts new units on the map, clear of walls and of the units that are there.
class Spawner {
 public:
  /// The units of one `spawn`.
  struct Batch {
    std::string path;  ///< The key that owns `spawn`: it names the random stream, and the culprit if there is no room.
    int group;
    const Spawn& spawn;
    std::vector<Contingent> contingents;
    bool on_nodes;
    bool may_overlap = true;  ///< Whether a listed position is kept even where another unit stands.
  };

  Spawner(Army& army, Groups& groups, Missions& missions, Terrain& terrain, Warnings& warnings, std::int64_t seed)
      : army_(army), groups_(groups), missions_(missions), terrain_(terrain), warnings_(warnings), seed_(seed) {}

  /// Crowds keep off the listed positions of all batches. Throws InputError at the first batch that finds no room.
  void spawn(std::span<const Batch> batches);

 private:
  struct Ground {
    DiscSet occupied{1.5};  ///< Listed positions, and units where they were drawn.
    DiscSet spawned{1.5};   ///< What a listed position keeps clear of when it has to move.
    DiscSet braking{1.5};   ///< What heavy units need to stop in.
    DiscSet fixed{1.5};     ///< Listed positions, and the nodes that crowds have moved onto.
  };
  /// One for aircraft and one for the others, since neither is in the other's way.
  using Grounds = std::array<Ground, 2>;

  int layer_of(int type) const { return army_.clearance_of_type(type).aloft() ? 1 : 0; }
  std::vector<int> types_of(const Batch& batch) const;
  void add(const Batch& batch, Grounds& grounds);
  std::vector<Vec2> at_positions(const Batch& batch, std::span<const int> types, Grounds& grounds);
  std::vector<Vec2> as_crowd(const Batch& batch, std::span<const int> types, const Grounds& grounds, Random& random,
                             bool packed);
  std::vector<Vec2> on_nearest_nodes(const Batch& batch, std::span<const int> types, std::span<const Vec2> crowd,
                                     Grounds& grounds, Random& random);

  Army& army_;
  Groups& groups_;
  Missions& missions_;
  Terrain& terrain_;
  Warnings& warnings_;
  std::int64_t seed_;
};

}  // namespace muster
