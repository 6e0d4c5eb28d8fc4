// Runs DetourCrowd beside muster's orca on the crossing blocks. Usage: crowd_peers [UNITS]...
#include <DetourCrowd.h>
#include <DetourNavMesh.h>
#include <DetourNavMeshBuilder.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <stdexcept>

#include "benchmarks/crossing_blocks.hpp"
#include "muster/base/stopwatch.hpp"
#include "muster/simulation/simulation.hpp"

namespace muster {
namespace {

using scenes::CrossingBlocks;

class DetourPeer {
 public:
  explicit DetourPeer(const CrossingBlocks& scene) : positions_(scene.starts) {
    build_open_field(scene.size);
    if (!crowd_.init(static_cast<int>(positions_.size()), CrossingBlocks::kRadius, &mesh_)) {
      throw std::runtime_error("DetourCrowd could not start");
    }
    // Detour's default sampling of velocities. Neighbours are those within 3, as for muster.
    dtCrowdAgentParams agent{};
    agent.radius = CrossingBlocks::kRadius;
    agent.height = 2;
    agent.maxAcceleration = 8;
    agent.maxSpeed = CrossingBlocks::kSpeed;
    agent.collisionQueryRange = 3;
    agent.pathOptimizationRange = 12;
    agent.updateFlags = DT_CROWD_OBSTACLE_AVOIDANCE;
    for (std::size_t unit = 0; unit < positions_.size(); ++unit) {
      const int index = crowd_.addAgent(on_ground(positions_[unit]).data(), &agent);
      crowd_.requestMoveTarget(index, mesh_.getPolyRefBase(mesh_.getTileAt(0, 0, 0)),
                               on_ground(scene.goal(unit)).data());
    }
  }

  void step() { crowd_.update(CrossingBlocks::kDt, nullptr); }

  const std::vector<Vec2>& positions() {
    for (std::size_t unit = 0; unit < positions_.size(); ++unit) {
      const float* at = crowd_.getAgent(static_cast<int>(unit))->npos;
      positions_[unit] = {at[0], at[2]};
    }
    return positions_;
  }

 private:
  static std::array<float, 3> on_ground(Vec2 point) {
    return {static_cast<float>(point.x), 0, static_cast<float>(point.y)};
  }

  void build_open_field(Vec2 size) {
    using Short = unsigned short;
    constexpr Short kBorder = 0xFFFF;
    const auto width = static_cast<Short>(size.x + 1);
    const auto depth = static_cast<Short>(size.y + 1);
    const std::array<Short, 12> corners = {0, 0, 0, 0, 0, depth, width, 0, depth, width, 0, 0};
    const std::array<Short, 8> polygon = {0, 1, 2, 3, kBorder, kBorder, kBorder, kBorder};
    const Short walkable = 1;
    const unsigned char area = 0;
    dtNavMeshCreateParams field{};
    field.verts = corners.data();
    field.vertCount = field.nvp = 4;
    field.polys = polygon.data();
    field.polyFlags = &walkable;
    field.polyAreas = &area;
    field.polyCount = 1;
    field.bmax[0] = width;
    field.bmax[1] = field.cs = field.ch = field.walkableClimb = 1;
    field.bmax[2] = depth;
    unsigned char* data = nullptr;
    int bytes = 0;
    if (!dtCreateNavMeshData(&field, &data, &bytes) || dtStatusFailed(mesh_.init(data, bytes, DT_TILE_FREE_DATA))) {
      throw std::runtime_error("Detour refused the navigation mesh");
    }
  }

  dtNavMesh mesh_;
  dtCrowd crowd_;
  std::vector<Vec2> positions_;
};

class MusterPeer {
 public:
  explicit MusterPeer(const CrossingBlocks& scene) : simulation_(scene.scenario()) {}
  void step() { simulation_.step(); }
  const std::vector<Vec2>& positions() const { return simulation_.state().units.position; }

 private:
  Simulation simulation_;
};

double deepest_overlap(std::vector<Vec2> points) {
  constexpr double kTouching = 2 * CrossingBlocks::kRadius;
  std::sort(points.begin(), points.end(), [](Vec2 a, Vec2 b) { return a.x < b.x; });
  double nearest_squared = square(kTouching);
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (std::size_t j = i + 1; j < points.size() && points[j].x - points[i].x < kTouching; ++j) {
      nearest_squared = std::min(nearest_squared, length_squared(points[i] - points[j]));
    }
  }
  return 1 - std::sqrt(nearest_squared) / kTouching;
}

// Returns nanoseconds a unit-step. The first tick, in which both plan their routes, is left out.
template <class Peer>
double race(const char* name, const CrossingBlocks& scene) {
  Peer peer(scene);
  peer.step();
  double ms = 0;
  double overlap = 0;
  for (int tick = 1; tick < CrossingBlocks::kTicks; ++tick) {
    const Stopwatch watch;
    peer.step();
    ms += watch.elapsed_ms();
    overlap = std::max(overlap, deepest_overlap(peer.positions()));
  }
  const std::vector<Vec2>& ends = peer.positions();
  double progress = 0;
  for (std::size_t unit = 0; unit < ends.size(); ++unit)
    progress += dot(ends[unit] - scene.starts[unit], scene.headings[unit]);
  const double unit_steps = static_cast<double>(ends.size()) * CrossingBlocks::kTicks;
  const double ns = ms * 1e6 / static_cast<double>(ends.size()) / (CrossingBlocks::kTicks - 1);
  fmt::print("{:>7} {:<12} {:>14.0f} {:>8.1f}% {:>15.1f}%\n", ends.size(), name, ns,
             100 * progress / (unit_steps * CrossingBlocks::kSpeed * CrossingBlocks::kDt), 100 * overlap);
  return ns;
}

}  // namespace
}  // namespace muster

int main(int argc, char** argv) try {
  std::vector<std::string> sizes(argv + 1, argv + argc);
  if (sizes.empty()) sizes = {"1000", "10000"};
  fmt::print("One thread, {}. Progress is the share of an unhindered walk.\n", muster::instruction_set(true));
  fmt::print("  units engine       ns a unit-step  progress  deepest overlap\n");
  for (const std::string& units : sizes) {
    const muster::scenes::CrossingBlocks scene(std::stoi(units));
    const double theirs = muster::race<muster::DetourPeer>("DetourCrowd", scene);
    const double ours = muster::race<muster::MusterPeer>("muster orca", scene);
    fmt::print("{:>7} ratio {:>21.1f}\n", units, theirs / ours);
  }
} catch (const std::exception& error) {
  fmt::print(stderr, "crowd_peers: {}\n", error.what());
  return 1;
}
