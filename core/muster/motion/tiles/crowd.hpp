#pragma once

#include <vector>

#include "muster/motion/tiles/walker.hpp"

namespace muster::tiles {

/// A route that everybody else has to leave, and keep off, until its owner has travelled it.
struct Clearway {
  int owner = kNobody;
  Cell end;
  double steps_left = 0;
  std::vector<Claim> lane;
  Rect surroundings;  ///< Those of two clearways never overlap.

  bool covers(Vec2 point, double radius) const;
  bool is_near(Vec2 point) const;
};

/// The state of the model, and the rules that keep it consistent.
class Crowd {
 public:
  std::vector<Walker> walkers;  ///< By unit.
  Board board;
  std::vector<Clearway> clearways;

  void resize(int width, int height, std::size_t units);

  bool is_free(int unit, const Claim& step) { return walkers[unit].ghost || board.blockers(unit, step).empty(); }
  bool is_vacant(int unit, Cell node);
  /// Whether the unit would stand on a clearway at `node`, be it its own.
  bool on_clearway(int unit, Cell node) const;

  /// Whether a unit going the other way has just left the cell that this step enters.
  bool meets_traffic(int unit, int step) const;
  void leave_trail(int unit, int step);

  /// Claims the ground from where the unit is to the end of its step, if any.
  void stake(int unit);
  void begin_step(int unit, Cell to, State state = State::following);
  /// Moves a stepping unit as far as its stride and the units before it allow. Returns whether it reached its node.
  bool advance(int unit);
  /// The time in seconds at which this tick ends.
  void set_clock(double now) { now_ = now; }

 private:
  struct Trail {
    std::uint32_t fades_at : 29;  ///< In `kTrailTime`.
    std::uint32_t heading : 3;
  };
  static constexpr double kTrailTime = 0.125;
  std::size_t trail_index(Cell node) const { return static_cast<std::size_t>(node.y) * width_ + node.x; }
  bool held_up(int unit, Vec2 to);

  std::vector<Trail> trails_;
  int width_ = 0;
  double now_ = 0;
  std::int64_t steps_begun_ = 0;
};

}  // namespace muster::tiles
