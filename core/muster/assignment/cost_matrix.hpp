#pragma once

#include <Eigen/Core>
#include <vector>

#include "muster/base/vec2.hpp"

namespace muster {

/// A row for each unit and a column for each slot. Infinity forbids a pair.
struct CostMatrix {
  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> values;
  /// Where they are, if that is known, for an algorithm that wants more than costs.
  std::vector<Vec2> units = {};
  std::vector<Vec2> slots = {};
};

}  // namespace muster
