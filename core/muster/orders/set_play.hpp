#pragma once

#include <optional>
#include <span>
#include <vector>

#include "muster/base/clock.hpp"
#include "muster/orders/roster.hpp"

namespace muster {

/// Where a play puts the slots that it moves.
struct PlayPositions {
  std::vector<int> members;  ///< Indices into the squad's units.
  std::vector<Vec2> places;
  std::vector<Vec2> velocities;
};

/// The play of one order, as it unfolds.
class SetPlay {
 public:
  /// All three must outlive it.
  SetPlay(const Play& play, const Groups& groups, const Clock& clock);

  void begin() { began_ = clock_->tick; }
  bool has_begun() const { return began_.has_value(); }
  bool is_over() const { return time() >= seconds_; }
  /// For a squad whose anchor moves from `before` to `frame` in this tick. Until the play begins, its slots are in
  /// their places in the shape.
  PlayPositions positions(const Units& units, const Squad& squad, Pose before, Pose frame) const;

 private:
  struct Part {
    const SlotScript* script;
    ScriptFrame frame;
    ScriptMotion motion;
    int marked_group;  ///< -1 for none.
  };
  std::optional<double> time() const;
  static Vec2 place_of(const Part& part, Vec2 offset, Pose frame, std::optional<double> time);
  std::optional<int> marked_unit(const Units& units, const Part& part) const;

  const Groups* groups_;
  const Clock* clock_;
  double seconds_;
  std::vector<Part> parts_;
  std::optional<int> began_;
};

}  // namespace muster
