#pragma once

#include <functional>
#include <string>
#include <vector>

#include "muster/base/catalogue.hpp"
#include "muster/formation/layout.hpp"

namespace muster {

struct ShapeRequest {
  const FormationConfig& config;
  int count;  ///< At least 1.
  double spacing;
  double unit_radius;
  const TerrainView* view;
  Pose pose;
};

using Offsets = std::vector<Vec2>;

/// A value of `formation.shape`.
struct Shape {
  std::string name;
  std::string help;
  /// `count` (forward, right) offsets, no two of them closer than `spacing`.
  std::function<Offsets(const ShapeRequest&)> offsets;
  bool faces_outward = false;
  bool centred = true;        ///< Whether the goal is the mean of the slots.
  bool listed = false;        ///< Whether the config lists the slots, and so their orientations and roles too.
  bool keeps_layout = false;  ///< Whether units keep their own offsets, and `offsets` serves only where there are none.
};

const Catalogue<Shape>& built_in_shapes();

/// As the `lay_out` of the config's own shape.
Layout lay_out(const Shape& shape, const FormationConfig& config, const LayoutRequest& request);

/// Lines of `width`, front line first.
Offsets ranks(int count, int width, double spacing, double line_gap, double stagger);

Offsets grid_shape(const ShapeRequest& request);
Offsets line_shape(const ShapeRequest& request);
Offsets column_shape(const ShapeRequest& request);
Offsets wedge_shape(const ShapeRequest& request);
Offsets vee_shape(const ShapeRequest& request);
Offsets circle_shape(const ShapeRequest& request);
Offsets half_circle_shape(const ShapeRequest& request);
Offsets rings_shape(const ShapeRequest& request);
Offsets star_shape(const ShapeRequest& request);
Offsets rectangle_shape(const ShapeRequest& request);
Offsets fan_shape(const ShapeRequest& request);
Offsets cluster_shape(const ShapeRequest& request);

/// Splits `total` in proportion to `weights`; the parts add up to it exactly.
std::vector<int> apportion(int total, const std::vector<double>& weights);

}  // namespace muster
