#pragma once

#include <vector>

#include "muster/orders/orders.hpp"
#include "muster/simulation/terrain_works.hpp"

namespace muster {

/// The scenario's timed events.
class Events {
 public:
  Events(Context& context, Orders& orders);

  /// Carries out those that are due, and goes on with terrain changes that had to wait.
  void serve();
  /// Leads units off cells that are about to close.
  void evacuate() { works_.evacuate(); }
  bool busy() const { return next_ < schedule_.size() || works_.busy(); }

 private:
  void add_units(int index);
  void remove_units(int index);

  Context& context_;
  Orders& orders_;
  TerrainWorks works_;
  std::vector<int> schedule_;  ///< Indices into the scenario's events, by tick.
  std::size_t next_ = 0;
};

}  // namespace muster
