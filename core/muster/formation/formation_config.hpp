#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "muster/base/keys.hpp"

namespace muster {

struct FanConfig {
  double start_angle = 0;
  double angle_step = 10;
  std::optional<double> ring_gap;
  int rings = 3;
  bool full_circle = false;
  std::string sweep = "backward";
  bool slot_at_goal = true;
  std::optional<int> max_per_side;

  friend bool operator==(const FanConfig&, const FanConfig&) = default;
};

struct FormationConfig {
  std::string shape = "grid";
  double spacing = 1.5;
  std::optional<int> slot_count;
  std::string face = "natural";
  bool filled = false;
  std::optional<int> units_per_line;
  std::optional<double> line_gap;
  double stagger = 0;
  int points = 5;
  double inner_ratio = 0.38;
  double aspect = 2;
  FanConfig fan;
  std::vector<Vec2> slots;
  std::vector<double> orientations;
  std::vector<std::string> roles;
  std::vector<double> role_counts;
  std::string role_order = "inside_out";
  std::string on_loss = "close_ranks";
  std::string sizing = "largest";
  std::string fitting = "auto";

  friend bool operator==(const FormationConfig&, const FormationConfig&) = default;
};

enum class FanSweep : std::uint8_t { backward, forward };
enum class SlotFacing : std::uint8_t { natural, forward, outward, inward };
enum class RoleOrder : std::uint8_t { inside_out, front_to_back };
enum class OnLoss : std::uint8_t { close_ranks, leave_gaps };
enum class Sizing : std::uint8_t { largest, own };
enum class Fitting : std::uint8_t { automatic, walls };

FanSweep parse_sweep(const FanConfig& config);
SlotFacing parse_face(const FormationConfig& config);
RoleOrder parse_role_order(const FormationConfig& config);
OnLoss parse_on_loss(const FormationConfig& config);
Sizing parse_sizing(const FormationConfig& config);
Fitting parse_fitting(const FormationConfig& config);

/// The built-in ones.
std::vector<Choice> shape_choices();
void describe(KeyVisitor& keys, FormationConfig& config, std::vector<Choice> shapes = shape_choices());

/// Keys that disagree with each other. Each line starts with a key's name.
std::vector<std::string> find_faults(const FormationConfig& config);

}  // namespace muster
