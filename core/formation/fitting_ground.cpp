#include "muster/formation/fitting_ground.hpp"

#include <algorithm>
#include <span>

#include "muster/world/steps.hpp"

namespace muster {
namespace {

constexpr std::span<const Cell> kSideSteps(kSteps.data(), kStraightStepCount);

}  // namespace

GoalFlood::GoalFlood(const TerrainView& view, Cell goal)
    : view_(view), steps_(view.padded_size(), -1), queue_{goal}, low_(goal), high_(goal) {
  steps_[view.index(goal)] = 0;
}

void GoalFlood::extend_to(int limit) {
  while (!exhausted() && steps(queue_[expanded_]) < limit) expand_next();
}

int GoalFlood::extend_over(std::size_t nodes) {
  while (!exhausted() && queue_.size() < nodes) expand_next();
  return steps(queue_[std::clamp<std::size_t>(nodes, 1, queue_.size()) - 1]);
}

void GoalFlood::expand_next() {
  const Cell from = queue_[expanded_++];
  for (const Cell side : kSideSteps) {
    const Cell node = from + side;
    if (!view_.open(node) || steps(node) >= 0) continue;
    steps_[view_.index(node)] = steps(from) + 1;
    queue_.push_back(node);
    low_ = {std::min(low_.x, node.x), std::min(low_.y, node.y)};
    high_ = {std::max(high_.x, node.x), std::max(high_.y, node.y)};
  }
}

// A corridor of m nodes is m - 1 + ceil(2r) cells wide, and passing takes 4r.
Passages::Passages(const TerrainView& view)
    : view_(view), lanes_(static_cast<int>(std::ceil(4 * view.radius()) - std::ceil(2 * view.radius())) + 1) {}

void Passages::claim(Cell node) {
  constexpr int kClearedPastAFork = 12;  // Cells. In a web of aisles, this leaves most ways through free.
  if (claimed(node) || !narrow(node)) return;
  claimed_.resize(view_.padded_size());
  claimed_[view_.index(node)] = ++claims_;
  for (std::vector<std::pair<Cell, bool>> open = {{node, false}}; !open.empty();) {
    const auto [from, came_past_fork] = open.back();
    open.pop_back();
    const auto ways = std::ranges::count_if(kSideSteps, [&, at = from](Cell side) { return view_.open(at + side); });
    const bool past_fork = came_past_fork || ways > 2;
    for (const Cell side : kSideSteps) {
      const Cell next = from + side;
      if (past_fork && std::abs(next.x - node.x) + std::abs(next.y - node.y) > kClearedPastAFork) continue;
      if (!view_.open(next) || claimed_[view_.index(next)] == claims_ || !narrow(next)) continue;
      claimed_[view_.index(next)] = claims_;
      open.emplace_back(next, past_fork);
    }
  }
}

bool Passages::narrow(Cell node) const {
  if (view_.free_margin(node) > lanes_ + view_.radius()) return false;
  for (int dy = 0; dy < lanes_; ++dy) {
    for (int dx = 0; dx < lanes_; ++dx) {
      if (block_is_open({node.x - dx, node.y - dy})) return false;
    }
  }
  return true;
}

bool Passages::block_is_open(Cell corner) const {
  for (int dy = 0; dy < lanes_; ++dy) {
    for (int dx = 0; dx < lanes_; ++dx) {
      if (!view_.open({corner.x + dx, corner.y + dy})) return false;
    }
  }
  return true;
}

}  // namespace muster
