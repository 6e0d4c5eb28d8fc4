#include "muster/motion/grid/pibt/ground.hpp"

#include <algorithm>
#include <cstdlib>
#include <utility>

namespace muster::pibt {

Ground::Ground(std::shared_ptr<const TerrainView> view, unsigned allowed_steps)
    : view_(std::move(view)), allowed_steps_(allowed_steps), rough_(view_->padded_size()) {
  for (int y = 0; y < view_->height(); ++y) {
    int in_row = 0;
    for (int node = view_->index({0, y}), end = node + view_->width(); node < end; ++node) {
      in_row += static_cast<int>(view_->weight_at(node) != view_->lightest_weight());
      rough_[node] = rough_[node - view_->stride()] + in_row;
    }
  }
}

int Ground::least_cost(Cell from, Cell to) const {
  const int across = std::abs(from.x - to.x);
  const int down = std::abs(from.y - to.y);
  const int diagonals = allowed_steps_ >> kStraightStepCount != 0 ? std::min(across, down) : 0;
  return view_->lightest_weight() * (kCellCost * (across + down - 2 * diagonals) + kDiagonalCost * diagonals);
}

bool Ground::plain_between(Cell from, Cell to) const {
  const int left = std::min(from.x, to.x) - 1;
  const int right = std::max(from.x, to.x);
  const auto up_to = [&](int y) { return rough_[view_->index({right, y})] - rough_[view_->index({left, y})]; };
  return up_to(std::max(from.y, to.y)) == up_to(std::min(from.y, to.y) - 1);
}

}  // namespace muster::pibt
