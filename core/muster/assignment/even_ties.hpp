#pragma once

#include <vector>

#include "muster/assignment/costs.hpp"

namespace muster {

/// Trips that run one way along one straight line cost the same in all however their units share out their slots.
/// This has those units keep their order, which is the most even way: it has the least longest trip and the least sum
/// of squares, and nobody passes anyone. The total cost stays as it is, but for rounding.
void even_out_ties(const Costs& costs, std::vector<int>& column_of);

}  // namespace muster
