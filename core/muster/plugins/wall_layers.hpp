#pragma once

#include <memory>
#include <string>
#include <vector>

#include "muster/units/movement_model.hpp"

namespace muster {

/// The walls as a plug-in gets them: a layer of bytes for each distinct set of solid cells that some unit sees.
class WallLayers {
 public:
  /// Returns whether the bytes have changed.
  bool update(const MotionStep& step);
  const std::string& bytes() const { return bytes_; }
  int layer_of_mission(int mission) const { return layer_of_mission_[mission]; }

 private:
  /// By mission; null for one with no unit. Holding them keeps a rebuilt view from reusing the address.
  std::vector<std::shared_ptr<const TerrainView>> views_;
  std::vector<int> layer_of_mission_;
  std::string bytes_;
};

}  // namespace muster
