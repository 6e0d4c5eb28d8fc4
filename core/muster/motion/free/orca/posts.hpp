#pragma once

#include <optional>
#include <span>
#include <vector>

#include "muster/spatial/disc_set.hpp"
#include "muster/units/movement_model.hpp"

namespace muster {

/// Brings units that have no slot back to where they stood before they made way.
class Posts {
 public:
  void regroup(const MotionStep& step, std::span<const int> members);
  /// Gives a steering target to each that is away, until `end_tick`.
  void begin_tick(const MotionStep& step);
  void end_tick(const MotionStep& step);

  /// Safe beside calls for other units.
  void note_push(int unit) { posts_[unit].left = true; }

 private:
  struct Post {
    std::optional<Vec2> position;
    bool left = false;
    bool returning = false;
  };
  /// By a wall, a slot or the post of another.
  bool is_taken(const MotionStep& step, int unit);

  std::vector<int> idle_;
  std::vector<int> steered_;
  std::vector<Post> posts_;
  std::optional<DiscSet> slots_;  ///< Gathered when first needed after a change.
};

}  // namespace muster
