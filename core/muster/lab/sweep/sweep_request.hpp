#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "muster/io/results/criteria.hpp"
#include "muster/io/scenario/scenario_file.hpp"
#include "muster/plugins/plugins.hpp"

namespace muster {

/// A named set of settings.
struct Contender {
  std::string name;
  std::vector<Setting> settings;
};

/// 'NAME: KEY=VALUE KEY=VALUE'. Throws InputError.
Contender parse_contender(std::string_view text);

/// What the user asked to be simulated.
struct SweepRequest {
  std::vector<ScenarioSource> sources;
  std::vector<Setting> settings = {};
  std::vector<Setting> vary = {};  ///< If any, they and `zip` replace the scenario's sweep block.
  std::vector<std::string> zip = {};
  std::optional<int> seeds = {};
  Criteria criteria = {};
  bool single_run = false;
  Plugins plugins = {};
  std::vector<Contender> contenders = {};  ///< They too replace the sweep block.
  bool race = false;  ///< Then the plan has as many seeds as can be, of which a race runs the first.
};

/// Keys that advance together.
struct Axis {
  std::vector<std::string> keys;
  std::vector<std::vector<std::string>> values;  ///< For each key; all of one length. An empty one sets nothing.
};

struct SweepAxes {
  std::vector<Axis> axes;
  std::vector<std::string> listed_seeds;  ///< If `seed` itself is varied.
  int seeds = 1;
  int variants_per_scenario = 1;
};

/// What varies, by the flags, the sweep block or default. Throws InputError, also for a sweep over the limit.
SweepAxes axes_of(const SweepRequest& request, std::vector<std::string>& warnings);

/// The values of a comma-separated list whose items may be ranges: FIRST:LAST, FIRST:LAST:STEP or FIRST:LAST:xFACTOR.
/// Steps are exact in decimal. Throws InputError, starting with `key`.
std::vector<std::string> expand_values(std::string_view key, std::string_view list);

}  // namespace muster
