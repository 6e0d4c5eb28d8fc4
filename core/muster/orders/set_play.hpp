#pragma once

#include <optional>
#include <vector>

#include "muster/base/clock.hpp"
#include "muster/squads/roster.hpp"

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
  /// `play` must outlive it and its copies.
  SetPlay(const Play& play, const Groups& groups);

  void begin(const Clock& clock) { began_ = clock.tick; }
  bool has_begun() const { return began_.has_value(); }
  bool is_over(const Clock& clock) const { return time(clock) >= seconds_; }
  /// For a squad whose anchor moves from `before` to `frame` in this tick. Until the play begins, its slots are in
  /// their places in the shape.
  PlayPositions positions(const Units& units, const Groups& groups, const Clock& clock, const Squad& squad, Pose before,
                          Pose frame) const;

 private:
  struct Part {
    const SlotScript* script;
    ScriptFrame frame;
    ScriptMotion motion;
    int marked_group;  ///< -1 for none.
  };

  std::optional<double> time(const Clock& clock) const {
    return began_ ? std::optional(clock.seconds_since(*began_)) : std::nullopt;
  }
  static Vec2 place_of(const Part& part, Vec2 offset, Pose frame, std::optional<double> time);
  std::optional<int> marked_unit(const Units& units, const Groups& groups, const Part& part) const;

  double seconds_;
  std::vector<Part> parts_;
  std::optional<int> began_;
};

}  // namespace muster
