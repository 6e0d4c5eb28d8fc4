#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "muster/base/parameters.hpp"

namespace muster {

struct AssignmentConfig {
  std::string algorithm = "hungarian";
  std::string cost = "distance";
  std::string reassign = "never";
  std::optional<double> epsilon;  ///< The auction's last bid increment; by default it follows from `tolerance`.
  double tolerance = 0.001;       ///< The auction stops within this share of its dual bound.
  bool epsilon_scaling = true;
  std::int64_t work_per_tick = 0;  ///< Bids or augmentations; 0 for no limit.
  std::optional<double> ease_limit;
  std::string roles = "hard";
  double role_penalty = 100;
  std::optional<double> role_limit;
  int matrix_limit_mb = 512;
  int gap_limit = 5000;  ///< The optimum is found for orders of at most this many units.
  ParameterValues parameters = {};

  friend bool operator==(const AssignmentConfig&, const AssignmentConfig&) = default;
};

enum class TripCost : std::uint8_t { distance, squared, time, path };
enum class Reassignment : std::uint8_t { never, swap };
enum class RoleRule : std::uint8_t { hard, soft, ignore };

TripCost parse_cost(const AssignmentConfig& config);
Reassignment parse_reassignment(const AssignmentConfig& config);
RoleRule parse_role_rule(const AssignmentConfig& config);

/// The built-in ones.
std::vector<Choice> algorithm_choices();
std::vector<Choice> cost_choices();
void describe(KeyVisitor& keys, AssignmentConfig& config, std::vector<Choice> algorithms = algorithm_choices());

}  // namespace muster
