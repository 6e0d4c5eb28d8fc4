// "eikonal": down the slope of travel times, with exact headings where a goal is in sight.
#include <algorithm>

#include "muster/navigation/flooded_field.hpp"

namespace muster {
namespace {

class EikonalField final : public FreeHeadingField {
 public:
  using FreeHeadingField::FreeHeadingField;

 private:
  Vec2 heading(int index) const override {
    const std::vector<int>& sources = flood().sources;
    const int goal = sources[sources.size() == 1 ? 0 : slot_of(view().cell_at(index))];
    const Vec2 from = view().node_position(view().cell_at(index));
    const Vec2 to = view().node_position(view().cell_at(goal));
    if (!view().in_sight(from, to, view().radius())) return upwind(index);
    // Marching charges a node's whole weight and none of the goal's; a straight line, half of each.
    const double allowance = 0.5 * (view().weight_at(goal) - view().weight_at(index)) + 1e-6;
    const bool no_costlier = view().uniform() || view().straight_cost(from, to) <= cost_at(index) + allowance;
    return no_costlier ? to - from : upwind(index);
  }

  /// Where the front came from.
  Vec2 upwind(int index) const {
    const auto slope = [&](int offset) {
      const double ahead = cost_at(index + offset);
      const double behind = cost_at(index - offset);
      const double drop = std::max(cost_at(index) - std::min(ahead, behind), 0.0);
      return ahead <= behind ? drop : -drop;
    };
    return {slope(1), slope(view().stride())};
  }
};

}  // namespace

const Flooding kEikonalFlooding = {FloodMeasure::travel_time, read_as<EikonalField>};

FieldPointer make_eikonal_field(const FloodRequest& request) { return whole_field(kEikonalFlooding, request); }

}  // namespace muster
