#include "muster/motion/grid/pibt/fleet.hpp"

#include <algorithm>
#include <utility>

namespace muster::pibt {

void sort_by_priority(const Fleet& fleet, std::vector<int>& units) {
  std::vector<std::pair<std::uint64_t, int>> ranked;
  ranked.reserve(units.size());
  for (const int unit : units) {
    const Errand& errand = fleet.agents[unit].errand;
    const std::uint64_t idle = errand.aim == Aim::nothing ? 1 : 0;
    const auto nearness = static_cast<std::uint64_t>(kOutOfReach - errand.length);
    ranked.emplace_back(idle << 63 | static_cast<std::uint64_t>(errand.since) << 30 | nearness, unit);
  }
  std::sort(ranked.begin(), ranked.end());
  ranked.erase(std::unique(ranked.begin(), ranked.end()), ranked.end());
  units.clear();
  for (const auto& [rank, unit] : ranked) units.push_back(unit);
}

}  // namespace muster::pibt
