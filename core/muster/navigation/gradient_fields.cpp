// The methods whose nodes point down the slope of their 8 neighbours: "gradient8" and "gradient16".
#include "muster/base/angles.hpp"
#include "muster/navigation/flooded_field.hpp"

namespace muster {
namespace {

class GradientField : public FreeHeadingField {
 public:
  using FreeHeadingField::FreeHeadingField;

 protected:
  Vec2 heading(int index) const override {
    Vec2 downhill;
    for (int step = 0; step < kStepCount; ++step) {
      const bool blocked = !view().can_step(index, step);
      const double rise = blocked ? 1 : cost_after(index, step) - cost_at(index);
      downhill -= Vec2{kSteps[step].x * rise, kSteps[step].y * rise};
    }
    return downhill;
  }
};

/// Beside a crease of the octagonal contours the sum blends two faces. In the open, the nearer face's heading is used.
class CompassGradientField final : public GradientField {
 public:
  using GradientField::GradientField;

 private:
  Vec2 heading(int index) const override {
    constexpr double kCompassPoint = 22.5;
    constexpr unsigned kAllSteps = 255;
    const Vec2 downhill = GradientField::heading(index);
    if (view().steps_from(index) != kAllSteps || downhill == Vec2{}) return downhill;
    return direction_of(kCompassPoint * std::floor(degrees_of(downhill) / kCompassPoint + 0.5));
  }
};

}  // namespace

const Flooding kGradient8Flooding = {FloodMeasure::step_count, read_as<GradientField>};
const Flooding kGradient16Flooding = {FloodMeasure::octile_length, read_as<CompassGradientField>};

FieldPointer make_gradient8_field(const FloodRequest& request) { return whole_field(kGradient8Flooding, request); }
FieldPointer make_gradient16_field(const FloodRequest& request) { return whole_field(kGradient16Flooding, request); }

}  // namespace muster
