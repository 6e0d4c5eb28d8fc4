#include "muster/motion/motion.hpp"

#include "muster/motion/models.hpp"

#include <stdexcept>
#include <utility>

namespace muster {
namespace {

MovementMethod stepping(MovementMethod method, double largest_radius = kNoLimit) {
  method.on_nodes = true;
  method.largest_radius = largest_radius;
  method.has_inertia = false;
  return method;
}

MovementMethod passing_through(MovementMethod method) {
  method.passes_through_units = true;
  return method;
}

Catalogue<MovementMethod> register_models() {
  Catalogue<MovementMethod> all("movement.model");
  all.add(
      passing_through({"steering", "Ease into the desired velocity; units ignore each other.", make_steering_model}));
  all.add(passing_through({"flocking", "Steering plus separation, alignment and cohesion.", make_flocking_model}));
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

Motion::Motion(const Motion& other) : revision_(other.revision_) {
  for (const auto& [method, running] : other.running_) {
    if (!(running_[method] = {running.model->clone(), running.members}).model) {
      throw std::logic_error("the simulation cannot be copied, since the movement model \"" + method->name +
                             "\" cannot; override MovementModel::clone() in it");
    }
  }
}

void Motion::move(const MotionStep& step) {
  if (std::exchange(revision_, step.revision) != step.revision) regroup(step);
  for (const auto& [method, running] : running_) {
    if (!running.members.empty()) running.model->move(step, running.members);
  }
}

void Motion::regroup(const MotionStep& step) {
  for (auto& [method, running] : running_) running.members.clear();
  std::vector<Running*> by_mission(step.missions.size());
  for (std::size_t unit = 0; unit < step.units.size(); ++unit) {
    if (!step.units.alive[unit]) continue;
    Running*& running = by_mission[step.units.mission[unit]];
    if (running == nullptr) {
      const MovementMethod* method = step.missions[step.units.mission[unit]].model;
      if (!running_.contains(method)) running_.emplace(method, Running{method->make(), {}});
      running = &running_.at(method);
    }
    running->members.push_back(static_cast<int>(unit));
  }
}

}  // namespace muster
