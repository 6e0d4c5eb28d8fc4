#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "muster/io/text/json_text.hpp"

namespace muster {

/// A bound on the mean of a metric, or on its value in each run.
struct Requirement {
  std::string metric;
  bool at_most = true;
  double bound = 0;
  bool each = false;

  bool met_by(double value) const { return at_most ? value <= bound : value >= bound; }
  std::string_view flag() const { return each ? "--require-each" : "--require"; }
  /// Such as "assignment_ms<=1".
  std::string text() const;
};

/// Throws InputError.
Requirement parse_requirement(std::string_view text, bool each = false);

constexpr double kUsualMargin = 0.02;

/// What a sweep is ranked by. It has no bearing on the runs, and is in no fingerprint.
struct Criteria {
  std::vector<std::string> keys = {};  ///< The varied keys whose combinations compete.
  std::string metric = {};             ///< Empty for the usual one.
  bool maximize = false;
  std::vector<Requirement> requirements = {};
  bool allows_violations = false;
  double margin = kUsualMargin;  ///< The gap that does not matter, as a share.

  bool asks_for_ranking() const { return !metric.empty() || !requirements.empty(); }
};

Json criteria_json(const Criteria& criteria);
/// Throws Json::exception or InputError for anything that `criteria_json` did not make.
Criteria criteria_in(const Json& json);

}  // namespace muster
