#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "muster/io/results/results.hpp"

namespace muster {

/// Which way is better. With `equal`, any change in any run is for the worse; with `both`, any of the mean.
enum class Direction : std::uint8_t { lower, higher, equal, ignore, both };

std::string_view name_of(Direction direction);

/// What it leaves unset comes from earlier rules that match the same metric.
struct GateRule {
  std::string name;            ///< A metric, or a pattern with one *; after an @, the variants that it is for.
  std::string direction = {};  ///< "lower" or "higher" is better, "equal", "both" or "ignore".
  std::optional<double> relative = {};
  std::optional<double> absolute = {};
  bool tested = false;  ///< Keeps the tests over seeds and runs, which a rule's own tolerance otherwise replaces.

  std::string_view metric() const { return std::string_view(name).substr(0, name.find('@')); }
  bool matches(std::string_view metric) const;
  /// Whether the variant has each VALUE or KEY=VALUE that the rule lists. With none, the rule is for the whole sweep
  /// too.
  bool applies_to(const Results& results, std::optional<int> variant) const;
  std::optional<Direction> parsed_direction() const;
};

/// A metric may get worse by `absolute` plus `relative` times its baseline.
struct Tolerance {
  Direction direction = Direction::lower;
  double relative = 0;
  double absolute = 0;
  bool tested = false;          ///< Whether a repeatable metric must also be worse by a test over the seeds.
  bool each_run = false;        ///< Whether one run that is far worse fails too.
  double noise_deviations = 0;  ///< If not 0, `absolute` shrinks to this many deviations of the measured noise.

  double allowance(double baseline) const { return absolute + relative * std::abs(baseline); }
  /// Positive if `change` is for the worse.
  double harm(double change) const {
    return direction == Direction::equal || direction == Direction::both ? std::abs(change)
           : direction == Direction::higher                              ? -change
                                                                         : change;
  }
};

/// The default tolerance with `rules` laid over it. Times taken side by side, `interleaved`, can be held closely;
/// between two occasions, a shared machine alone can slow by two thirds.
Tolerance tolerance_for(const Column& metric, const std::vector<GateRule>& rules, bool interleaved);

/// "METRIC=TERM,..." where a term is a direction, a percentage, a number or "tested". Both throw InputError.
GateRule parse_rule(std::string_view text);
std::vector<GateRule> read_rules(const std::filesystem::path& path);

}  // namespace muster
