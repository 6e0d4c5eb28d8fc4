#pragma once

#include <memory>
#include <vector>

#include "muster/motion/movement_model.hpp"

namespace muster {

/// Whether slots must lie on distinct nodes for this model, as for "tiles".
bool needs_slots_on_nodes(const MovementConfig& config);

/// Moves every unit by the model of its mission.
class Motion {
 public:
  void move(const MotionStep& step);

 private:
  struct Running {
    std::unique_ptr<MovementModel> model;
    std::vector<int> members;
  };
  void regroup(const MotionStep& step);

  std::vector<Running> running_;  ///< One for each row of the table of models.
  std::int64_t revision_ = -1;
};

}  // namespace muster
