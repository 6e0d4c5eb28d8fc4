#include "muster/simulation/scenario.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "muster/squads/groups.hpp"

namespace muster {

std::vector<std::string> find_model_faults(const UnitType& type, const Tactics& tactics, const Methods& methods) {
  const std::string& model = tactics.movement.model;
  const MovementMethod& method = methods.models.named(model);
  std::vector<std::string> faults;
  if (type.speed <= kFixtureSpeed) return faults;
  for (const auto& [key, limit] : {std::pair("acceleration", type.acceleration), {"turn_rate", type.turn_rate}}) {
    if (!limit || method.has_inertia) continue;
    faults.push_back(fmt::format(R"(unit_types.{}.{}: the model "{}" cannot keep to {}, as its units start, stop and )"
                                 R"(turn at once; remove the key, or give these units the movement.model "orca")",
                                 type.name, key, model, *limit));
  }
  if (type.radius > method.largest_radius && !type.ghost) {
    faults.push_back(fmt::format(R"(unit_types.{}.radius: {} is too large for the model "{}", which takes up to {}; )"
                                 R"(lower it, or give these units the movement.model "tiles" or "orca")",
                                 type.name, type.radius, model, method.largest_radius));
  }
  return faults;
}

std::vector<std::string> find_model_faults(const Scenario& scenario, const Methods& methods) {
  const Groups groups(scenario.groups, methods);
  std::vector<std::set<std::string>> types_in(scenario.groups.size());
  const std::vector<Intake> intakes = intakes_of(scenario);
  for (const Intake& intake : intakes) {
    if (scenario.groups[intake.group].members.empty()) types_in[intake.group].insert(intake.type);
  }

  std::set<std::string> faults;
  const auto check_types = [&](const std::set<std::string>& names, const Tactics& tactics) {
    for (const std::string& name : names) {
      const UnitType& type = scenario.unit_types[index_named(scenario.unit_types, name)];
      for (std::string& fault : find_model_faults(type, tactics, methods)) faults.insert(std::move(fault));
    }
  };
  const auto check = [&](const auto& self, int group, const Tactics& tactics) -> void {
    check_types(types_in[group], tactics);
    for (const std::string& member : scenario.groups[group].members) self(self, groups.named(member), tactics);
  };
  for (int group = 0; group < groups.size(); ++group) {
    if (scenario.groups[group].members.empty()) check(check, group, scenario.groups[group].tactics);
  }
  for (const Order& order : scenario.orders) {
    if (order.units.empty()) check(check, groups.named(order.group), order.tactics);
    std::set<std::string> selected;
    for (const int unit : order.units) selected.insert(intake_of(intakes, unit)->type);
    check_types(selected, order.tactics);
  }
  return {faults.begin(), faults.end()};
}

}  // namespace muster
