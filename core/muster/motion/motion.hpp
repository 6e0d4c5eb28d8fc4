#pragma once

#include <array>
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

  /// On the ground and in the air, by method, so that they move in the order of the registry's rows.
  std::array<std::map<const MovementMethod*, Running>, 2> running_;
  /// `Units::ghost` as each of the two sees it; empty without aircraft.
  std::array<std::vector<std::uint8_t>, 2> ghosts_;
  std::int64_t revision_ = -1;
};

}  // namespace muster
