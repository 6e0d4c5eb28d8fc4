#include "muster/spatial/neighbour_grid.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "muster/base/compiler.hpp"

namespace muster {

void NeighbourGrid::reset(std::size_t count, const Layout& layout) {
  // Wider strips on a vast map keep keys within 32 bits; the slack covers the rounding of positions to float.
  const double strip = std::max({1.001 * layout.range, layout.map_size.x / 8192, layout.map_size.y / 8192});
  layout_ = layout;
  strips_per_cell_ = static_cast<float>(1 / strip);
  columns_per_cell_ = strips_per_cell_ * kColumnsInRange;
  columns_ = static_cast<std::uint32_t>(layout.map_size.x * columns_per_cell_) + 2 * kColumnsInRange + 2;
  key_bits_ = static_cast<int>(std::bit_width((static_cast<std::uint32_t>(layout.map_size.y / strip) + 3) * columns_));
  entries_.assign(count + kSentinels, {~0U, 0});
  scratch_.resize(count);
  places_.resize(count);
  unsorted_.resize(count);
  sorted_.assign((count + kBlockSize - 1) / kBlockSize * kBlockSize, Body{.x = -1e6F, .y = -1e6F, .radius = 1});
}

// By key, then index: a radix sort in two digits.
void NeighbourGrid::sort_entries() {
  const std::span entries(entries_.data(), places_.size());
  if (entries.size() < 64) {
    std::sort(entries.begin(), entries.end(),
              [](Entry a, Entry b) { return a.key != b.key ? a.key < b.key : a.index < b.index; });
    return;
  }
  const int digit_bits = (key_bits_ + 1) / 2;
  const std::uint32_t digits = 1U << digit_bits;
  counts_.assign(2 * static_cast<std::size_t>(digits), 0);
  std::uint32_t* low = counts_.data();
  std::uint32_t* high = low + digits;
  for (const Entry entry : entries) {
    ++low[entry.key & (digits - 1)];
    ++high[entry.key >> digit_bits];
  }
  std::exclusive_scan(low, high, low, 0U);
  std::exclusive_scan(high, high + digits, high, 0U);
  for (const Entry entry : entries) scratch_[low[entry.key & (digits - 1)]++] = entry;
  for (const Entry entry : scratch_) entries_[high[entry.key >> digit_bits]++] = entry;
}

void NeighbourGrid::sort(const Executor& executor) {
  sort_entries();
  executor.for_chunks(places_.size(), 4096, [this](std::size_t begin, std::size_t end) {
    for (std::size_t place = begin; place < end; ++place) {
      prefetch(&unsorted_[entries_[place + kSentinels].index]);
      sorted_[place] = unsorted_[entries_[place].index];
      places_[entries_[place].index] = static_cast<std::uint32_t>(place);
    }
  });
}

Window NeighbourGrid::window(int first, const Window* previous) const {
  const auto first_from = [&](std::uint32_t key, int hint) {
    if (previous == nullptr) {
      return static_cast<int>(
          std::partition_point(entries_.begin(), entries_.end(), [key](Entry e) { return e.key < key; }) -
          entries_.begin());
    }
    // A window moves on by about a block. Halving has no branch to mispredict.
    while (entries_[hint + kSentinels - 1].key < key) hint += kSentinels;
    for (int stride = kSentinels / 2; stride > 0; stride /= 2)
      hint += stride * static_cast<int>(entries_[hint + stride - 1].key < key);
    return hint;
  };
  const std::uint32_t low = entries_[first].key - columns_ - kColumnsInRange;
  const std::uint32_t high = entries_[std::min(first + kBlockSize, size()) - 1].key - columns_ + kColumnsInRange;
  Window window = previous == nullptr ? Window{} : *previous;
  int covered = 0;
  for (std::uint32_t strip = 0; strip < window.size(); ++strip) {
    PlaceRange& range = window[strip];
    range.begin = std::max(covered, first_from(low + strip * columns_, range.begin));
    covered = range.end = first_from(high + strip * columns_ + 1, range.end);
  }
  return window;
}

std::int64_t NeighbourGrid::find_neighbours(int first, const Window& window, bool simd, Neighbours& neighbours) const {
  const bool mixed_sizes = layout_.largest_radius > 1.3 * layout_.smallest_radius;
  select_neighbours({.bodies = sorted_.data(),
                     .first = first,
                     .window = window,
                     .range = static_cast<float>(layout_.range),
                     .largest_radius = static_cast<float>(layout_.largest_radius),
                     .many = mixed_sizes,
                     .one_size = layout_.largest_radius == layout_.smallest_radius},
                    simd, neighbours);
  std::int64_t candidates = 0;
  for (const PlaceRange range : window) candidates += range.end - range.begin;
  return (candidates - 1) * std::min(kBlockSize, size() - first);
}

}  // namespace muster
