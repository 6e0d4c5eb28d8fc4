#include "muster/formation/formation_config.hpp"

#include <fmt/format.h>

#include "muster/formation/shapes.hpp"

namespace muster {
namespace {

constexpr Range kSlotCounts = {1, 1e6};
constexpr Range kGaps = {0.01, 1000};

constexpr Choice kFanSweeps[] = {{"backward", "Behind the goal."}, {"forward", "Ahead of the goal."}};
constexpr Choice kSlotFacings[] = {{"natural", "Outward in round and closed shapes, forward in the others."},
                                   {"forward", "Along the facing."},
                                   {"outward", "Away from the centre: defensive."},
                                   {"inward", "At the centre: offensive."}};
constexpr Choice kRoleOrders[] = {{"inside_out", "From the centre outward."},
                                  {"front_to_back", "From the front rank back."}};
constexpr Choice kLossRules[] = {{"close_ranks", "The shape is laid out for those left, and assigned anew."},
                                 {"leave_gaps", "Everyone keeps their slot."}};
constexpr Choice kSizings[] = {{"largest", "Every slot has room for the largest unit."},
                               {"own", "Each unit gets a slot with room for its own size."}};
constexpr Choice kFittings[] = {{"auto", "Also if it is a long way round, in a passage or among another group."},
                                {"walls", "Only if no unit can stand on it."}};

void describe_fan(KeyVisitor& keys, FanConfig& fan) {
  keys.value({"start_angle", "Where a ring's first slots lie; 0 is level with the goal.", "degrees", {0, 90}},
             &fan.start_angle);
  keys.value(
      {"angle_step", "Between spots on a ring; those closer than the spacing are skipped.", "degrees", {0.1, 90}},
      &fan.angle_step);
  keys.value({"ring_gap", "Between rings; by default 3 unit diameters. Never under the spacing.", "cells", kGaps},
             &fan.ring_gap);
  keys.value({"rings", "Rings searched for spots clear of walls; more if the units need them.", "", {1, 100}},
             &fan.rings);
  keys.value({"full_circle", "Whether rings go all the way round, not half."}, &fan.full_circle);
  keys.value({.name = "sweep", .help = "Which way the slots run from the flanks.", .choices = choices_of(kFanSweeps)},
             &fan.sweep);
  keys.value({"slot_at_goal", "Whether the goal itself is the first slot."}, &fan.slot_at_goal);
  keys.value({"max_per_side", "Most slots on each side of one ring.", "slots", kSlotCounts}, &fan.max_per_side);
}

void describe_geometry(KeyVisitor& keys, FormationConfig& config) {
  keys.value({"filled", "star, circle, rectangle, half_circle: fill the inside, not just the outline."},
             &config.filled);
  keys.value(
      {"units_per_line", "grid, column: slots in a rank; by default a square, or single file.", "slots", kSlotCounts},
      &config.units_per_line);
  keys.value({"line_gap", "grid, column, wedge: between ranks. Never under the spacing.", "cells", kGaps},
             &config.line_gap);
  keys.value({"stagger", "grid, line: how far the wings fall back for each cell from the middle.", "", {-10, 10}},
             &config.stagger);
  keys.value({"points", "star: number of tips.", "", {3, 32}}, &config.points);
  keys.value({"inner_ratio", "star: radius of the notches over that of the tips.", "", {0.1, 0.95}},
             &config.inner_ratio);
  keys.value({"aspect", "rectangle: width over depth.", "", {0.02, 50}}, &config.aspect);
  keys.section({"fan", "The shape \"fan\"."}, [&] { describe_fan(keys, config.fan); });
  keys.value({"slots", "custom: [forward, right] offsets from the goal.", "cells", {-1e5, 1e5}}, &config.slots);
  keys.value({"orientations", "custom: of each slot, from the facing.", "degrees", {-360, 360}}, &config.orientations);
}

void describe_roles(KeyVisitor& keys, FormationConfig& config) {
  keys.value({"roles", "Roles given to the slots in turn; the last goes to all that remain."}, &config.roles);
  keys.value({"role_counts", "How many slots each role gets; 1 where not given.", "slots", {0, kSlotCounts.max}},
             &config.role_counts);
  keys.value({.name = "role_order",
              .help = "The order in which slots get their roles. Custom slots are always taken as listed.",
              .choices = choices_of(kRoleOrders)},
             &config.role_order);
}

}  // namespace

FanSweep parse_sweep(const FanConfig& config) {
  return parse_choice<FanSweep>(kFanSweeps, config.sweep, "formation.fan.sweep");
}

SlotFacing parse_face(const FormationConfig& config) {
  return parse_choice<SlotFacing>(kSlotFacings, config.face, "formation.face");
}

RoleOrder parse_role_order(const FormationConfig& config) {
  return parse_choice<RoleOrder>(kRoleOrders, config.role_order, "formation.role_order");
}

OnLoss parse_on_loss(const FormationConfig& config) {
  return parse_choice<OnLoss>(kLossRules, config.on_loss, "formation.on_loss");
}

Sizing parse_sizing(const FormationConfig& config) {
  return parse_choice<Sizing>(kSizings, config.sizing, "formation.sizing");
}

Fitting parse_fitting(const FormationConfig& config) {
  return parse_choice<Fitting>(kFittings, config.fitting, "formation.fitting");
}

void describe(KeyVisitor& keys, FormationConfig& config, std::vector<Choice> shapes) {
  keys.value({.name = "shape", .help = "How the slots are laid out.", .choices = std::move(shapes)}, &config.shape);
  keys.value({"spacing", "Least distance between slots; grows to fit the largest unit.", "cells", kGaps},
             &config.spacing);
  keys.value({"slot_count", "Slots to lay out; by default one for each unit.", "slots", kSlotCounts},
             &config.slot_count);
  keys.value({.name = "face", .help = "Which way the slots look.", .choices = choices_of(kSlotFacings)}, &config.face);
  describe_geometry(keys, config);
  describe_roles(keys, config);
  keys.value({.name = "on_loss", .help = "What happens when members leave.", .choices = choices_of(kLossRules)},
             &config.on_loss);
  keys.value({.name = "sizing", .help = "How much room a slot has.", .choices = choices_of(kSizings)}, &config.sizing);
  keys.value({.name = "fitting",
              .help = "When a slot is moved from where the shape puts it.",
              .choices = choices_of(kFittings)},
             &config.fitting);
}

std::vector<std::string> find_faults(const FormationConfig& config) {
  const std::vector<Shape>& shapes = built_in_shapes().rows();
  const int shape = index_named(shapes, config.shape);
  std::vector<std::string> faults;
  if (shape >= 0 && shapes[shape].listed && config.slots.empty()) {
    faults.push_back(
        fmt::format(R"(slots: the shape "{}" needs slots; list them as [[forward, right], ...])", config.shape));
  }
  if (!config.orientations.empty() && config.orientations.size() != config.slots.size()) {
    faults.push_back(fmt::format("orientations: {} values for {} slots; give one for each slot, or none",
                                 config.orientations.size(), config.slots.size()));
  }
  if (config.role_counts.size() > config.roles.size()) {
    faults.push_back(fmt::format("role_counts: {} counts for {} roles; give at most one for each role",
                                 config.role_counts.size(), config.roles.size()));
  }
  for (const double count : config.role_counts) {
    if (count != std::floor(count)) faults.push_back(fmt::format("role_counts: {} is not a whole number", count));
  }
  return faults;
}

}  // namespace muster
