#pragma once

#include <cstdint>
#include <vector>

#include "muster/world/grid.hpp"

namespace muster::tiles {

/// The ground that a unit stands on, or sweeps in one step. A shape rather than a set of cells, so that one test
/// serves units of any size, on or off the nodes.
struct Claim {
  Vec2 from;
  Vec2 to;
  double radius = 0;
};

/// How deep a disc at `point` reaches into the claim, as a share of the distance they should keep; 0 if it is clear.
double intrusion(Vec2 point, double radius, const Claim& claim);

/// Who claims what.
class Board {
 public:
  /// Keeps the claims unless the map's size changes.
  void resize(int width, int height, std::size_t units);
  /// Replaces the unit's claim.
  void claim(int unit, const Claim& claim);
  void release(int unit);

  /// The other units whose claims are in the way of a step by `unit`. Moving away from an overlap is never blocked.
  /// Valid until the next call.
  const std::vector<int>& blockers(int unit, const Claim& step);
  /// Whether `unit` could stand at `point`.
  bool vacant(int unit, Vec2 point, double radius);
  const Claim& claim_of(int unit) const { return claims_[unit]; }
  std::int64_t claims_tested() const { return claims_tested_; }

 private:
  struct Entry {
    int unit;
    int next;
  };
  template <class Visit>
  void for_cells_under(const Claim& claim, const Visit& visit);

  int width_ = 0;
  int height_ = 0;
  std::vector<Claim> claims_;
  std::vector<std::uint8_t> listed_;
  std::vector<int> first_entry_;  ///< For each cell, a list of the claims whose bounding box covers it.
  std::vector<Entry> entries_;
  int spare_entry_ = -1;
  std::vector<int> blockers_;
  std::int64_t claims_tested_ = 0;
};

}  // namespace muster::tiles
