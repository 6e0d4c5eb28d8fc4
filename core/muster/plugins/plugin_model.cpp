#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "muster/motion/free/free_movement.hpp"
#include "muster/motion/free/inertia.hpp"
#include "muster/plugins/muster_plugin.h"
#include "muster/plugins/plugin.hpp"
#include "muster/plugins/wall_layers.hpp"

namespace muster {
namespace {

constexpr double kRestsWithin = 0.5;       // Share of the arrival radius.
constexpr int kFirstStateAloft = 1 << 16;  // Aircraft have a model of their own, in the same process.
constexpr double kAtRest = 0.02;           // Share of the top speed.
constexpr double kSpeedTolerance = 1e-5;   // Room for a plug-in that computes in floats.
constexpr int kImpededTicks = 8;

MusterVec2 for_plugin(Vec2 vector) { return {vector.x, vector.y}; }

double drag_on(const MotionStep& step, int unit) {
  return terrain_drag(step, step.missions[step.units.mission[unit]], step.units.position[unit]);
}

class PluginModel final : public MovementModel {
 public:
  explicit PluginModel(std::shared_ptr<Plugin> plugin) : plugin_(std::move(plugin)) {}

  void move(const MotionStep& step, std::span<const int> members) override {
    if (step.revision != revision_) regroup(step, members);
    revision_ = step.revision;
    if (plugin_->move().uses_extras) follow_paths(step, members);
    Untimed untimed;
    speeds_.update(step);
    bool walls_changed = walls_.update(step);
    for (int state = 0; state < std::ssize(parameter_sets_); ++state) {
      if (std::ranges::find(state_of_, state) == state_of_.end()) continue;
      const CallTimes times = ask_for_velocities(step, state, std::exchange(walls_changed, false));
      untimed.count(times.work_ms + times.prepare_ms);
      step.tally.navigation_ms += times.prepare_ms;
    }
    substeps_.begin_tick(step.units);
    for (const int unit : members) advance(step, unit);
  }

 private:
  void follow_paths(const MotionStep& step, std::span<const int> members) {
    following_.prepare(step, members);
    step.executor.for_chunks(members.size(), 1024, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) preferred_[members[i]] = preferred_velocity(step, members[i]);
    });
  }

  Vec2 preferred_velocity(const MotionStep& step, int unit) {
    const double rests_within = kRestsWithin * step.arrival_radius;
    if (step.units.speed[unit] == 0 || (!step.units.steered_by[unit] && step.units.arrived(unit, rests_within)))
      return {};
    const bool impeded = impeded_[unit] > 0;
    following_.review(step, unit, impeded);
    const double gain = step.missions[step.units.mission[unit]].movement.responsiveness / 2;
    PreferredVelocity preferred = following_.preferred_velocity(step, unit, step.dt, gain, impeded);
    if (preferred.can_stop && preferred.remaining <= rests_within) return {};
    if (Inertia::binds(step.units, unit)) inertia_.anticipate(step, unit, preferred);
    return limited(preferred.velocity, (step.units.steered_by[unit] ? step.units.speed[unit] : following_.speed(unit)) /
                                           drag_on(step, unit));
  }

  /// Units whose orders give the plug-in the same parameters are moved by one call, with one state.
  void regroup(const MotionStep& step, std::span<const int> members) {
    const Untimed untimed;
    if (!members.empty()) aloft_ = step.units.aloft[members.front()];
    substeps_.plan(step, members);
    inertia_.regroup(step, members, step.dt / substeps_.count());
    preferred_.resize(step.units.size());
    impeded_.resize(step.units.size());
    answers_.resize(step.units.size());
    state_of_.assign(step.units.size(), -1);
    std::vector<int> state_of_mission(step.missions.size(), -1);
    for (const int unit : members) {
      int& state = state_of_mission[step.units.mission[unit]];
      if (state < 0) {
        std::string parameters =
            plugin_->parameter_part(plugin_->move(), step.missions[step.units.mission[unit]].movement.parameters);
        state = static_cast<int>(std::ranges::find(parameter_sets_, parameters) - parameter_sets_.begin());
        if (state == std::ssize(parameter_sets_)) parameter_sets_.push_back(std::move(parameters));
      }
      state_of_[unit] = state;
    }
  }

  MusterUnit described(const MotionStep& step, int unit, bool yours) const {
    const Units& units = step.units;
    const double drag = drag_on(step, unit);
    const double speed = (units.steered_by[unit] ? units.speed[unit] : speeds_.of(unit)) / drag;
    const Vec2 slot = units.has_slot[unit] ? units.slot[unit] : units.position[unit];
    return {.position = for_plugin(units.position[unit]),
            .velocity = for_plugin(units.velocity[unit]),
            .preferred = for_plugin(yours ? preferred_[unit] : units.velocity[unit]),
            .slot = for_plugin(slot),
            .target = for_plugin(units.steered_by[unit] ? units.steering_target[unit].position : slot),
            .radius = units.radius[unit],
            .speed = speed,
            .top_speed = std::max(units.speed[unit], speeds_.of(unit)) / drag,
            .acceleration = units.acceleration[unit],
            .turn_rate = units.turn_rate[unit],
            .id = unit,
            .group = units.group[unit],
            .layer = walls_.layer_of_mission(units.mission[unit]),
            .yours = yours,
            .ghost = units.ghost[unit],
            .holds = units.holds[unit]};
  }

  CallTimes ask_for_velocities(const MotionStep& step, int state, bool with_walls) {
    std::vector<MusterUnit> living;
    for (int unit = 0; unit < std::ssize(state_of_); ++unit) {
      if (step.units.alive[unit] && step.units.aloft[unit] == aloft_)
        living.push_back(described(step, unit, state_of_[unit] == state));
    }
    const TerrainView& view = *step.missions[step.units.mission[living.front().id]].view;
    const StepHeader header = {plugin_->seed(),
                               step.dt,
                               step.arrival_radius,
                               step.tick,
                               view.width(),
                               view.height(),
                               state + (aloft_ ? kFirstStateAloft : 0)};
    Message request = {"move", part_of(&header), parameter_sets_[state], part_of(living.data(), living.size()),
                       with_walls ? walls_.bytes() : ""};
    const PluginAnswer answer = plugin_->call(request);
    plugin_->keep_for_replay(std::move(request), answer);
    const std::vector<Vec2> velocities = values_in<Vec2>(answer.numbers);
    if (velocities.size() != living.size()) {
      refuse(step, fmt::format("answered for {} units, but there are {}", velocities.size(), living.size()));
    }
    for (std::size_t i = 0; i < living.size(); ++i) {
      if (living[i].yours) answers_[living[i].id] = checked(step, living[i], velocities[i]);
    }
    return answer.times;
  }

  Vec2 checked(const MotionStep& step, const MusterUnit& unit, Vec2 velocity) const {
    const double speed = length(velocity);
    if (std::isnan(speed)) refuse(step, fmt::format("gave unit {} a velocity that is NaN", unit.id));
    if (speed > unit.top_speed * (1 + kSpeedTolerance)) {
      refuse(step, fmt::format("gave unit {} a speed of {:.6g}, over its top speed of {:.6g}", unit.id, speed,
                               unit.top_speed));
    }
    // Avoidance never quite comes to rest.
    const bool at_home = !step.units.steered_by[unit.id] && step.units.arrived(unit.id, step.arrival_radius);
    return at_home && speed < kAtRest * unit.top_speed ? Vec2{} : velocity;
  }

  [[noreturn]] void refuse(const MotionStep& step, const std::string& fault) const {
    throw std::runtime_error(
        fmt::format("the movement model \"{}\" {}, at tick {}", plugin_->identity().name, fault, step.tick));
  }

  void advance(const MotionStep& step, int unit) {
    const Vec2 start = step.units.position[unit];
    for (int substep = 0; substep < substeps_.count(); ++substep) {
      const Vec2 velocity = inertia_.follow(step, unit, answers_[unit]);
      step.units.velocity[unit] = velocity;
      if (velocity != Vec2{}) substeps_.advance(step, unit, velocity, step.dt / substeps_.count());
    }
    const Vec2 preferred = preferred_[unit];
    const bool held_up = dot(step.units.position[unit] - start, preferred) < 0.3 * step.dt * length_squared(preferred);
    impeded_[unit] = held_up ? kImpededTicks : std::max(impeded_[unit] - 1, 0);
  }

  std::shared_ptr<Plugin> plugin_;
  PathFollowing following_{true};
  GroupSpeed speeds_;
  Substeps substeps_;
  Inertia inertia_;
  WallLayers walls_;
  std::vector<std::string> parameter_sets_;  ///< By state.
  std::vector<int> state_of_;                ///< By unit; -1 for those of other models.
  std::vector<Vec2> preferred_;
  std::vector<Vec2> answers_;
  std::vector<int> impeded_;  ///< Ticks left in which a unit that was held up looks harder for its way.
  std::uint8_t aloft_ = 0;
  std::int64_t revision_ = -1;
};

}  // namespace

MovementMethod model_of(const std::shared_ptr<Plugin>& plugin) {
  // One that finds its own way would not walk the plan of a knot.
  bool (*const always)(const MovementConfig&) = [](const MovementConfig& /*config*/) { return true; };
  return {.name = plugin->identity().name,
          .help = plugin->help(),
          .make = [plugin] { return std::make_unique<PluginModel>(plugin); },
          .parameters = plugin->move().parameters,
          .is_bare = plugin->move().uses_extras ? nullptr : always};
}

}  // namespace muster
