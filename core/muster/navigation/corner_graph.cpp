#include "muster/navigation/corner_graph.hpp"

#include <algorithm>
#include <array>

#include "muster/navigation/line_scan.hpp"

namespace muster {
namespace {

constexpr auto kCornerBits = [](const std::uint64_t* word, std::ptrdiff_t stride) {
  const auto beside = [word](const std::uint64_t* side) {
    return *side & ((bits_before(word) & ~bits_before(side)) | (bits_after(word) & ~bits_after(side)));
  };
  return beside(word - stride) | beside(word + stride);
};

}  // namespace

CornerGraph::CornerGraph(const TerrainView& view)
    : bits_(view.node_bits()), numbers_(view.width(), view.height(), -1) {}

bool CornerGraph::is_corner(Cell node, int diagonal) const {
  const Cell step = kSteps[diagonal];
  return !is_open(*bits_, node + step) && is_open(*bits_, node + Cell{step.x, 0}) &&
         is_open(*bits_, node + Cell{0, step.y});
}

bool CornerGraph::is_corner(Cell node) const {
  const int place = node.x + 1;
  return (kCornerBits(bits_->rows.line(node.y) + (place >> 6), bits_->rows.stride()) >> (place & 63) & 1) != 0;
}

int CornerGraph::number_of(Cell node) {
  int& number = numbers_[node];
  if (number >= 0) return number;
  unsigned walls = 0;
  for (int diagonal = kStraightStepCount; diagonal < kStepCount; ++diagonal) {
    if (is_corner(node, diagonal)) walls |= 1U << diagonal;
  }
  corners_.push_back({node, walls});
  return number = size() - 1;
}

/// Returns how many open nodes, up to `most`, come before a wall or a corner.
template <int kStep>
int CornerGraph::scan_straight(Cell from, int most, std::vector<int>& found) {
  const int steps = steps_to_stop<kStep>(*bits_, from, most, kCornerBits);
  if (steps > most) return most;
  const Cell stop = from + Cell{kSteps[kStep].x * steps, kSteps[kStep].y * steps};
  if (is_open(*bits_, stop)) found.push_back(number_of(stop));
  return steps - 1;
}

// A run is never longer than the one before it, so that all the ground between two linked corners is open.
template <int kDiagonal>
void CornerGraph::scan_diagonal(Cell from, std::span<const int> runs, std::vector<int>& found) {
  constexpr Cell kStep = kSteps[kStraightStepCount + kDiagonal];
  constexpr int kOtherSide = (kDiagonal + 1) % kStraightStepCount;
  int run = runs[kDiagonal];
  int other_run = runs[kOtherSide];
  while (is_open(*bits_, from + kStep) && is_open(*bits_, from + Cell{kStep.x, 0}) &&
         is_open(*bits_, from + Cell{0, kStep.y})) {
    from = from + kStep;
    if (is_corner(from)) return found.push_back(number_of(from));
    if (run > 0) run = scan_straight<kDiagonal>(from, run, found);
    if (other_run > 0) other_run = scan_straight<kOtherSide>(from, other_run, found);
  }
}

void CornerGraph::scan(Cell from, std::vector<int>& found) {
  const std::array runs = {scan_straight<0>(from, CellBox::kFar, found), scan_straight<1>(from, CellBox::kFar, found),
                           scan_straight<2>(from, CellBox::kFar, found), scan_straight<3>(from, CellBox::kFar, found)};
  scan_diagonal<0>(from, runs, found);
  scan_diagonal<1>(from, runs, found);
  scan_diagonal<2>(from, runs, found);
  scan_diagonal<3>(from, runs, found);
}

std::span<const int> CornerGraph::links(int corner) {
  if (corners_[corner].first_link < 0) {
    const int first = static_cast<int>(links_.size());
    scan(corners_[corner].node, links_);
    corners_[corner].first_link = first;
    corners_[corner].link_count = static_cast<int>(links_.size()) - first;
  }
  return std::span(links_).subspan(corners_[corner].first_link, corners_[corner].link_count);
}

void CornerGraph::link_node(Cell node, std::vector<int>& found) {
  if (is_corner(node)) found.push_back(number_of(node));
  scan(node, found);
}

}  // namespace muster
