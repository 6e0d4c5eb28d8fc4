#pragma once

#include <map>
#include <memory>
#include <vector>

#include "muster/units/movement_model.hpp"

namespace muster {

/// Moves every unit by the model of its mission.
class Motion {
 public:
  Motion() = default;
  /// Throws std::logic_error if a model that has begun cannot be cloned.
  Motion(const Motion& other);
  Motion& operator=(Motion&&) = default;

  void move(const MotionStep& step);

 private:
  struct Running {
    std::unique_ptr<MovementModel> model;
    std::vector<int> members;
  };

  void regroup(const MotionStep& step);

  std::map<const MovementMethod*, Running> running_;  ///< So they move in the order of the registry's rows.
  std::int64_t revision_ = -1;
};

}  // namespace muster
