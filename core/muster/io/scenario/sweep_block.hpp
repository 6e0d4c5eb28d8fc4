#pragma once

#include <string>
#include <vector>

#include "muster/io/scenario/key_path.hpp"
#include "muster/io/scenario/scenario_source.hpp"

namespace muster {

constexpr int kMaxSweepRuns = 1'000'000;

/// A scenario's `sweep` block, or the flags that stand for it.
struct SweepBlock {
  std::vector<Setting> vary;     ///< Each value is a list as after --vary.
  std::vector<std::string> zip;  ///< Each is a list of keys as after --zip.
  int seeds = 1;

  friend bool operator==(const SweepBlock&, const SweepBlock&) = default;
};

/// The block alone, since the other keys may make sense only with varied values. Throws InputError.
SweepBlock read_sweep_block(const ScenarioSource& source, const std::vector<Setting>& settings);

}  // namespace muster
