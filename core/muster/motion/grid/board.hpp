#pragma once

#include <cstdint>
#include <vector>

#include "muster/spatial/buckets.hpp"
#include "muster/world/grid.hpp"

namespace muster::grid {

/// The ground that a unit stands on, or sweeps in one step. A shape rather than a set of cells, so that one test
/// serves units of any size, on or off the nodes.
struct Reservation {
  Vec2 from;
  Vec2 to;
  double radius = 0;
};

/// How deep a disc at `point` reaches into the reservation, as a share of the distance they should keep; else 0.
double intrusion(Vec2 point, double radius, const Reservation& reservation);

/// Who has reserved what.
class Board {
 public:
  /// Keeps the reservations unless the map's size changes.
  void resize(int width, int height, std::size_t units);
  /// Replaces the unit's reservation.
  void reserve(int unit, const Reservation& reservation);
  void release(int unit);

  /// The other units whose reservations are in the way of a step by `unit`. Moving away from an overlap is never
  /// blocked. Valid until the next call.
  const std::vector<int>& blockers(int unit, const Reservation& step);
  /// Whether `unit` could stand at `point`.
  bool vacant(int unit, Vec2 point, double radius);
  /// The other units whose reservations come within `reach` of `point`. Valid until the next call.
  const std::vector<int>& around(int unit, Vec2 point, double reach);
  const Reservation& reservation_of(int unit) const { return reservations_[unit]; }
  std::int64_t reservations_tested() const { return reservations_tested_; }

 private:
  template <class Visit>
  void for_cells_under(const Reservation& reservation, const Visit& visit);
  /// Visits, perhaps more than once, each unit whose reservation may touch this one.
  template <class Visit>
  void for_candidates(const Reservation& reservation, const Visit& visit);

  int width_ = 0;
  int height_ = 0;
  std::vector<Reservation> reservations_;
  std::vector<std::uint8_t> listed_;
  BucketLists cells_;        ///< For each cell, the units whose reservation has a bounding box that covers it.
  std::vector<int> giants_;  ///< Units that would cover too many cells, and are in none.
  std::vector<int> blockers_;
  std::int64_t reservations_tested_ = 0;
};

}  // namespace muster::grid
