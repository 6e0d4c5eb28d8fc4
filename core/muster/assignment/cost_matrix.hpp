#pragma once

#include <Eigen/Core>

namespace muster {

/// A row for each unit and a column for each slot. Infinity forbids a pair.
struct CostMatrix {
  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> values;
};

}  // namespace muster
