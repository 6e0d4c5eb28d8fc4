#include "muster/motion/motion.hpp"

#include <array>

#include "muster/motion/orca/orca.hpp"
#include "muster/motion/steering/steering.hpp"
#include "muster/motion/tiles/tiles.hpp"

namespace muster {
namespace {

struct ModelRow {
  std::string_view name;
  std::string_view help;
  std::unique_ptr<MovementModel> (*make)();
  bool on_nodes = false;
};

// Models move in this order. "orca" comes last, so that it avoids the others where they now are.
constexpr std::array kModels = {
    ModelRow{"steering", "Ease into the desired velocity; units ignore each other.", make_steering_model},
    ModelRow{"flocking", "Steering plus separation, alignment and cohesion.", make_flocking_model},
    ModelRow{"tiles", "Steps from cell to cell; conflicts are settled by priority.", make_tiles_model, true},
    ModelRow{"orca", "Reciprocal velocity obstacles, with a right of way in jams.", make_orca_model},
};

const ModelRow& model_of(const MovementConfig& config) { return row_named(kModels, config.model, "movement.model"); }

}  // namespace

std::vector<Choice> movement_choices() { return choices_of(kModels); }

bool needs_slots_on_nodes(const MovementConfig& config) { return model_of(config).on_nodes; }

void Motion::move(const MotionStep& step) {
  if (step.revision != revision_) regroup(step);
  revision_ = step.revision;
  for (const Running& running : running_) {
    if (!running.members.empty()) running.model->move(step, running.members);
  }
}

void Motion::regroup(const MotionStep& step) {
  running_.resize(kModels.size());
  for (Running& running : running_) running.members.clear();
  for (std::size_t unit = 0; unit < step.units.size(); ++unit) {
    if (!step.units.alive[unit]) continue;
    const ModelRow& row = model_of(step.missions[step.units.mission[unit]].movement);
    Running& running = running_[&row - kModels.data()];
    if (!running.model) running.model = row.make();
    running.members.push_back(static_cast<int>(unit));
  }
}

}  // namespace muster
