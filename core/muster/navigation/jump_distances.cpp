#include "muster/navigation/jump_distances.hpp"

#include <algorithm>

#include "muster/navigation/flood.hpp"

namespace muster {
namespace {

/// A point that leaves its bucket too early is opened again.
constexpr double kDistanceBucketWidth = 2;

}  // namespace

JumpDistances::JumpDistances(const TerrainView& view, std::span<const Cell> targets) : view_(view), graph_(view) {
  for (int target = 0; target < std::ssize(targets); ++target) {
    if (!view.open(targets[target])) continue;
    finishes_.push_back(graph_.finish_at(targets[target]));
    targets_.push_back(target);
    box_.add(targets[target]);
  }
}

void JumpDistances::measure(Cell from, std::span<double> lengths) {
  std::ranges::fill(lengths, kNoWay);
  if (!view_.open(from) || finishes_.empty()) return;
  std::ranges::fill(reached_at_, kNoWay);
  open_.reset(kDistanceBucketWidth, 2 * (view_.width() + view_.height()), estimate(from));
  ++points_expanded_;
  const JumpGraph::Fan fan = graph_.fan_from_start(from);
  for (std::size_t i = 0; i < finishes_.size(); ++i) {
    if (JumpGraph::reaches(from, fan, finishes_[i])) lengths[targets_[i]] = octile_distance(from, finishes_[i].node);
  }
  follow(graph_.jumps(fan, true), 0);

  for (std::size_t settled = 0; open_.find_lowest();) {
    const double least = static_cast<double>(open_.bucket_number()) * kDistanceBucketWidth;
    const auto is_settled = [&](std::size_t i) {
      const Cell target = finishes_[i].node;
      return lengths[targets_[i]] <= std::max(least, octile_distance(from, target)) ||
             view_.region(target) != view_.region(from);
    };
    while (settled < finishes_.size() && is_settled(settled)) ++settled;
    if (settled == finishes_.size()) return;
    // NOLINTNEXTLINE(modernize-loop-convert): expanding may add to the bucket.
    for (std::size_t done = 0; done < open_.bucket().size(); ++done) {
      const Entry entry = open_.bucket()[done];
      if (entry.length == reached_at_[entry.point]) expand(entry, lengths);
    }
    open_.bucket().clear();
  }
}

void JumpDistances::expand(const Entry& entry, std::span<double> lengths) {
  ++points_expanded_;
  const JumpGraph::Fan fan = graph_.fan(entry.point, entry.arrival);
  Legs& legs = legs_from_[kStraightStepCount * entry.point + entry.arrival];
  if (legs.first < 0) {
    legs.first = static_cast<int>(last_legs_.size());
    add_last_legs(graph_.node(entry.point), fan);
    legs.count = static_cast<int>(last_legs_.size()) - legs.first;
  }
  for (const LastLeg& leg : std::span(last_legs_).subspan(legs.first, legs.count)) {
    lengths[leg.target] = std::min(lengths[leg.target], entry.length + leg.length);
  }
  follow(graph_.jumps(fan, false), entry.length);
}

void JumpDistances::add_last_legs(Cell node, const JumpGraph::Fan& fan) {
  // A leg to the box turns or ends on one of the lines through it.
  const Cell nearest = box_.nearest(node);
  if (std::min(std::abs(nearest.x - node.x), std::abs(nearest.y - node.y)) > std::ranges::max(fan.diagonal_runs))
    return;
  for (std::size_t i = 0; i < finishes_.size(); ++i) {
    if (JumpGraph::reaches(node, fan, finishes_[i]))
      last_legs_.push_back({octile_distance(node, finishes_[i].node), targets_[i]});
  }
}

void JumpDistances::follow(std::span<const JumpGraph::Jump> jumps, double so_far) {
  if (std::ssize(estimates_) < graph_.point_count()) {
    for (int point = static_cast<int>(estimates_.size()); point < graph_.point_count(); ++point) {
      estimates_.push_back(estimate(graph_.node(point)));
    }
    reached_at_.resize(estimates_.size(), kNoWay);
    legs_from_.resize(kStraightStepCount * estimates_.size());
  }
  for (const JumpGraph::Jump& jump : jumps) {
    const double length = so_far + jump.length;
    if (reached_at_[jump.point] <= length) continue;
    reached_at_[jump.point] = length;
    open_.push(length + estimates_[jump.point], {length, jump.point, jump.arrival});
  }
}

}  // namespace muster
