#include "muster/world/terrain_view.hpp"

#include <algorithm>
#include <limits>

namespace muster {
namespace {

struct Mobility {
  std::string_view name;
  std::string_view help;
  std::array<bool, 4> enters;  ///< By Surface.
};

constexpr std::array<Mobility, 3> kMobilities = {{
    {"land", "Moves on ground.", {true, false, false, false}},
    {"jumper", "Moves on ground and over low walls.", {true, false, true, false}},
    {"boat", "Moves on water only.", {false, true, false, false}},
}};

constexpr double kFitTolerance = 1e-9;

int cells_across(double radius) { return std::max(1, static_cast<int>(std::ceil(2 * radius - kFitTolerance))); }

int root_label(std::vector<int>& parents, int label) {
  while (parents[label] != label) label = parents[label] = parents[parents[label]];
  return label;
}

}  // namespace

std::vector<Choice> mobility_choices() { return choices_of(kMobilities); }

TerrainView::TerrainView(const Grid& grid, std::string_view mobility, double radius)
    : width_(grid.width()),
      height_(grid.height()),
      radius_(radius),
      footprint_(cells_across(radius)),
      node_offset_(footprint_ % 2 == 1 ? 0.5 : 0),
      cell_weights_(padded_size(), kWallWeight) {
  for (int step = 0; step < kStepCount; ++step) step_offsets_[step] = kSteps[step].y * stride() + kSteps[step].x;
  const auto enters = row_named(kMobilities, mobility, "mobility").enters;
  int lightest = kWallWeight;
  int heaviest = 1;
  for (int y = 0; y < height_; ++y) {
    for (int x = 0; x < width_; ++x) {
      const Tile tile = grid.at({x, y});
      if (!enters[static_cast<int>(tile.surface)]) continue;
      cell_weights_[index({x, y})] = tile.weight;
      lightest = std::min<int>(lightest, tile.weight);
      heaviest = std::max<int>(heaviest, tile.weight);
    }
  }
  lightest_ = std::min(lightest, heaviest);
  heaviest_ = heaviest;
  measure_rings();
  close_narrow_nodes();
  link_nodes();
  label_regions();
}

void TerrainView::measure_rings() {
  rings_.resize(padded_size());
  std::transform(cell_weights_.begin(), cell_weights_.end(), rings_.begin(),
                 [](std::uint8_t weight) { return weight == kWallWeight ? 0 : 255; });
  const int first = stride() + 1;
  const int last = padded_size() - 1 - first;
  std::uint8_t* const rings = rings_.data();
  const auto sweep = [rings, row = stride()](int begin, int end, int way) {
    int previous = 0;
    for (int i = begin; i != end; i += way) {
      const int behind = i - way * row;
      const int nearest = std::min({rings[behind - 1], rings[behind], rings[behind + 1]});
      previous = std::min(std::min<int>(rings[i], nearest + 1), previous + 1);
      rings[i] = static_cast<std::uint8_t>(previous);
    }
  };
  if (first > last) return;
  sweep(first, last + 1, 1);
  sweep(last, first - 1, -1);
}

void TerrainView::close_narrow_nodes() {
  weights_ = cell_weights_;
  if (footprint_ == 1) return;
  for (int y = 0; y < height_; ++y) {
    for (int x = 0; x < width_; ++x) {
      // A solid cell k rings away is at most k diagonals away, which spares large units most of the measuring.
      const bool hemmed_in = rings_[index({x, y})] < std::min(255.0, radius_ / 1.5);
      if (hemmed_in || wall_distance(node_position({x, y}), radius_) < radius_ - kFitTolerance) {
        weights_[index({x, y})] = kWallWeight;
      }
    }
  }
}

void TerrainView::link_nodes() {
  steps_.assign(padded_size(), 0);
  const std::uint8_t* const weights = weights_.data();
  std::uint8_t* const steps = steps_.data();
  const int row = stride();
  const int end = padded_size() - row - 1;
  for (int i = row + 1; i < end; ++i) {
    const auto bit = [&](int offset, int value) { return weights[i + offset] != kWallWeight ? value : 0; };
    const int straight = bit(1, 1) | bit(row, 2) | bit(-1, 4) | bit(-row, 8);
    const int corners = bit(row + 1, 1) | bit(row - 1, 2) | bit(-row - 1, 4) | bit(-row + 1, 8);
    const int diagonal = corners & straight & (straight >> 1 | straight << 3);
    steps[i] = static_cast<std::uint8_t>(bit(0, 255) & (straight | diagonal << 4));
  }
}

// No diagonal cuts a corner, so straight steps alone decide what is connected.
void TerrainView::label_regions() {
  regions_.assign(padded_size(), 0);
  std::vector<int> parents = {0};
  const int row = stride();
  for (int i = row + 1; i < padded_size(); ++i) {
    if (weights_[i] == kWallWeight) continue;
    const int left = regions_[i - 1];
    const int above = regions_[i - row];
    regions_[i] = above != 0 ? above : left;
    if (regions_[i] == 0) {
      regions_[i] = static_cast<int>(parents.size());
      parents.push_back(regions_[i]);
    } else if (left != 0 && left != regions_[i]) {
      const int one = root_label(parents, left);
      const int other = root_label(parents, above);
      parents[std::max(one, other)] = std::min(one, other);
    }
  }
  std::vector<int> numbers(parents.size(), 0);
  int count = 0;
  for (std::size_t label = 1; label < parents.size(); ++label) {
    numbers[label] = parents[label] == static_cast<int>(label) ? ++count : numbers[parents[label]];
  }
  for (int& region : regions_) region = numbers[region];
}

std::optional<Cell> TerrainView::entry_node(Vec2 point) const {
  const Cell nearest = node_of(point);
  if (footprint_ == 1 && open(nearest)) return nearest;
  // A unit that overlaps a wall may still leave, by any way that takes it no deeper.
  const double room = wall_distance(point, radius_);
  if (open(nearest) && in_sight(point, node_position(nearest), room)) return nearest;
  return nearest_open_around(point, nearest, 2, [&](Cell node) { return in_sight(point, node_position(node), room); });
}

std::optional<Cell> TerrainView::nearest_open(Vec2 point, std::optional<int> region) const {
  const Vec2 inside = {std::clamp<double>(point.x, 0, width_), std::clamp<double>(point.y, 0, height_)};
  const double outside = length_squared(point - inside);
  const Cell centre = node_of(inside);
  std::optional<Cell> best;
  double least = std::numeric_limits<double>::infinity();
  const auto consider = [&](Cell node) {
    if (!open(node) || (region && regions_[index(node)] != *region)) return;
    const double gap = length_squared(node_position(node) - point);
    if (gap >= least) return;
    least = gap;
    best = node;
  };
  consider(centre);
  for (int ring = 1; ring <= std::max(width_, height_) && outside + square(ring - 0.5) < least; ++ring) {
    for_ring(centre, ring, consider);
  }
  return best;
}

}  // namespace muster
