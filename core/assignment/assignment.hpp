#pragma once

#include <cstdint>
#include <vector>

namespace muster {

/// In place of a slot or a unit, where there is none.
constexpr int kUnassigned = -1;

struct AssignmentWork {
  std::int64_t costs_evaluated = 0;
  std::int64_t bids = 0;
  std::int64_t augmentations = 0;
};

struct Assignment {
  std::vector<int> slot_of;  ///< For each unit: its slot, or kUnassigned.
  double cost = 0;           ///< Travel and role costs of the placed units.
  int unplaced = 0;
  int role_mismatches = 0;
  AssignmentWork work;
};

}  // namespace muster
