#pragma once

#include <string>
#include <vector>

#include "muster/base/random.hpp"
#include "muster/simulation/context.hpp"
#include "muster/spatial/disc_set.hpp"

namespace muster {

/// std::shuffle gives different orders with different standard libraries.
inline void shuffle_items(std::vector<int>& items, Random& random) {
  for (int i = static_cast<int>(items.size()) - 1; i > 0; --i) std::swap(items[i], items[random.below(i + 1)]);
}

/// Puts new units on the map, clear of walls and of the units that were there when it was made.
class Spawner {
 public:
  explicit Spawner(Context& context);

  /// Keeps crowds off listed positions that are yet to be spawned.
  void reserve(const Group& group);
  /// `path` is the key that owns `spawn`: it names the random stream, and the culprit if there is no room.
  void spawn(const std::string& path, int group, const Spawn& spawn, const std::vector<Contingent>& contingents);

 private:
  struct Batch;
  std::vector<Vec2> at_positions(const Batch& batch);
  std::vector<Vec2> as_crowd(const Batch& batch, Random& random, bool packed);
  bool steps_on_nodes(int group) const;

  Context& context_;
  DiscSet occupied_;  ///< Units, and positions reserved for units.
  DiscSet spawned_;   ///< What a listed position keeps clear of when it has to move.
};

}  // namespace muster
