#include "muster/formation/fitting_ground.hpp"

#include <algorithm>
#include <vector>

namespace muster {

GoalFlood::GoalFlood(const TerrainView& view, Cell goal)
    : view_(view), steps_(view.width(), view.height(), -1), flood_(goal, kStraightSteps), low_(goal), high_(goal) {
  steps_[goal] = 0;
}

void GoalFlood::extend_to(int limit) {
  while (!exhausted() && flood_.depth() < limit) expand_next();
}

int GoalFlood::extend_over(std::size_t nodes) {
  while (!exhausted() && flood_.cells().size() < nodes) expand_next();
  return steps(flood_.cells()[std::clamp<std::size_t>(nodes, 1, flood_.cells().size()) - 1]);
}

int GoalFlood::steps_to(Cell node) {
  while (!exhausted() && steps(node) < 0) expand_next();
  return steps(node);
}

void GoalFlood::expand_next() {
  flood_.expand([&](Cell node) {
    if (!view_.open(node) || steps(node) >= 0) return false;
    steps_[node] = flood_.depth() + 1;
    low_ = {std::min(low_.x, node.x), std::min(low_.y, node.y)};
    high_ = {std::max(high_.x, node.x), std::max(high_.y, node.y)};
    return true;
  });
}

// A corridor of m nodes is m - 1 + ceil(2r) cells wide, and passing takes 4r.
Passages::Passages(const TerrainView& view)
    : view_(view),
      lanes_(static_cast<int>(std::ceil(4 * view.radius()) - std::ceil(2 * view.radius())) + 1),
      reserved_(view.width(), view.height()) {}

void Passages::reserve(Cell node) {
  constexpr int kClearedPastAFork = 12;  // Cells. In a web of aisles, this leaves most ways through free.
  if (reserved(node) || !narrow(node)) return;
  reserved_[node] = ++reservations_;
  for (std::vector<std::pair<Cell, bool>> open = {{node, false}}; !open.empty();) {
    const auto [from, came_past_fork] = open.back();
    open.pop_back();
    const auto ways =
        std::ranges::count_if(kStraightSteps, [&, at = from](Cell side) { return view_.open(at + side); });
    const bool past_fork = came_past_fork || ways > 2;
    for (const Cell side : kStraightSteps) {
      const Cell next = from + side;
      if (past_fork && std::abs(next.x - node.x) + std::abs(next.y - node.y) > kClearedPastAFork) continue;
      if (!view_.open(next) || reserved_[next] == reservations_ || !narrow(next)) continue;
      reserved_[next] = reservations_;
      open.emplace_back(next, past_fork);
    }
  }
}

// A mere square is no passing place: once a unit has its slot there, it is as narrow as the rest.
bool Passages::narrow(Cell node) const {
  if (view_.free_margin(node) > lanes_ + view_.radius()) return false;
  return !in_open_block(node, {lanes_, lanes_ + 1}) && !in_open_block(node, {lanes_ + 1, lanes_});
}

bool Passages::in_open_block(Cell node, Cell size) const {
  const int area = size.x * size.y;
  const auto offset = [size](int i) { return Cell{i % size.x, i / size.x}; };
  for (int place = 0; place < area; ++place) {
    const Cell corner = {node.x - offset(place).x, node.y - offset(place).y};
    int open = 0;
    while (open < area && view_.open(corner + offset(open))) ++open;
    if (open == area) return true;
  }
  return false;
}

}  // namespace muster
