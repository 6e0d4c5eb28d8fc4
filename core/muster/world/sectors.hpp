#pragma once

#include <vector>

#include "muster/base/assert.hpp"
#include "muster/world/cell_box.hpp"

namespace muster {

/// Packs the cells of some squares of a map into flat arrays, so that local work need not pay for the whole map.
/// A cell's place in the arrays is its *slot*. The sectors that nobody has claimed share the first slots.
class Sectors {
 public:
  static constexpr int kShift = 4;
  static constexpr int kSide = 1 << kShift;
  static constexpr int kCells = kSide * kSide;

  Sectors() = default;
  /// For a map of this size and a border of one cell.
  Sectors(int width, int height)
      : columns_(((width + 1) >> kShift) + 1),
        first_slots_(static_cast<std::size_t>(columns_) * (((height + 1) >> kShift) + 1)) {}

  /// True if made for no map.
  bool empty() const { return first_slots_.empty(); }
  /// The length of the arrays.
  std::size_t slots() const { return (claimed_.size() + 1) * kCells; }
  bool has(Cell cell) const { return first_slots_[number(cell)] != 0; }
  int slot(Cell cell) const { return first_slots_[number(cell)] + offset(cell); }
  /// As `slot`, but gives the cell's sector slots of its own if it has none.
  int claim(Cell cell) {
    int& first = first_slots_[number(cell)];
    if (first == 0) {
      first = static_cast<int>(slots());
      claimed_.push_back(corner_of(cell));
    }
    return first + offset(cell);
  }
  /// The top left cell of each sector that has been claimed, in the order of their slots.
  const std::vector<Cell>& claimed() const { return claimed_; }

  static Cell corner_of(Cell cell) { return {((cell.x + 1) & -kSide) - 1, ((cell.y + 1) & -kSide) - 1}; }

 private:
  std::size_t number(Cell cell) const {
    MUSTER_ASSERT(cell.x >= -1 && cell.y >= -1 && (cell.x + 1) >> kShift < columns_);
    return ((cell.y + 1) >> kShift) * columns_ + ((cell.x + 1) >> kShift);
  }
  static int offset(Cell cell) { return ((cell.y + 1) & (kSide - 1)) << kShift | ((cell.x + 1) & (kSide - 1)); }

  int columns_ = 0;
  std::vector<int> first_slots_;
  std::vector<Cell> claimed_;
};

/// A value for each cell of a map and its border, with memory only where one has been written.
template <class Value>
class SparseGrid {
 public:
  SparseGrid(int width, int height, Value blank = {})
      : sectors_(width, height), values_(sectors_.slots(), blank), blank_(blank) {}

  Value at(Cell cell) const { return values_[sectors_.slot(cell)]; }
  /// Valid until the next call.
  Value& operator[](Cell cell) {
    const std::size_t slot = sectors_.claim(cell);
    if (slot >= values_.size()) values_.resize(sectors_.slots(), blank_);
    return values_[slot];
  }

 private:
  Sectors sectors_;
  std::vector<Value> values_;
  Value blank_;
};

}  // namespace muster
