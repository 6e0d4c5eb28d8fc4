#pragma once

#include <memory>
#include <vector>

#include "muster/motion/movement_model.hpp"

namespace muster {

/// Whether slots must lie on distinct nodes for this built-in model, as for "tiles".
bool needs_slots_on_nodes(const MovementConfig& config);

/// Moves every unit by the model of its mission.
class Motion {
 public:
  /// `models` must outlive it. They move in the order of their rows.
  explicit Motion(const Catalogue<MovementMethod>& models) : models_(&models) {}
  Motion() = default;

  void move(const MotionStep& step);

 private:
  struct Running {
    std::unique_ptr<MovementModel> model;
    std::vector<int> members;
  };
  void regroup(const MotionStep& step);

  const Catalogue<MovementMethod>* models_ = &built_in_models();
  std::vector<Running> running_;  ///< One for each row of `models_`.
  std::int64_t revision_ = -1;
};

}  // namespace muster
