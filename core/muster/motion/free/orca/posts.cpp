#include "muster/motion/free/orca/posts.hpp"

#include <algorithm>

namespace muster {
namespace {

constexpr double kLeastRoom = 0.9;  // Radii.
constexpr int kTicksBetweenLooks = 16;

}  // namespace

void Posts::regroup(const MotionStep& step, std::span<const int> members) {
  posts_.resize(step.units.size());
  slots_.reset();
  idle_.clear();
  for (const int unit : members) {
    if (step.units.has_slot[unit]) {
      posts_[unit] = {};
    } else {
      idle_.push_back(unit);
    }
  }
}

void Posts::begin_tick(const MotionStep& step) {
  Units& units = step.units;
  for (const int unit : idle_) {
    Post& post = posts_[unit];
    if (!post.left || !post.position || units.steered_by[unit]) {
      post = {.position = units.position[unit]};
      continue;
    }
    // The gap between the two keeps a jostled unit from twitching.
    const double tolerated = (post.returning ? 0.5 : 0.75) * step.arrival_radius;
    post.returning = distance(units.position[unit], *post.position) > tolerated;
    if (!post.returning) continue;
    if (is_taken(step, unit)) {
      post = {.position = units.position[unit]};
      continue;
    }
    units.steered_by[unit] = kByModel;
    units.steering_target[unit] = {*post.position, {}};
    steered_.push_back(unit);
  }
}

void Posts::end_tick(const MotionStep& step) {
  for (const int unit : steered_) step.units.steered_by[unit] = kByNobody;
  steered_.clear();
}

bool Posts::is_taken(const MotionStep& step, int unit) {
  const Units& units = step.units;
  const Vec2 place = *posts_[unit].position;
  const double room = kLeastRoom * units.radius[unit];
  if (step.missions[units.mission[unit]].view->wall_distance(place, room) < room) return true;
  if (!slots_) {
    slots_.emplace(2);
    for (std::size_t other = 0; other < units.size(); ++other) {
      if (units.alive[other] && units.has_slot[other] && !units.ghost[other])
        slots_->add(units.slot[other], units.radius[other]);
    }
  }
  if (!slots_->clear_of(place, units.radius[unit])) return true;
  const auto shares_it = [&](int other) {
    const std::optional<Vec2>& theirs = posts_[other].position;
    return other != unit && theirs && !units.ghost[other] &&
           distance(*theirs, place) < room + kLeastRoom * units.radius[other];
  };
  return (step.tick + unit) % kTicksBetweenLooks == 0 && std::ranges::any_of(idle_, shares_it);
}

}  // namespace muster
