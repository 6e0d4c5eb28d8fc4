#include "muster/motion/motion.hpp"

#include "muster/motion/orca/orca.hpp"
#include "muster/motion/pibt/pibt.hpp"
#include "muster/motion/steering/steering.hpp"
#include "muster/motion/tiles/tiles.hpp"

namespace muster {
namespace {

MovementMethod stepping(MovementMethod method, double largest_radius = kNoLimit) {
  method.on_nodes = true;
  method.largest_radius = largest_radius;
  method.has_inertia = false;
  return method;
}

Catalogue<MovementMethod> register_models() {
  Catalogue<MovementMethod> all("movement.model");
  all.add({"steering", "Ease into the desired velocity; units ignore each other.", make_steering_model});
  all.add({"flocking", "Steering plus separation, alignment and cohesion.", make_flocking_model});
  all.add(stepping({"tiles", "Steps from cell to cell; conflicts are settled by priority.", make_tiles_model}));
  all.add(stepping({"pibt", "Steps from cell to cell by priority inheritance; for packed grids.", make_pibt_model},
                   kLargestPibtRadius));
  // Last, so that it avoids the others where they now are.
  all.add({"orca", "Reciprocal velocity obstacles, with a right of way in jams.", make_orca_model});
  return all;
}

}  // namespace

const Catalogue<MovementMethod>& built_in_models() {
  static const Catalogue<MovementMethod> all = register_models();
  return all;
}

std::vector<Choice> movement_choices() { return built_in_models().choices(); }

bool needs_slots_on_nodes(const MovementConfig& config) { return built_in_models().named(config.model).on_nodes; }

void Motion::move(const MotionStep& step) {
  if (step.revision != revision_) regroup(step);
  revision_ = step.revision;
  for (const Running& running : running_) {
    if (!running.members.empty()) running.model->move(step, running.members);
  }
}

void Motion::regroup(const MotionStep& step) {
  running_.resize(models_->rows().size());
  for (Running& running : running_) running.members.clear();
  std::vector<Running*> by_mission(step.missions.size());
  for (std::size_t unit = 0; unit < step.units.size(); ++unit) {
    if (!step.units.alive[unit]) continue;
    Running*& running = by_mission[step.units.mission[unit]];
    if (running == nullptr) {
      const MovementMethod& method = models_->named(step.missions[step.units.mission[unit]].movement.model);
      running = &running_[&method - models_->rows().data()];
      if (!running->model) running->model = method.make();
    }
    running->members.push_back(static_cast<int>(unit));
  }
}

}  // namespace muster
