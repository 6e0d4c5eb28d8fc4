#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "muster/motion/grid/pibt/fleet.hpp"
#include "muster/units/movement_model.hpp"

namespace muster::pibt {

/// A field leads to the nearest slot, so a unit turns to its own at least this far out.
constexpr double kLeastTableReach = 6;

/// What is left to a unit's goal after each step from a node, and at `kStay` from the node itself.
struct Outlook {
  std::array<int, kStepCount + 1> left;
};

/// Tells units how far they are from their goals, within a tick's budget of work. Over plain ground that is arithmetic;
/// elsewhere each unit has a distance table. A crowd too large for tables of the whole way follows its field at first.
class Guide {
 public:
  /// Farther than `table_reach` from its formation, a unit that is `on_field` keeps to that.
  Guide(const MotionStep& step, Fleet& fleet, double table_reach, std::int64_t budget)
      : step_(step), fleet_(fleet), table_reach_(table_reach), budget_(budget) {}

  Outlook outlook(int unit, int node);
  /// The same from the node alone; `kOutOfReach` while the unit waits for its table.
  int left(int unit, int node);
  /// To the goal of `unit` from any node, if that is known exactly.
  std::optional<int> distance(int unit, int node);
  /// Whether the way of `unit` gets shorter from one node to its neighbour.
  bool leads_on(int unit, int from, int to);
  /// The first step of a cheapest way; `kStay` at its end.
  int best_step(int unit, int node);
  /// Has later routes shun the corridors that this one takes the other way, as lacam3 spreads its paths.
  void book_route(int unit);
  bool has_budget() const { return budget_ > 0; }

 private:
  enum class Source : std::uint8_t { arithmetic, table, field, none };
  Source source(int unit, Cell node);
  int read(int unit, Source from, Cell node) const;
  bool field_leads_on(int unit, Cell node) const;
  bool settle(int unit, Cell node);
  int penalty(int unit, int node, int step);

  const MotionStep& step_;
  Fleet& fleet_;
  double table_reach_;
  std::int64_t budget_;
  std::vector<int> tables_begun_;  ///< By order + 1.
};

/// Exchanges goals as in TSWAP (Okumura and Défago, 2022). A unit hands its goal to one that is in its way and has a
/// nearer one, be it at rest there or coming the other way; and those with the longest ways look among all for
/// partners, while `budget` lasts. Each exchange shortens the longest way that it changes, so exchanges come to an end.
/// Tries `movers`, and adds to them the units at rest that it sets going.
void exchange_goals(const MotionStep& step, Fleet& fleet, Guide& guide, std::vector<int>& movers, std::int64_t& budget);

}  // namespace muster::pibt
