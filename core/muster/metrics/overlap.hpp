#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "muster/base/executor.hpp"
#include "muster/metrics/referee.hpp"
#include "muster/metrics/unit_kernels.hpp"
#include "muster/simulation/state.hpp"
#include "muster/spatial/box.hpp"
#include "muster/spatial/buckets.hpp"

namespace muster {

struct Overlap {
  double deepest = 0;           ///< As a share of the summed radii.
  std::int64_t most_pairs = 0;  ///< After any one tick.
  std::int64_t pair_ticks = 0;  ///< Pairs, summed over ticks.
  double pair_steps = 0;        ///< The same, each tick weighed by its length.
  ViolationLog passes;          ///< Steps in which two units come to overlap by over half.
};

/// Finds overlap among living units that are not ghosts. Aircraft overlap only each other.
///
/// Positions are saved up for a window of ticks. One search then finds the pairs whose swept boxes meet, and each
/// such pair is measured at all those ticks at once. That is exact, at a fraction of the cost of a search a tick.
class OverlapObserver {
 public:
  /// A pair counts as overlapping beyond this share of its summed radii, so that mere contact does not.
  static constexpr double kCountedDepth = 0.01;

  /// Where the units stand before the first step, which lasts `dt`.
  void begin(const Units& units, double dt);
  /// Call after each step, whose length is `step` times `dt`.
  void observe(const State& state, const Executor& executor, double step = 1);
  Overlap finish(const Units& units, const Executor& executor);

 private:
  /// What one task needs to sweep some strips.
  struct Sweep {
    std::vector<Box> boxes;
    std::vector<UnitPair> pairs;
    Contacts contacts;
    ViolationLog passes;
  };
  void find_passes(const Units& units, UnitPair pair, ViolationLog& passes) const;
  void close_window(const Units& units, const Executor& executor);
  void measure_window(const Units& units, const Executor& executor);
  void gather_tracks(const Units& units, std::size_t begin, std::size_t end);
  void sweep_strip(const Units& units, const BucketScale& along, const BucketScale& down, int strip, Sweep& sweep,
                   bool simd) const;

  std::vector<std::uint8_t> alive_, ghost_;  ///< As they are throughout the window.
  bool any_aloft_ = false;
  std::vector<int> members_;
  std::vector<Vec2> frames_;  ///< All units' positions, tick after tick.
  std::size_t ticks_ = 0;
  int ticks_before_ = 0;
  double dt_ = 0;
  std::vector<Vec2> before_;      ///< Positions before the window.
  std::vector<double> lookouts_;  ///< Two that are never as near as their sum have not passed through each other.
  std::vector<std::uint8_t> alive_at_start_;
  std::array<double, kWindowTicks> steps_ = {};
  std::vector<Track> tracks_;
  std::vector<Box> boxes_;
  Buckets columns_, strips_;
  std::vector<Sweep> sweeps_;
  Overlap found_;
};

}  // namespace muster
