#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "muster/io/results/results.hpp"

namespace muster {

/// Which way is better. With `equal`, any change is for the worse.
enum class Direction : std::uint8_t { lower, higher, equal, ignore };

std::string_view name_of(Direction direction);

/// What it leaves unset comes from earlier rules that match the same metric.
struct GateRule {
  std::string name;            ///< A metric, or a pattern with one *.
  std::string direction = {};  ///< "lower" or "higher" is better, "equal", or "ignore".
  std::optional<double> relative = {};
  std::optional<double> absolute = {};

  bool matches(std::string_view metric) const;
  std::optional<Direction> parsed_direction() const;
};

/// A metric may get worse by `absolute` plus `relative` times its baseline.
struct Tolerance {
  Direction direction = Direction::lower;
  double relative = 0;
  double absolute = 0;

  double allowance(double baseline) const { return absolute + relative * std::abs(baseline); }
  /// Positive if `change` is for the worse.
  double harm(double change) const {
    return direction == Direction::equal ? std::abs(change) : direction == Direction::higher ? -change : change;
  }
};

/// Times taken side by side can be held closely. Between two occasions, a shared machine alone can slow by two thirds.
std::vector<GateRule> default_rules(bool interleaved);

Tolerance tolerance_for(const Column& metric, const std::vector<GateRule>& rules);

/// "METRIC=TERM,..." where a term is a direction, a percentage or a number. Both throw InputError.
GateRule parse_rule(std::string_view text);
std::vector<GateRule> read_rules(const std::filesystem::path& path);

}  // namespace muster
