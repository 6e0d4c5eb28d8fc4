// Mikko Mononen's DetourCrowd as a movement model. All units share one navigation mesh, baked for the smallest of them.
#include <DetourCrowd.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <string>

#include "muster_plugin.h"
#include "navmesh.hpp"

namespace {

enum ParameterIndex { kOwnPaths, kAcceleration, kRange, kHorizon, kSeparation, kDepth };
constexpr std::array<MusterParameter, 6> kParameters = {{
    {"own_paths", "1: Detour finds paths on its mesh. 0: it follows muster's preferred velocities.", 1, 0, 1},
    {"acceleration", "Its maxAcceleration, in cells/s2", 8, 0.01, 1e6},
    // Recast's demo has 12. Detour looks at only 32 of the agents in range, so in a crowd it then misses the nearest.
    {"range", "Its collisionQueryRange, in radii", 4, 2, 1000},
    // As for muster's orca. With Detour's own 2.5, units hesitate at doors and fewer arrive.
    {"horizon", "Its horizTime, in seconds", 0.5, 0.01, 100},
    {"separation", "Its separationWeight", 0, 0, 100},
    {"depth", "Its adaptiveDepth: how often the sampled velocities are refined", 5, 1, 16},
}};
constexpr int kMostAgents = 16'000;  // Its proximity grid has 4 entries an agent, numbered in 16 bits.

using Point = std::array<float, 3>;

Point on_ground(MusterVec2 point) { return {static_cast<float>(point.x), 0, static_cast<float>(point.y)}; }
double distance(MusterVec2 a, MusterVec2 b) { return std::hypot(a.x - b.x, a.y - b.y); }

/// The cells that are solid in every layer. muster itself keeps each unit out of its other walls.
Walls common_walls(const MusterStep& step) {
  const std::size_t cells = static_cast<std::size_t>(step.width) * step.height;
  Walls walls = {step.width, step.height, std::vector<std::uint8_t>(cells, 1)};
  for (std::size_t i = 0; i < cells * step.layer_count; ++i) walls.solid[i % cells] &= step.walls[i];
  return walls;
}

class Crowd {
 public:
  void prepare(const MusterStep& step) {
    Walls walls = common_walls(step);
    if (walls == walls_) return;
    walls_ = std::move(walls);
    double smallest = INFINITY;
    for (int i = 0; i < step.unit_count; ++i) {
      if (step.units[i].yours) smallest = std::min(smallest, step.units[i].radius);
    }
    crowd_.reset();
    mesh_ = bake_navmesh(walls_, smallest);
    start_crowd(step);
  }

  void move(const MusterStep& step, MusterVec2* velocities) {
    if (step.unit_count > crowd_->getAgentCount()) start_crowd(step);
    update_roster(step);
    for (int i = 0; i < step.unit_count; ++i) {
      if (members_[step.units[i].id].agent >= 0) brief(step, step.units[i]);
    }
    crowd_->update(static_cast<float>(step.dt), nullptr);
    for (int i = 0; i < step.unit_count; ++i) velocities[i] = velocity_of(step.units[i], step.dt);
  }

 private:
  struct Member {
    int agent = -1;
    bool is_routed = false;
    MusterVec2 routed_to = {};
  };

  void start_crowd(const MusterStep& step) {
    if (step.unit_count > kMostAgents) throw std::runtime_error("DetourCrowd holds at most 16,000 units");
    double largest = 0;
    for (int i = 0; i < step.unit_count; ++i) largest = std::max(largest, step.units[i].radius);
    crowd_ = std::make_unique<dtCrowd>();
    if (!crowd_->init(step.unit_count, static_cast<float>(largest), mesh_.get())) throw std::bad_alloc();
    dtObstacleAvoidanceParams avoidance = *crowd_->getObstacleAvoidanceParams(0);
    avoidance.horizTime = static_cast<float>(step.parameters[kHorizon]);
    avoidance.adaptiveDepth = static_cast<unsigned char>(step.parameters[kDepth]);
    crowd_->setObstacleAvoidanceParams(0, &avoidance);
    members_.clear();
    update_roster(step);
  }

  /// Ghosts get no agent, since agents cannot pass through each other.
  void update_roster(const MusterStep& step) {
    members_.resize(std::max<std::size_t>(members_.size(), step.units[step.unit_count - 1].id + 1));
    for (int id = 0, living = 0; id < std::ssize(members_); ++id) {
      if (living < step.unit_count && step.units[living].id == id) {
        ++living;
      } else if (members_[id].agent >= 0) {
        crowd_->removeAgent(members_[id].agent);
        members_[id] = {};
      }
    }
    for (int i = 0; i < step.unit_count; ++i) {
      const MusterUnit& unit = step.units[i];
      if (unit.ghost || members_[unit.id].agent >= 0) continue;
      const dtCrowdAgentParams settings = settings_of(step, unit);
      members_[unit.id].agent = crowd_->addAgent(on_ground(unit.position).data(), &settings);
      std::ranges::copy(on_ground(unit.velocity), crowd_->getEditableAgent(members_[unit.id].agent)->vel);
    }
  }

  static dtCrowdAgentParams settings_of(const MusterStep& step, const MusterUnit& unit) {
    dtCrowdAgentParams settings{};
    settings.radius = static_cast<float>(unit.radius);
    settings.height = 2;
    settings.maxSpeed = static_cast<float>(unit.speed);
    settings.maxAcceleration = static_cast<float>(std::min(step.parameters[kAcceleration], unit.acceleration));
    settings.collisionQueryRange = static_cast<float>(step.parameters[kRange] * unit.radius);
    settings.pathOptimizationRange = static_cast<float>(30 * unit.radius);
    settings.separationWeight = static_cast<float>(step.parameters[kSeparation]);
    if (!unit.yours) return settings;
    settings.updateFlags = DT_CROWD_OBSTACLE_AVOIDANCE | DT_CROWD_ANTICIPATE_TURNS | DT_CROWD_OPTIMIZE_VIS |
                           DT_CROWD_OPTIMIZE_TOPO | (settings.separationWeight > 0 ? DT_CROWD_SEPARATION : 0);
    return settings;
  }

  /// Puts the agent where muster has the unit, and tells it where to go.
  void brief(const MusterStep& step, const MusterUnit& unit) {
    Member& member = members_[unit.id];
    const dtCrowdAgentParams settings = settings_of(step, unit);
    crowd_->updateAgentParameters(member.agent, &settings);
    std::ranges::copy(on_ground(unit.position), crowd_->getEditableAgent(member.agent)->npos);
    // Detour has no notion of arriving, so the last cell is always left to the preferred velocity.
    if (step.parameters[kOwnPaths] == 0 || !unit.yours || distance(unit.position, unit.target) < 1) {
      member.is_routed = false;
      crowd_->requestMoveVelocity(member.agent, on_ground(unit.preferred).data());
    } else if (!member.is_routed || distance(member.routed_to, unit.target) > 0.5) {
      dtPolyRef polygon = 0;
      Point nearest{};
      crowd_->getNavMeshQuery()->findNearestPoly(on_ground(unit.target).data(), crowd_->getQueryHalfExtents(),
                                                 crowd_->getFilter(0), &polygon, nearest.data());
      member.is_routed = crowd_->requestMoveTarget(member.agent, polygon, nearest.data());
      member.routed_to = unit.target;
    }
  }

  /// Detour pushes overlapping agents apart at any speed, which muster does not allow.
  MusterVec2 velocity_of(const MusterUnit& unit, double dt) const {
    if (members_[unit.id].agent < 0) return unit.preferred;
    const dtCrowdAgent& agent = *crowd_->getAgent(members_[unit.id].agent);
    if (agent.state == DT_CROWDAGENT_STATE_INVALID) return unit.preferred;  // There is no mesh here.
    const Point from = on_ground(unit.position);
    const MusterVec2 velocity = {(agent.npos[0] - from[0]) / dt, (agent.npos[2] - from[2]) / dt};
    const double speed = distance(velocity, {});
    const double share = speed > unit.top_speed ? unit.top_speed / speed : 1;
    return {velocity.x * share, velocity.y * share};
  }

  Walls walls_;
  std::unique_ptr<dtNavMesh> mesh_;
  std::unique_ptr<dtCrowd> crowd_;
  std::vector<Member> members_;  ///< By the unit's id.
};

/// No exception may leave a function of the C interface.
template <class Work>
const char* with_crowd(void** state, const Work& work) {
  static std::string message;
  try {
    if (*state == nullptr) *state = new Crowd;
    work(*static_cast<Crowd*>(*state));
    return nullptr;
  } catch (const std::exception& error) {
    message = error.what();
    return message.c_str();
  }
}

const char* prepare(const MusterStep* step, void** state) {
  return with_crowd(state, [&](Crowd& crowd) { crowd.prepare(*step); });
}

const char* move(const MusterStep* step, void** state, MusterVec2* velocities) {
  return with_crowd(state, [&](Crowd& crowd) { crowd.move(*step, velocities); });
}

void release(void* state) { delete static_cast<Crowd*>(state); }

}  // namespace

const MusterPlugin* muster_plugin() {
  static const MusterPlugin plugin = {.version = MUSTER_PLUGIN_VERSION,
                                      .name = "detour_crowd",
                                      .help = "DetourCrowd: sampled velocity obstacles on a navigation mesh",
                                      .parameters = kParameters.data(),
                                      .parameter_count = kParameters.size(),
                                      .ignores_costs = 0,
                                      .ignores_preferred = 0,
                                      .assign = nullptr,
                                      .move = move,
                                      .prepare = prepare,
                                      .release = release};
  return &plugin;
}
