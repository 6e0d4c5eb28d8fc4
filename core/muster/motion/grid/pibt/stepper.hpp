#pragma once

#include <array>
#include <vector>

#include "muster/base/random.hpp"
#include "muster/motion/grid/pibt/guide.hpp"

namespace muster::pibt {

/// Chooses one step for each unit by priority inheritance with backtracking (Okumura, Machida, Défago and Tamura,
/// 2022), with the swap that Okumura added for corridors (2023). Steps already under way are constraints.
class Stepper {
 public:
  Stepper(const Units& units, Fleet& fleet, Guide& guide, Random& random)
      : units_(units), fleet_(fleet), guide_(guide), random_(random) {}

  /// Fixes a unit's step. False if that clashes with those chosen so far.
  bool impose(int unit, int step);
  /// Chooses for an undecided unit, and for those that it pushes. False if it has to stay where another is to come.
  bool choose(int unit);
  /// For a ghost.
  void choose_alone(int unit);
  /// One of these ends a round of choices. After `commit`, the units that stay are undecided again.
  void take_back();
  void commit();
  /// The units whose steps have been committed.
  const std::vector<int>& started() const { return started_; }
  std::int64_t steps_tested() const { return steps_tested_; }

 private:
  struct Choices {
    std::array<int, kStepCount + 1> steps;
    int count = 0;
  };
  bool push(int unit, int pusher, int depth);
  Choices preferences(int unit, int pusher);
  bool fits(int unit, int step);
  bool bars(int unit, int step);
  int swap_partner(int unit, int step);
  bool must_swap(int pusher, int puller, int behind, int ahead);
  bool can_swap(const Ground& ground, int behind, int ahead) const;
  int ways_on(const Ground& ground, int behind, int ahead, int& way) const;

  const Units& units_;
  Fleet& fleet_;
  Guide& guide_;
  Random& random_;
  std::vector<int> decided_;
  std::vector<int> started_;
  std::int64_t steps_tested_ = 0;
};

}  // namespace muster::pibt
