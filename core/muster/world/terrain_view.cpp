// Building a TerrainView, and repairing it.
#include "muster/world/terrain_view.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "muster/world/breadth_first.hpp"
#include "muster/world/node_bits.hpp"

namespace muster {
namespace {

struct Mobility {
  std::string_view name;
  std::string_view help;
  std::array<bool, 4> enters;  ///< By Surface.
};

constexpr std::array<Mobility, 4> kMobilities = {{
    {"land", "Moves on ground.", {true, false, false, false}},
    {"jumper", "Moves on ground and over low walls.", {true, false, true, false}},
    {"boat", "Moves on water only.", {false, true, false, false}},
    {"air", "Flies over all terrain, and avoids only other aircraft.", {true, true, true, true}},
}};
constexpr std::array<bool, 4> kSeenAcross = {true, true, true, false};

constexpr double kFitTolerance = 1e-9;

int cells_across(double radius) { return std::max(1, static_cast<int>(std::ceil(2 * radius - kFitTolerance))); }

int root_label(std::vector<int>& parents, int label) {
  while (parents[label] != label) label = parents[label] = parents[parents[label]];
  return label;
}

/// The least distance from a node to a wall that leaves room for this radius, squared and in half cells.
std::int64_t tightest_fit(double radius) {
  const int across = cells_across(radius);
  if (across == 1) return 1;
  // Along either axis a wall lies an odd number of half cells from a centre, an even number from a corner, or none.
  const auto next_gap = [across](std::int64_t gap) { return gap + (gap == 0 && across % 2 == 1 ? 1 : 2); };
  const double needed = square(2 * (radius - kFitTolerance));
  std::int64_t least = std::numeric_limits<std::int64_t>::max();
  for (std::int64_t x = 0; x <= across; x = next_gap(x)) {
    std::int64_t y = 0;
    while (static_cast<double>(x * x + y * y) < needed) y = next_gap(y);
    least = std::min(least, x * x + y * y);
  }
  return least;
}

template <class Value>
auto filled_table(int size, Value value) {
  std::shared_ptr<Value[]> table(new Value[size]);  // NOLINT(modernize-avoid-c-arrays)
  std::fill_n(table.get(), size, value);
  return table;
}

/// Replaces a table that other views may share by a copy.
template <class Table>
void unshare(Table& table, int size) {
  Table copy(new typename Table::element_type[size]);
  std::copy_n(table.get(), size, copy.get());
  table = std::move(copy);
}

std::shared_ptr<const NodeBits> with_open_nodes(NodeBits bits, const TerrainView& view, const CellBox& box) {
  const auto open = [&](int x, int y) { return view.weight_at(view.index({x, y})) != kWallWeight; };
  for (int y = box.low.y; y <= box.high.y; ++y)
    bits.rows.set(y, box.low.x, box.high.x, [&](int x) { return open(x, y); });
  for (int x = box.low.x; x <= box.high.x; ++x)
    bits.columns.set(x, box.low.y, box.high.y, [&](int y) { return open(x, y); });
  return std::make_shared<const NodeBits>(std::move(bits));
}

}  // namespace

std::vector<Choice> mobility_choices() { return choices_of(kMobilities); }

TerrainView::TerrainView(const Grid& grid, std::string_view mobility, double radius)
    : width_(grid.width()),
      height_(grid.height()),
      radius_(radius),
      enters_(mobility == kSight ? kSeenAcross : row_named(kMobilities, mobility, "mobility").enters),
      cell_weights_(filled_table(padded_size(), kWallWeight)),
      rings_(filled_table<std::uint8_t>(padded_size(), 0)),
      cells_by_weight_(filled_table(kWallWeight + 1, 0)) {
  for (int step = 0; step < kStepCount; ++step) step_offsets_[step] = kSteps[step].y * stride() + kSteps[step].x;
  bounds().for_each([&](Cell cell) { ++cells_by_weight_[cell_weights_[index(cell)] = weight_of(grid.at(cell))]; });
  find_weight_range();
  measure_rings(bounds());
  build_nodes();
}

TerrainView TerrainView::resized(double radius) const {
  TerrainView view = *this;
  view.radius_ = radius;
  if (!fits_same_gaps(radius)) view.build_nodes();
  return view;
}

bool TerrainView::fits_same_gaps(double radius) const {
  return radius == radius_ || (cells_across(radius) == footprint_ && tightest_fit(radius) == tightest_fit(radius_));
}

bool TerrainView::agrees_with(const TerrainView& other, const CellBox& box) const {
  const CellBox part = box.within(bounds());
  const auto agree = [&](const Table<std::uint8_t>& ours, const Table<std::uint8_t>& theirs) {
    for (int y = part.low.y; y <= part.high.y && ours != theirs; ++y) {
      const int first = index({part.low.x, y});
      if (!std::equal(&ours[first], &ours[first + part.width()], &theirs[first])) return false;
    }
    return true;
  };
  return part.empty() ||
         (agree(weights_, other.weights_) && (footprint_ == 1 || agree(cell_weights_, other.cell_weights_)));
}

TerrainView TerrainView::edited(std::span<const TileEdit> edits) const {
  TerrainView view = *this;
  unshare(view.cell_weights_, padded_size());
  unshare(view.cells_by_weight_, kWallWeight + 1);
  if (footprint_ == 1) view.weights_ = view.cell_weights_;
  if (footprint_ > 1) unshare(view.weights_, padded_size());
  CellBox flipped;  // The cells that became solid, or ceased to be.
  for (const auto& [cell, tile] : edits) {
    const std::uint8_t weight = weight_of(tile);
    --view.cells_by_weight_[std::exchange(view.cell_weights_[index(cell)], weight)];
    ++view.cells_by_weight_[weight];
    if (open(cell)) view.weights_[index(cell)] = weight;
    if (solid(cell) != (weight == kWallWeight)) flipped.add(cell);
  }
  view.find_weight_range();
  if (flipped.empty()) return view;

  unshare(view.rings_, padded_size());
  unshare(view.steps_, padded_size());
  unshare(view.regions_, padded_size());
  view.measure_rings(rings_affected_by(flipped));
  const CellBox nodes = flipped.grown(footprint_ / 2).within(bounds());
  const CellBox neighbours = nodes.grown(1).within(bounds());
  view.close_narrow_nodes(nodes);
  view.link_nodes(neighbours);
  if (!view.relabel_locally(neighbours)) view.label_regions();
  view.node_bits_ = with_open_nodes(*node_bits_, view, nodes);
  return view;
}

std::uint8_t TerrainView::weight_of(Tile tile) const {
  if (aloft()) return 1;
  return enters_[static_cast<int>(tile.surface)] ? tile.weight : kWallWeight;
}

void TerrainView::find_weight_range() {
  for (heaviest_ = kWallWeight - 1; heaviest_ > 1 && cells_by_weight_[heaviest_] == 0;) --heaviest_;
  for (lightest_ = 0; lightest_ < heaviest_ && cells_by_weight_[lightest_] == 0;) ++lightest_;
}

void TerrainView::build_nodes() {
  footprint_ = cells_across(radius_);
  node_offset_ = footprint_ % 2 == 1 ? 0.5 : 0;
  weights_ = footprint_ == 1 ? cell_weights_ : filled_table(padded_size(), kWallWeight);
  steps_ = filled_table<std::uint8_t>(padded_size(), 0);
  close_narrow_nodes(bounds());
  link_nodes(bounds());
  label_regions();
  node_bits_ = with_open_nodes({{height_, width_}, {width_, height_}}, *this, bounds());
}

// A cell that is nearer to some wall than to the box keeps its distance, and shields the cells behind it.
CellBox TerrainView::rings_affected_by(const CellBox& box) const {
  for (int gap = 1;; ++gap) {
    const CellBox rim = box.grown(gap);
    const auto affected = [&](Cell cell) { return free_margin(cell) + 1 >= gap; };
    bool any = false;
    for (int x = rim.low.x; x <= rim.high.x && !any; ++x) any = affected({x, rim.low.y}) || affected({x, rim.high.y});
    for (int y = rim.low.y; y <= rim.high.y && !any; ++y) any = affected({rim.low.x, y}) || affected({rim.high.x, y});
    if (!any) return box.grown(gap - 1).within(bounds());
  }
}

// Two sweeps, which take the cells round the box as given.
void TerrainView::measure_rings(const CellBox& box) {
  std::uint8_t* const rings = rings_.get();
  const auto sweep = [rings, row = stride(), width = box.width()](int begin, int way) {
    int previous = rings[begin - way];
    for (int i = begin; i != begin + way * width; i += way) {
      const int behind = i - way * row;
      const int nearest = std::min({rings[behind - 1], rings[behind], rings[behind + 1]});
      previous = std::min(std::min<int>(rings[i], nearest + 1), previous + 1);
      rings[i] = static_cast<std::uint8_t>(previous);
    }
  };
  for (int y = box.low.y; y <= box.high.y; ++y) {
    const int first = index({box.low.x, y});
    std::transform(&cell_weights_[first], &cell_weights_[first + box.width()], rings + first,
                   [](std::uint8_t weight) { return weight == kWallWeight ? 0 : 255; });
    sweep(first, 1);
  }
  for (int y = box.high.y; y >= box.low.y; --y) sweep(index({box.high.x, y}), -1);
}

void TerrainView::close_narrow_nodes(const CellBox& box) {
  if (footprint_ == 1) return;
  box.for_each([&](Cell node) {
    // A solid cell k rings away is at most k diagonals away, which spares large units most of the measuring.
    const bool hemmed_in = rings_[index(node)] < std::min(255.0, radius_ / 1.5);
    const bool narrow = hemmed_in || wall_distance(node_position(node), radius_) < radius_ - kFitTolerance;
    weights_[index(node)] = narrow ? kWallWeight : cell_weights_[index(node)];
  });
}

void TerrainView::link_nodes(const CellBox& box) {
  const std::uint8_t* const weights = weights_.get();
  std::uint8_t* const steps = steps_.get();
  const int row = stride();
  for (int y = box.low.y; y <= box.high.y; ++y) {
    const int end = index({box.high.x + 1, y});
    for (int i = index({box.low.x, y}); i < end; ++i) {
      const auto bit = [&](int offset, int value) { return weights[i + offset] != kWallWeight ? value : 0; };
      const int straight = bit(1, 1) | bit(row, 2) | bit(-1, 4) | bit(-row, 8);
      const int corners = bit(row + 1, 1) | bit(row - 1, 2) | bit(-row - 1, 4) | bit(-row + 1, 8);
      const int diagonal = corners & straight & (straight >> 1 | straight << 3);
      steps[i] = static_cast<std::uint8_t>(bit(0, 255) & (straight | diagonal << 4));
    }
  }
}

// The rim of the box has not changed. If what is connected within the box is one old region in each case, and no
// region is in two pieces there, then none has been split, joined or made.
bool TerrainView::relabel_locally(const CellBox& box) {
  std::vector<bool> seen(box.area());
  const auto enter = [&](Cell node) {
    if (!box.contains(node) || !open(node)) return false;
    auto mark = seen[(node.y - box.low.y) * box.width() + node.x - box.low.x];
    return !mark && (mark = true);
  };
  std::vector<int> met;
  bool simple = 8 * box.area() < padded_size();  // Or else labelling the whole map is as quick.
  box.for_each([&](Cell first) {
    if (!simple) return;
    if (!open(first)) regions_[index(first)] = 0;
    if (!enter(first)) return;
    BreadthFirst piece(first, kStraightSteps);
    while (!piece.exhausted()) piece.expand(enter);
    int label = 0;
    for (const Cell node : piece.cells()) label = std::max(label, region(node));
    simple = label != 0 && !muster::contains(met, label);
    met.push_back(label);
    for (const Cell node : piece.cells()) {
      const int former = std::exchange(regions_[index(node)], label);
      simple = simple && (former == 0 || former == label);
    }
  });
  return simple;
}

// No diagonal cuts a corner, so straight steps alone decide what is connected.
void TerrainView::label_regions() {
  regions_ = filled_table(padded_size(), 0);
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
  for (int& region : std::span(regions_.get(), padded_size())) region = numbers[region];
}

}  // namespace muster
