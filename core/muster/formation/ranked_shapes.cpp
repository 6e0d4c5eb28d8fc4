#include <algorithm>

#include "muster/formation/shapes.hpp"

namespace muster {
namespace {

double line_gap_of(const ShapeRequest& request) {
  return std::max(request.spacing, request.config.line_gap.value_or(0));
}

}  // namespace

Offsets ranks(int count, int width, double spacing, double line_gap, double stagger) {
  width = std::clamp(width, 1, count);
  Offsets offsets;
  offsets.reserve(count);
  for (int line = 0; line * width < count; ++line) {
    const int in_line = std::min(width, count - line * width);
    // Staggered lines stay in their files: half a step aside would bring a short line too near the one ahead.
    const double indent = stagger == 0 ? (width - in_line) / 2.0 : std::floor((width - in_line) / 2.0);
    for (int file = 0; file < in_line; ++file) {
      const double right = (file + indent - (width - 1) / 2.0) * spacing;
      offsets.push_back({-line * line_gap - stagger * std::abs(right), right});
    }
  }
  return offsets;
}

Offsets grid_shape(const ShapeRequest& request) {
  const int width = request.config.units_per_line.value_or(static_cast<int>(std::ceil(std::sqrt(request.count))));
  return ranks(request.count, width, request.spacing, line_gap_of(request), request.config.stagger);
}

Offsets line_shape(const ShapeRequest& request) {
  return ranks(request.count, request.count, request.spacing, 0, request.config.stagger);
}

Offsets column_shape(const ShapeRequest& request) {
  return ranks(request.count, request.config.units_per_line.value_or(1), request.spacing, line_gap_of(request), 0);
}

Offsets wedge_shape(const ShapeRequest& request) {
  Offsets offsets;
  for (int line = 0, left = request.count; left > 0; left -= ++line) {
    const int in_line = std::min(line + 1, left);
    for (int file = 0; file < in_line; ++file) {
      offsets.push_back({-line * line_gap_of(request), (file - (in_line - 1) / 2.0) * request.spacing});
    }
  }
  return offsets;
}

Offsets vee_shape(const ShapeRequest& request) {
  const double step = request.spacing * std::sqrt(0.5);
  // An even count has two slots at the tip, so that the wings are equally long.
  const bool blunt = request.count % 2 == 0;
  Offsets offsets;
  for (int slot = 0; slot < request.count; ++slot) {
    const int back = (slot + (blunt ? 0 : 1)) / 2;
    const double aside = back * step + (blunt ? request.spacing / 2 : 0);
    offsets.push_back({-back * step, slot % 2 == 0 ? aside : -aside});
  }
  return offsets;
}

}  // namespace muster
