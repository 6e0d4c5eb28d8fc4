#include "muster/motion/motion.hpp"

#include "muster/motion/models.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

namespace muster {
namespace {

/// Puts these flags, if there are any, in the place of the units' own for as long as it lasts.
class LentGhosts {
 public:
  LentGhosts(Units& units, std::vector<std::uint8_t>& ghosts) : units_(units), ghosts_(ghosts) { exchange(); }
  LentGhosts(const LentGhosts&) = delete;
  LentGhosts& operator=(const LentGhosts&) = delete;
  ~LentGhosts() { exchange(); }

 private:
  void exchange() {
    if (!ghosts_.empty()) units_.ghost.swap(ghosts_);
  }

  Units& units_;
  std::vector<std::uint8_t>& ghosts_;
};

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
  all.add({.name = "orca",
           .help = "Reciprocal velocity obstacles, with a right of way in jams.",
           .make = make_orca_model,
           .is_bare = [](const MovementConfig& config) { return config.orca.plain; }});
  return all;
}

}  // namespace

const Catalogue<MovementMethod>& built_in_models() {
  static const Catalogue<MovementMethod> all = register_models();
  return all;
}

std::vector<Choice> movement_choices() { return built_in_models().choices(); }

Motion::Motion(const Motion& other) : ghosts_(other.ghosts_), revision_(other.revision_) {
  for (const int aloft : {0, 1}) {
    for (const auto& [method, running] : other.running_[aloft]) {
      if (!(running_[aloft][method] = {running.model->clone(), running.members}).model) {
        throw std::logic_error("the simulation cannot be copied, since the movement model \"" + method->name +
                               "\" cannot; override MovementModel::clone() in it");
      }
    }
  }
}

void Motion::move(const MotionStep& step) {
  if (std::exchange(revision_, step.revision) != step.revision) regroup(step);
  for (const int aloft : {0, 1}) {
    const LentGhosts lent(step.units, ghosts_[aloft]);
    for (const auto& [method, running] : running_[aloft]) {
      if (!running.members.empty()) running.model->move(step, running.members);
    }
  }
}

void Motion::regroup(const MotionStep& step) {
  const Units& units = step.units;
  const bool any_aloft = contains(units.aloft, 1);
  for (const int aloft : {0, 1}) {
    for (auto& [method, running] : running_[aloft]) running.members.clear();
    ghosts_[aloft].resize(any_aloft ? units.size() : 0);
    for (std::size_t unit = 0; unit < ghosts_[aloft].size(); ++unit)
      ghosts_[aloft][unit] = units.ghost[unit] || units.aloft[unit] != aloft ? 1 : 0;
  }
  std::vector<Running*> by_mission(step.missions.size());
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    if (!units.alive[unit]) continue;
    Running*& running = by_mission[units.mission[unit]];
    if (running == nullptr) {
      const MovementMethod* method = step.missions[units.mission[unit]].model;
      auto& models = running_[units.aloft[unit]];
      if (!models.contains(method)) models.emplace(method, Running{method->make(), {}});
      running = &models.at(method);
    }
    running->members.push_back(static_cast<int>(unit));
  }
}

}  // namespace muster
