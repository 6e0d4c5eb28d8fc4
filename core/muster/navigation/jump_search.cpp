#include "muster/navigation/jump_search.hpp"

#include <algorithm>

#include "muster/navigation/flood.hpp"

namespace muster {
namespace {

/// A point that leaves its bucket too early is opened again, and the last bucket is finished, so routes are shortest.
constexpr double kJumpBucketWidth = 2;
/// On open ground a scan runs to the edge of the map, so ends this near are first tried within a box round them.
constexpr double kNearbyCells = 40;

/// Adds the nodes after `path.back()`: diagonal steps first, then straight ones.
void add_leg(Cell to, std::vector<Cell>& path) {
  Cell node = path.back();
  const int across = std::abs(to.x - node.x);
  const int down = std::abs(to.y - node.y);
  const Cell diagonal = {to.x > node.x ? 1 : -1, to.y > node.y ? 1 : -1};
  const Cell straight = across > down ? Cell{diagonal.x, 0} : Cell{0, diagonal.y};
  path.resize(path.size() + std::max(across, down));
  const auto turn = path.end() - std::abs(across - down);
  std::generate(turn - std::min(across, down), turn, [&] { return node = node + diagonal; });
  std::generate(turn, path.end(), [&] { return node = node + straight; });
}

bool diagonals_first_is_free(const TerrainView& view, Cell node, Cell to) {
  const auto towards = [](int from, int goal) { return static_cast<int>(goal > from) - static_cast<int>(goal < from); };
  while (node != to) {
    const Cell next = node + Cell{towards(node.x, to.x), towards(node.y, to.y)};
    if (!view.open(next) || !view.open({next.x, node.y}) || !view.open({node.x, next.y})) return false;
    node = next;
  }
  return true;
}

}  // namespace

double JumpSearch::find(const TerrainView& view, Cell from, Cell to, std::vector<Cell>& path) {
  path.assign(1, from);
  const double straight = octile_distance(from, to);
  if (straight <= kNearbyCells) {
    if (diagonals_first_is_free(view, from, to)) {
      ++points_expanded_;
      add_leg(to, path);
      return straight;
    }
    // A route that leaves the box is longer than twice the margin.
    const int margin = static_cast<int>(straight) + 8;
    CellBox box = {from, from};
    box.add(to);
    box = box.grown(margin).within(view.bounds());
    JumpGraph nearby(view, box);
    if (search(nearby, from, to, box.width() + box.height(), 2 * margin) < 2 * margin) {
      write_path(nearby, from, path);
      return best_.length;
    }
  }
  JumpGraph& graph = graphs_.of(view);
  search(graph, from, to, view.width() + view.height(), kNoWay);
  MUSTER_ASSERT(best_.length < kNoWay);
  write_path(graph, from, path);
  return best_.length;
}

double JumpSearch::search(JumpGraph& graph, Cell from, Cell to, double longest_leg, double too_long) {
  if (++searches_ == 0) {
    visits_.clear();
    searches_ = 1;
  }
  finish_ = graph.finish_at(to);
  best_ = {too_long};
  open_.reset(kJumpBucketWidth, 2 * longest_leg, octile_distance(from, to));
  expand(graph, from, graph.fan_from_start(from), {0, kNone, JumpGraph::kStart});
  while (open_.find_lowest() && static_cast<double>(open_.bucket_number()) * kJumpBucketWidth < best_.length) {
    const Entry entry = open_.bucket().back();
    open_.bucket().pop_back();
    if (entry.length != visits_[entry.point].length) continue;
    const Cell node = graph.node(entry.point);
    if (entry.length + octile_distance(node, to) < best_.length) {
      expand(graph, node, graph.fan(entry.point, entry.arrival), entry);
    }
  }
  return best_.length;
}

void JumpSearch::expand(JumpGraph& graph, Cell node, const JumpGraph::Fan& fan, const Entry& entry) {
  ++points_expanded_;
  if (JumpGraph::reaches(node, fan, finish_)) {
    best_ = {entry.length + octile_distance(node, finish_.node), entry.point};
    return;
  }
  if (std::ssize(visits_) < graph.point_count()) visits_.resize(2 * static_cast<std::size_t>(graph.point_count()));
  for (const JumpGraph::Jump& jump : graph.jumps(fan, entry.point == kNone)) {
    const double length = entry.length + jump.length;
    Visit& visit = visits_[jump.point];
    if (visit.search == searches_ && visit.length <= length) continue;
    visit = {length, entry.point, searches_};
    open_.push(length + octile_distance(graph.node(jump.point), finish_.node), {length, jump.point, jump.arrival});
  }
}

void JumpSearch::write_path(const JumpGraph& graph, Cell from, std::vector<Cell>& path) {
  corners_.assign(1, finish_.node);
  for (int point = best_.parent; point != kNone; point = visits_[point].parent) corners_.push_back(graph.node(point));
  path.assign(1, from);
  std::ranges::reverse(corners_);
  for (const Cell corner : corners_) add_leg(corner, path);
}

}  // namespace muster
