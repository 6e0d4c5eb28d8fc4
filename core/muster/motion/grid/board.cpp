#include "muster/motion/grid/board.hpp"

#include <algorithm>

namespace muster::grid {
namespace {

/// However small, units keep as far apart as a diagonal step passes the cells beside it.
constexpr double kLeastSpacing = 0.707;
constexpr double kReservationSlack = 1e-6;
constexpr double kGiantRadius = 8;

double spacing(double radius, double other) { return std::max(radius + other, kLeastSpacing) - kReservationSlack; }

double squared_distance(Vec2 point, const Reservation& reservation) {
  const Vec2 along = reservation.to - reservation.from;
  const double ahead = dot(point - reservation.from, along);
  if (ahead <= 0) return length_squared(point - reservation.from);
  if (ahead >= length_squared(along)) return length_squared(point - reservation.to);
  return square(cross(along, point - reservation.from)) / length_squared(along);
}

bool straddles(const Reservation& one, const Reservation& other) {
  const Vec2 along = other.to - other.from;
  return cross(along, one.from - other.from) * cross(along, one.to - other.from) < 0;
}

bool holds_cell(const Reservation& reservation, Vec2 point) {
  return cell_of(point) == cell_of(reservation.from) || cell_of(point) == cell_of(reservation.to);
}

bool obstructs(const Reservation& other, const Reservation& step) {
  if (holds_cell(other, step.to)) return true;
  if (straddles(step, other) && straddles(other, step)) return true;
  const double nearest = std::min(
      {squared_distance(step.to, other), squared_distance(other.from, step), squared_distance(other.to, step)});
  return nearest < square(spacing(step.radius, other.radius)) &&
         nearest < squared_distance(step.from, other) - kReservationSlack;
}

}  // namespace

double intrusion(Vec2 point, double radius, const Reservation& reservation) {
  return std::max(0.0, 1 - std::sqrt(squared_distance(point, reservation)) / spacing(radius, reservation.radius));
}

template <class Visit>
void Board::for_cells_under(const Reservation& reservation, const Visit& visit) {
  const double reach = std::max(reservation.radius, kLeastSpacing / 2) - kReservationSlack / 2;
  const Cell low = cell_of(
      {std::min(reservation.from.x, reservation.to.x) - reach, std::min(reservation.from.y, reservation.to.y) - reach});
  const Cell high = cell_of(
      {std::max(reservation.from.x, reservation.to.x) + reach, std::max(reservation.from.y, reservation.to.y) + reach});
  for (int y = std::max(low.y, 0); y <= std::min(high.y, height_ - 1); ++y) {
    for (int x = std::max(low.x, 0); x <= std::min(high.x, width_ - 1); ++x) visit(y * width_ + x);
  }
}

template <class Visit>
void Board::for_candidates(const Reservation& reservation, const Visit& visit) {
  if (reservation.radius > kGiantRadius && square(2 * reservation.radius) > static_cast<double>(listed_.size())) {
    for (int unit = 0; unit < std::ssize(listed_); ++unit) {
      if (listed_[unit]) visit(unit);
    }
    return;
  }
  for_cells_under(reservation, [&](int cell) { cells_.for_each(cell, visit); });
  for (const int unit : giants_) visit(unit);
}

void Board::resize(int width, int height, std::size_t units) {
  if (width != width_ || height != height_) {
    listed_.clear();
    giants_.clear();
    width_ = width;
    height_ = height;
    cells_ = BucketLists(static_cast<std::size_t>(width) * height);
  }
  reservations_.resize(units);
  listed_.resize(units);
}

void Board::reserve(int unit, const Reservation& reservation) {
  release(unit);
  reservations_[unit] = reservation;
  listed_[unit] = 1;
  if (reservation.radius > kGiantRadius) {
    giants_.push_back(unit);
  } else {
    for_cells_under(reservation, [&](int cell) { cells_.add(cell, unit); });
  }
}

void Board::release(int unit) {
  if (!listed_[unit]) return;
  listed_[unit] = 0;
  if (reservations_[unit].radius > kGiantRadius) {
    std::erase(giants_, unit);
  } else {
    for_cells_under(reservations_[unit], [&](int cell) { cells_.remove(cell, unit); });
  }
}

bool Board::vacant(int unit, Vec2 point, double radius) {
  bool taken = false;
  for_candidates({point, point, radius}, [&](int other) {
    taken |= other != unit &&
             (holds_cell(reservations_[other], point) || intrusion(point, radius, reservations_[other]) > 0);
  });
  return !taken;
}

const std::vector<int>& Board::blockers(int unit, const Reservation& step) {
  blockers_.clear();
  for_candidates(step, [&](int other) {
    if (other == unit || std::find(blockers_.begin(), blockers_.end(), other) != blockers_.end()) return;
    ++reservations_tested_;
    if (obstructs(reservations_[other], step)) blockers_.push_back(other);
  });
  return blockers_;
}

const std::vector<int>& Board::around(int unit, Vec2 point, double reach) {
  blockers_.clear();
  for_candidates({point, point, reach}, [&](int other) {
    if (other == unit || std::find(blockers_.begin(), blockers_.end(), other) != blockers_.end()) return;
    if (intrusion(point, reach, reservations_[other]) > 0) blockers_.push_back(other);
  });
  return blockers_;
}

}  // namespace muster::grid
