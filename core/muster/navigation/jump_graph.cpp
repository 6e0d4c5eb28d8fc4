#include "muster/navigation/jump_graph.hpp"

#include "muster/navigation/line_scan.hpp"

namespace muster {
namespace {

/// Steps from a node to the edge of the box.
int room_in(const CellBox& box, Cell from, int step) {
  return std::array{box.high.x - from.x, box.high.y - from.y, from.x - box.low.x, from.y - box.low.y}[step];
}

}  // namespace

JumpGraph::JumpGraph(const TerrainView& view, const CellBox& box)
    : bits_(view.node_bits()), box_(box), points_(box.width(), box.height(), -1) {}

bool JumpGraph::open(Cell node) const { return is_open(*bits_, node); }

template <int kStep, bool kStopAtJumpPoints>
int JumpGraph::run_length(Cell from) const {
  const auto past_wall_ends = [](const std::uint64_t* word, std::ptrdiff_t stride) {
    const auto ends = [](const std::uint64_t* side) {
      return *side & ~(kStep < 2 ? bits_before(side) : bits_after(side));
    };
    return kStopAtJumpPoints ? ends(word - stride) | ends(word + stride) : 0;
  };
  return steps_to_stop<kStep>(*bits_, from, room_in(box_, from, kStep), past_wall_ends);
}

template <int kStep>
void JumpGraph::scan_straight(Cell from, double so_far, std::vector<Jump>& found) {
  const int steps = run_length<kStep, true>(from);
  const Cell stop = from + Cell{kSteps[kStep].x * steps, kSteps[kStep].y * steps};
  if (steps <= room_in(box_, from, kStep) && open(stop)) found.push_back({so_far + steps, point_at(stop), kStep});
}

template <int kDiagonal>
int JumpGraph::scan_diagonal(Cell from, std::vector<Jump>& found) {
  constexpr Cell kStep = kSteps[kStraightStepCount + kDiagonal];
  constexpr int kOtherSide = (kDiagonal + 1) % kStraightStepCount;
  const int room = std::min(room_in(box_, from, kDiagonal), room_in(box_, from, kOtherSide));
  int steps = 0;
  while (steps < room && open(from + kStep) && open(from + Cell{kStep.x, 0}) && open(from + Cell{0, kStep.y})) {
    from = from + kStep;
    ++steps;
    scan_straight<kDiagonal>(from, steps * kDiagonalLength, found);
    scan_straight<kOtherSide>(from, steps * kDiagonalLength, found);
  }
  return steps;
}

JumpGraph::Fan JumpGraph::scan(Cell from, unsigned steps, std::vector<Jump>& found) {
  constexpr std::array kStraight = {&JumpGraph::scan_straight<0>, &JumpGraph::scan_straight<1>,
                                    &JumpGraph::scan_straight<2>, &JumpGraph::scan_straight<3>};
  constexpr std::array kDiagonal = {&JumpGraph::scan_diagonal<0>, &JumpGraph::scan_diagonal<1>,
                                    &JumpGraph::scan_diagonal<2>, &JumpGraph::scan_diagonal<3>};
  Fan fan = {static_cast<int>(found.size())};
  for (int side = 0; side < kStraightStepCount; ++side) {
    if ((steps >> side & 1) != 0) (this->*kStraight[side])(from, 0, found);
    if ((steps >> (kStraightStepCount + side) & 1) != 0)
      fan.diagonal_runs[side] = (this->*kDiagonal[side])(from, found);
  }
  fan.count = static_cast<int>(found.size()) - fan.first;
  return fan;
}

// Straight on, and round the end of the wall on whichever side there is one.
JumpGraph::Fan JumpGraph::scan_from_point(int point, int arrival) {
  const Cell from = nodes_[point];
  const Cell behind = from + kSteps[opposite_step(arrival)];
  const int right = (arrival + 1) % kStraightStepCount;
  const int left = opposite_step(right);
  unsigned steps = 1U << arrival;
  if (!open(behind + kSteps[right])) steps |= 1U << right | 1U << (kStraightStepCount + arrival);
  if (!open(behind + kSteps[left])) steps |= 1U << left | 1U << (kStraightStepCount + left);
  const Fan fan = scan(from, steps, jumps_);
  fans_[kStraightStepCount * point + arrival] = fan;
  return fan;
}

JumpGraph::Fan JumpGraph::fan_from_start(Cell node) {
  start_jumps_.clear();
  return scan(node, ~0U, start_jumps_);
}

JumpGraph::Finish JumpGraph::finish_at(Cell node) const {
  return {node,
          {run_length<2, false>(node) - 1, run_length<3, false>(node) - 1, run_length<0, false>(node) - 1,
           run_length<1, false>(node) - 1}};
}

int JumpGraph::point_at(Cell node) {
  int& point = points_[{node.x - box_.low.x, node.y - box_.low.y}];
  if (point < 0) {
    point = point_count();
    nodes_.push_back(node);
    fans_.resize(fans_.size() + kStraightStepCount);
  }
  return point;
}

}  // namespace muster
