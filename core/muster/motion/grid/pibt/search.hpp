#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <vector>

#include "muster/motion/grid/pibt/stepper.hpp"

namespace muster::pibt {

/// Okumura's LaCAM (2023): a depth-first search over the configurations of a party of units. PIBT proposes each
/// successor, under constraints that grow each time a configuration is come back to, until all its successors have been
/// tried. So it finds a plan if there is one. It can be carried on from tick to tick.
class ConfigurationSearch {
 public:
  enum class Outcome : std::uint8_t { going_on, found, impossible };
  /// A node for each unit of the party.
  using Configuration = std::vector<int>;
  /// In place of the targets, whether the search may end there.
  using Suffices = std::function<bool(const Configuration&)>;

  /// `party` stands still, highest priority first. `targets` has `kNone` for a unit that may end anywhere.
  ConfigurationSearch(const Fleet& fleet, std::vector<int> party, Configuration targets);

  /// Takes one from `budget` for each step of a unit that it considers. Leaves the fleet as it was.
  Outcome advance(Fleet& fleet, Stepper& stepper, std::int64_t& budget, const Suffices& suffices = {});
  /// Once found: the configurations after the present one, the next last.
  std::vector<Configuration> plan() const;

 private:
  /// Fixes the step of the unit at `depth` - 1 in a visit's order, beside what `before` fixes.
  struct Constraint {
    int before;
    int depth;
    int step;
  };
  struct Visit {
    const Configuration* configuration;
    int parent;
    std::vector<int> order;  ///< Places in the party, highest priority first.
    std::vector<Constraint> constraints = {{kNone, 0, kStay}};
    std::size_t tried = 0;
  };
  void arrange(Fleet& fleet, const Configuration& configuration) const;
  bool propose(Fleet& fleet, Stepper& stepper, Visit& visit, Configuration& next) const;
  void visit(const Fleet& fleet, Configuration configuration, int parent);
  bool is_target(const Configuration& configuration) const;

  std::vector<int> party_;
  Configuration targets_;
  std::map<Configuration, int> explored_;
  std::vector<Visit> visits_;
  std::vector<int> stack_;
};

}  // namespace muster::pibt
