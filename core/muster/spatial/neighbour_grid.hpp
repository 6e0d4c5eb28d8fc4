#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "muster/base/executor.hpp"
#include "muster/base/vec2.hpp"

namespace muster {

/// A unit as the kernels see it, frozen for one step: one cache line, in rows of four that are loaded whole.
struct alignas(64) Body {
  enum Trait : std::int32_t {
    kUrgent = 1,     ///< Presses even on those who go its way.
    kStreaming = 2,  ///< On the way, rather than near its slot or at its place in a formation.
    kNearWall = 4,
    kCalm = 8,   ///< Will not move unless pressed.
    kSoft = 16,  ///< Of a model whose units pass through each other.
    kFirstTeamBit = 32,
    kFirstMissionBit = 256 * kFirstTeamBit,
  };

  float x = 0;
  float y = 0;
  float radius = 0;
  std::int32_t rank = 0;  ///< See right_of_way.hpp.

  float velocity_x = 0;
  float velocity_y = 0;
  float intent_x = 0;  ///< The velocity it chose last step, before contacts cut it short.
  float intent_y = 0;

  float heading_x = 0;  ///< Of length 1, or zero at rest.
  float heading_y = 0;
  float caution = 0;  ///< How many more followers are to be warned: of oncoming traffic, or if negative of a strait.
  std::int32_t traits = 0;

  // Read by the unit itself only.
  float preferred_x = 0;
  float preferred_y = 0;
  float top_speed = 1;
  float inverse_horizon = 1;
};

/// Kernels work on this many units side by side, whatever the vector width, so that every width sees the same
/// candidates in the same order.
constexpr int kBlockSize = 8;
template <class T>
using BlockOf = std::array<T, kBlockSize>;

/// Places in spatial order, from `begin` up to `end`.
struct PlaceRange {
  int begin = 0;
  int end = 0;
};
/// Where the neighbours of one block may be: the strip above, its own and the one below.
using Window = std::array<PlaceRange, 3>;

/// For each unit of a block, the places of its nearest neighbours, nearest first; its own place where there are fewer.
struct Neighbours {
  static constexpr int kUsual = 8;
  static constexpr int kMost = 24;  ///< A large unit can touch many small ones.
  alignas(32) std::array<BlockOf<std::int32_t>, kMost> places;
  int count = 0;
};

/// Bodies sorted into horizontal strips, left to right, so that neighbours lie together in memory.
class NeighbourGrid {
 public:
  struct Layout {
    Vec2 map_size;
    double range = 1;  ///< Between centres.
    double smallest_radius = 1;
    double largest_radius = 1;
  };

  void reset(std::size_t count, const Layout& layout);
  /// Before `sort`, fill in each `body` and then `locate` it; from any thread.
  Body& body(std::size_t index) { return unsorted_[index]; }
  void locate(std::size_t index) {
    const Body& body = unsorted_[index];
    const auto strip = static_cast<std::uint32_t>(body.y * strips_per_cell_);
    const auto column = static_cast<std::uint32_t>(body.x * columns_per_cell_);
    entries_[index] = {(strip + 1) * columns_ + column + kColumnsInRange, static_cast<std::uint32_t>(index)};
  }
  void sort(const Executor& executor);

  int size() const { return static_cast<int>(places_.size()); }
  /// Padded to whole blocks with bodies far from everything.
  const Body* bodies() const { return sorted_.data(); }
  std::size_t index_at(int place) const { return entries_[place].index; }
  std::size_t place_of(std::size_t index) const { return places_[index]; }

  /// The window of the block that starts at `first`. Pass the window of the block before, if known.
  Window window(int first, const Window* previous) const;
  /// Returns the number of pairs tested.
  std::int64_t find_neighbours(int first, const Window& window, bool simd, Neighbours& neighbours) const;

 private:
  static constexpr std::uint32_t kColumnsInRange = 4;
  static constexpr int kSentinels = 16;
  struct Entry {
    std::uint32_t key;
    std::uint32_t index;
  };
  void sort_entries();

  Layout layout_;
  float strips_per_cell_ = 1;
  float columns_per_cell_ = 1;
  std::uint32_t columns_ = 1;
  int key_bits_ = 0;
  std::vector<Entry> entries_;  ///< Followed by kSentinels that no key exceeds.
  std::vector<Entry> scratch_;
  std::vector<std::uint32_t> counts_;
  std::vector<std::uint32_t> places_;
  std::vector<Body> unsorted_;
  std::vector<Body> sorted_;
};

struct NeighbourQuery {
  const Body* bodies;
  int first;  ///< The block's first place.
  Window window;
  float range;
  float largest_radius;
  bool many;  ///< Keep Neighbours::kMost rather than Neighbours::kUsual.
  bool one_size = false;
};

/// Nearness is that of the discs, not of their centres, so a large neighbour that touches is never left out.
void select_neighbours(const NeighbourQuery& query, bool simd, Neighbours& neighbours);

}  // namespace muster
