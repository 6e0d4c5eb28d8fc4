#include "muster/navigation/corner_search.hpp"

#include <algorithm>
#include <bit>

namespace muster {
namespace {

/// Routes that differ by less than this share of their length may be taken in either order.
constexpr double kCornerBucketShare = 1.0 / 1024;
/// Up to this footprint a unit fits at a node only where its whole square does.
constexpr int kWidestSquareFit = 4;
/// Theta* tries only a stop's grandparent, and so misses gains of a part of a cell. Those count on a short trip.
constexpr double kCellsInSightOfEnd = 24;

}  // namespace

bool CornerSearch::find(const TerrainView& view, End from, End to, double too_long, std::vector<Vec2>& route) {
  const double straight = distance(from.point, to.point);
  if (straight >= too_long) return false;
  if (++searches_ == 0) {
    visits_.clear();
    searches_ = 1;
  }
  graph_ = &graphs_.of(view);
  view_ = &view;
  from_ = from;
  to_ = to;
  too_long_ = too_long + view.radius();  // What a turn saves is known only when the route leaves it.
  spare_room_ = view.footprint() <= kWidestSquareFit ? 0.5 * view.footprint() - view.radius() : 0;
  begin_visit(kFrom, from.point).length = 0;
  begin_visit(kFromNode, view.node_position(from.node));
  begin_visit(kToNode, view.node_position(to.node));
  begin_visit(kTo, to.point);
  links_.clear();
  graph_->link_node(to.node, links_);
  for (const int corner : links_) visit_corner(corner).by_the_end = true;

  open_.reset(kCornerBucketShare * too_long, too_long_ - straight, straight);
  open_.push(straight, {kFrom, 0, kNoStop});
  while (!visits_[kTo].closed && open_.find_lowest()) {
    // First in, first out. Expanding may add to the bucket.
    for (std::size_t done = 0; done < open_.bucket().size() && !visits_[kTo].closed; ++done) {
      const Entry entry = open_.bucket()[done];
      Visit& visit = visits_[entry.stop];
      if (visit.closed) continue;
      if (entry.cut_from != kNoStop) {
        if (entry.length >= visit.length || !view.in_sight(visits_[entry.cut_from].point, visit.point, view.radius()))
          continue;
        visit.length = entry.length;
        visit.parent = entry.cut_from;
      }
      expand(entry.stop);
    }
    open_.bucket().clear();
  }
  if (!visits_[kTo].closed || visits_[kTo].length >= too_long) return false;
  route.clear();
  for (int stop = kTo; stop != kNoStop; stop = visits_[stop].parent) route.push_back(visits_[stop].point);
  std::ranges::reverse(route);
  return true;
}

CornerSearch::Visit& CornerSearch::begin_visit(int stop, Vec2 point) {
  if (stop >= std::ssize(visits_)) visits_.resize(2 * static_cast<std::size_t>(stop + 1));
  const double estimate = distance(point, to_.point);
  return visits_[stop] = {.point = point, .length = too_long_ - estimate, .estimate = estimate, .search = searches_};
}

// A unit that is narrower than its footprint turns nearer to the wall than the node is.
CornerSearch::Visit& CornerSearch::visit_corner(int corner) {
  const int stop = kFirstCorner + corner;
  if (stop < std::ssize(visits_) && visits_[stop].search == searches_) return visits_[stop];
  const CornerGraph::Corner& at = (*graph_)[corner];
  Cell sum;
  for (unsigned walls = at.walls; walls != 0; walls &= walls - 1) sum = sum + kSteps[std::countr_zero(walls)];
  const Vec2 node = view_->node_position(at.node);
  const Vec2 to_wall = {std::clamp<double>(sum.x, -1, 1), std::clamp<double>(sum.y, -1, 1)};
  Visit& visit = begin_visit(stop, node + to_wall * spare_room_);
  visit.node = node;
  visit.walls = view_->footprint() <= kWidestSquareFit ? at.walls : 0;
  return visit;
}

// Takes off what the turn will save, to first order, when it is moved onto the circle round the wall's corner.
double CornerSearch::length_via(const Visit& via, Vec2 to) const {
  const double leg = distance(via.point, to);
  if (via.walls == 0 || leg == 0) return via.length + leg;
  const Vec2 outwards = via.heading - (to - via.point) * (1 / leg);
  double clearance = 0;
  for (unsigned walls = via.walls; walls != 0; walls &= walls - 1) {
    const Cell step = kSteps[std::countr_zero(walls)];
    const Vec2 corner = via.node + Vec2{0.5 * step.x, 0.5 * step.y} * view_->footprint();
    const double beyond = dot(via.point - corner, outwards);
    if (beyond > 0 && (clearance == 0 || beyond < clearance)) clearance = beyond;
  }
  return via.length + leg - std::max(0.0, clearance - view_->radius() * length(outwards));
}

/// False if it would gain nothing.
bool CornerSearch::offer_cut(int stop, int from) {
  Visit& visit = visits_[stop];
  const double length = length_via(visits_[from], visit.point);
  if (length >= visit.length) return false;
  visit.tried = from;
  open_.push(length + visit.estimate, {stop, length, from});
  return true;
}

void CornerSearch::offer(int stop, int via) {
  Visit& visit = visits_[stop];
  const int before = visits_[via].parent;
  if (visit.closed || (before != kNoStop && visit.tried != before && !offer_cut(stop, before))) return;
  const double length = length_via(visits_[via], visit.point);
  if (length >= visit.length) return;
  visit.length = length;
  visit.parent = via;
  open_.push(length + visit.estimate, {stop, length, kNoStop});
}

void CornerSearch::expand(int stop) {
  ++corners_expanded_;
  Visit& visit = visits_[stop];
  visit.closed = true;
  if (visit.parent != kNoStop) visit.heading = normalized(visit.point - visits_[visit.parent].point);
  if (stop == kTo) return;
  if (stop == kFrom || stop == kToNode) return offer(stop + 1, stop);
  if (visit.estimate < kCellsInSightOfEnd) offer_cut(kTo, stop);
  if (stop == kFromNode) {
    links_.clear();
    graph_->link_node(from_.node, links_);
  }
  for (const int corner : stop == kFromNode ? std::span<const int>(links_) : graph_->links(stop - kFirstCorner)) {
    visit_corner(corner);
    offer(kFirstCorner + corner, stop);
  }
  if (visits_[stop].by_the_end) offer(kToNode, stop);
}

}  // namespace muster
