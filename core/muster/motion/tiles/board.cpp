#include "muster/motion/tiles/board.hpp"

#include <algorithm>

namespace muster::tiles {
namespace {

/// However small, units keep as far apart as a diagonal step passes the cells beside it.
constexpr double kLeastSpacing = 0.707;
constexpr double kClaimSlack = 1e-6;

double spacing(double radius, double other) { return std::max(radius + other, kLeastSpacing) - kClaimSlack; }

double squared_distance(Vec2 point, const Claim& claim) {
  const Vec2 along = claim.to - claim.from;
  const double ahead = dot(point - claim.from, along);
  if (ahead <= 0) return length_squared(point - claim.from);
  if (ahead >= length_squared(along)) return length_squared(point - claim.to);
  return square(cross(along, point - claim.from)) / length_squared(along);
}

bool straddles(const Claim& one, const Claim& other) {
  const Vec2 along = other.to - other.from;
  return cross(along, one.from - other.from) * cross(along, one.to - other.from) < 0;
}

bool holds_cell(const Claim& claim, Vec2 point) {
  return cell_of(point) == cell_of(claim.from) || cell_of(point) == cell_of(claim.to);
}

bool obstructs(const Claim& other, const Claim& step) {
  if (holds_cell(other, step.to)) return true;
  if (straddles(step, other) && straddles(other, step)) return true;
  const double nearest = std::min(
      {squared_distance(step.to, other), squared_distance(other.from, step), squared_distance(other.to, step)});
  return nearest < square(spacing(step.radius, other.radius)) &&
         nearest < squared_distance(step.from, other) - kClaimSlack;
}

}  // namespace

double intrusion(Vec2 point, double radius, const Claim& claim) {
  return std::max(0.0, 1 - std::sqrt(squared_distance(point, claim)) / spacing(radius, claim.radius));
}

template <class Visit>
void Board::for_cells_under(const Claim& claim, const Visit& visit) {
  const double reach = std::max(claim.radius, kLeastSpacing / 2) - kClaimSlack / 2;
  const Cell low = cell_of({std::min(claim.from.x, claim.to.x) - reach, std::min(claim.from.y, claim.to.y) - reach});
  const Cell high = cell_of({std::max(claim.from.x, claim.to.x) + reach, std::max(claim.from.y, claim.to.y) + reach});
  for (int y = std::max(low.y, 0); y <= std::min(high.y, height_ - 1); ++y) {
    for (int x = std::max(low.x, 0); x <= std::min(high.x, width_ - 1); ++x) visit(first_entry_[y * width_ + x]);
  }
}

void Board::resize(int width, int height, std::size_t units) {
  if (width != width_ || height != height_) {
    listed_.clear();
    entries_.clear();
    spare_entry_ = -1;
    width_ = width;
    height_ = height;
    first_entry_.assign(static_cast<std::size_t>(width) * height, -1);
  }
  claims_.resize(units);
  listed_.resize(units);
}

void Board::claim(int unit, const Claim& claim) {
  release(unit);
  claims_[unit] = claim;
  listed_[unit] = 1;
  for_cells_under(claim, [&](int& first) {
    if (spare_entry_ < 0) {
      spare_entry_ = static_cast<int>(entries_.size());
      entries_.push_back({unit, -1});
    }
    const int entry = spare_entry_;
    spare_entry_ = entries_[entry].next;
    entries_[entry] = {unit, first};
    first = entry;
  });
}

void Board::release(int unit) {
  if (!listed_[unit]) return;
  listed_[unit] = 0;
  for_cells_under(claims_[unit], [&](int& first) {
    int* link = &first;
    while (entries_[*link].unit != unit) link = &entries_[*link].next;
    const int entry = *link;
    *link = entries_[entry].next;
    entries_[entry].next = spare_entry_;
    spare_entry_ = entry;
  });
}

bool Board::vacant(int unit, Vec2 point, double radius) {
  bool taken = false;
  for_cells_under({point, point, radius}, [&](int first) {
    for (int entry = first; entry >= 0; entry = entries_[entry].next) {
      const Claim& claim = claims_[entries_[entry].unit];
      taken |= entries_[entry].unit != unit && (holds_cell(claim, point) || intrusion(point, radius, claim) > 0);
    }
  });
  return !taken;
}

const std::vector<int>& Board::blockers(int unit, const Claim& step) {
  blockers_.clear();
  for_cells_under(step, [&](int first) {
    for (int entry = first; entry >= 0; entry = entries_[entry].next) {
      const int other = entries_[entry].unit;
      if (other == unit || std::find(blockers_.begin(), blockers_.end(), other) != blockers_.end()) continue;
      ++claims_tested_;
      if (obstructs(claims_[other], step)) blockers_.push_back(other);
    }
  });
  return blockers_;
}

}  // namespace muster::tiles
