#include "muster/formation/fitting_ground.hpp"

#include <algorithm>
#include <array>

namespace muster {
namespace {

constexpr std::array<Cell, 4> kSideSteps = {{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}};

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
  if (claimed(node) || !narrow(node)) return;
  claimed_.resize(view_.padded_size());
  claimed_[view_.index(node)] = 1;
  for (std::vector<Cell> open = {node}; !open.empty();) {
    const Cell from = open.back();
    open.pop_back();
    for (const Cell side : kSideSteps) {
      const Cell next = from + side;
      if (!view_.open(next) || claimed(next) || !narrow(next)) continue;
      claimed_[view_.index(next)] = 1;
      open.push_back(next);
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

Occupancy::Occupancy(const TerrainView& view, double widest_gap)
    : widest_gap_(widest_gap),
      bucket_size_(std::max(2.0, 2 * widest_gap)),
      columns_(static_cast<int>(view.width() / bucket_size_) + 1),
      rows_(static_cast<int>(view.height() / bucket_size_) + 1),
      heads_(static_cast<std::size_t>(columns_) * rows_, -1) {}

Cell Occupancy::bucket_of(Vec2 point) const {
  return {static_cast<int>(std::clamp(point.x / bucket_size_, 0.0, columns_ - 1.0)),
          static_cast<int>(std::clamp(point.y / bucket_size_, 0.0, rows_ - 1.0))};
}

// Entered in every bucket it can affect, so that a query reads one.
void Occupancy::add(Vec2 centre, double keep_out) {
  const double reach = std::max(keep_out, widest_gap_);
  const Cell low = bucket_of(centre - Vec2{reach, reach});
  const Cell high = bucket_of(centre + Vec2{reach, reach});
  for (int y = low.y; y <= high.y; ++y) {
    for (int x = low.x; x <= high.x; ++x) {
      int& head = heads_[y * columns_ + x];
      entries_.push_back({centre, keep_out, head});
      head = static_cast<int>(entries_.size()) - 1;
    }
  }
}

bool Occupancy::is_free(Vec2 point, double gap) const {
  constexpr double kRounding = 1e-9;
  const Cell bucket = bucket_of(point);
  for (int at = heads_[bucket.y * columns_ + bucket.x]; at >= 0; at = entries_[at].next) {
    const Entry& entry = entries_[at];
    if (length_squared(point - entry.centre) < square(std::max(gap, entry.keep_out) - kRounding)) return false;
  }
  return true;
}

}  // namespace muster
