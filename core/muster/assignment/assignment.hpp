#pragma once

#include <cstdint>
#include <optional>
#include <vector>

namespace muster {

/// In place of a slot or a unit, where there is none.
constexpr int kUnassigned = -1;

struct AssignmentWork {
  std::int64_t costs_evaluated = 0;  ///< Each look at a pair's cost, computed or stored.
  std::int64_t bids = 0;
  std::int64_t augmentations = 0;
  std::int64_t cells_expanded = 0;  ///< By the searches for the cost "path".
};

struct Assignment {
  std::vector<int> slot_of;  ///< For each unit: its slot, or kUnassigned.
  double cost = 0;           ///< Travel and role costs of the placed units.
  int unplaced = 0;
  int role_mismatches = 0;
  AssignmentWork work;

  /// From "hungarian", "hybrid" and "auction", if every unit or every slot is used; otherwise empty. No pair costs
  /// less than its two duals, and those of the larger side are at most 0, so no assignment costs less than their sum.
  std::vector<double> unit_duals;
  std::vector<double> slot_duals;
  std::optional<double> lower_bound;  ///< From the same three: no assignment of as many units costs less.
  std::optional<double> epsilon;      ///< From "auction": the cost is within this much a placed unit of the optimum.
};

}  // namespace muster
