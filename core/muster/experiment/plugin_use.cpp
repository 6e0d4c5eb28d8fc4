#include "muster/experiment/plugin_use.hpp"

#include <algorithm>

#include "muster/io/scenario/scenario_file.hpp"

namespace muster {
namespace {

bool chooses_plugin(const Scenario& scenario, const PluginIdentity& plugin) {
  // A group with no order stands still, so only orders count.
  return std::ranges::any_of(scenario.orders, [&](const Order& order) {
    return std::ranges::any_of(plugin.keys, [&](const std::string& key) {
      const Tactics& tactics = order.tactics;
      return plugin.name == (key == "movement.model" ? tactics.movement.model : tactics.assignment.algorithm);
    });
  });
}

}  // namespace

std::vector<PluginIdentity> unused_plugins(const SweepPlan& plan) {
  std::vector<PluginIdentity> unused = plan.request().plugins.identities();
  for (int variant = 0; variant < plan.variants() && !unused.empty(); ++variant) {
    for (int seed = 0; seed < plan.seeds(); ++seed) {
      try {
        const Scenario scenario = plan.scenario_of(variant * plan.seeds() + seed).scenario;
        std::erase_if(unused, [&](const PluginIdentity& plugin) { return chooses_plugin(scenario, plugin); });
        break;
      } catch (const InputError&) {
        continue;  // This seed's order cannot be drawn, which its run will report.
      }
    }
  }
  return unused;
}

}  // namespace muster
