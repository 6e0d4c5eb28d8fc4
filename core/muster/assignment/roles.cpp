#include "muster/assignment/roles.hpp"

#include <algorithm>

#include "muster/assignment/costs.hpp"

namespace muster {
namespace {

bool fills_role(const UnitRoles& unit, std::string_view role) {
  return unit.roles.empty() || std::find(unit.roles.begin(), unit.roles.end(), role) != unit.roles.end();
}

std::optional<double> listed_role_cost(const UnitRoles& unit, std::string_view role) {
  for (const RoleCost& listed : unit.role_costs) {
    if (listed.name == role) return listed.cost;
  }
  return std::nullopt;
}

}  // namespace

void describe(KeyVisitor& keys, RoleCost& role) {
  keys.value({"cost", "Added to the travel cost", "cost", {0, 1e9}}, &role.cost);
}

void describe(KeyVisitor& keys, UnitRoles& roles) {
  keys.value({"roles", "The roles of the slots that suit this type; empty for all"}, &roles.roles);
  keys.named({"role_costs", "What a slot of each role costs this type"}, roles.role_costs);
}

double role_cost(const UnitRoles& unit, std::string_view role, const AssignmentConfig& config) {
  const RoleRule rule = role.empty() ? RoleRule::ignore : parse_role_rule(config);
  if (rule == RoleRule::ignore) return 0;
  const bool fills = fills_role(unit, role);
  if (!fills && rule == RoleRule::hard) return kForbidden;
  const double cost = listed_role_cost(unit, role).value_or(fills ? 0 : config.role_penalty);
  return cost > config.role_limit.value_or(kForbidden) ? kForbidden : cost;
}

bool role_mismatch(const UnitRoles& unit, std::string_view role) {
  return !role.empty() && (!fills_role(unit, role) || listed_role_cost(unit, role).value_or(0) > 0);
}

}  // namespace muster
