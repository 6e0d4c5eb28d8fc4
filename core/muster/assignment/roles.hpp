#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "muster/assignment/assignment_config.hpp"

namespace muster {

struct RoleCost {
  std::string name;
  double cost = 0;
};

/// Which slots suit a unit type. A slot without a role suits everyone.
struct UnitRoles {
  std::vector<std::string> roles;  ///< The roles that it fills; empty for all.
  std::vector<RoleCost> role_costs;
};

void describe(KeyVisitor& keys, RoleCost& role);
/// Lists the keys `roles` and `role_costs`; call it from within the unit type's own `describe`.
void describe(KeyVisitor& keys, UnitRoles& roles);

/// What a slot of `role` adds to the unit's travel cost; infinite if the slot is out.
double role_cost(const UnitRoles& unit, std::string_view role, const AssignmentConfig& config);

/// Whether the role is off the unit's list or has a cost for it.
bool role_mismatch(const UnitRoles& unit, std::string_view role);

}  // namespace muster
