#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "muster/simulation/simulation.hpp"

namespace muster {

/// Where all units of a run were, and where they were bound.
struct Recording {
  /// One unit's way to one goal, from the order until it is there for good, gets another, or is gone.
  struct Leg {
    int unit = 0;
    int first = 0;  ///< Frames.
    int last = 0;
    int order = 0;
    Vec2 goal;  ///< Of the whole order.
    Vec2 slot;
    std::shared_ptr<const TerrainView> view;
    std::vector<Vec2> waypoints = {};
  };
  struct Unit {
    std::string name;
    double radius = 0;
    double speed = 0;
    bool solid = true;  ///< Whether it can be in another's way.
  };

  std::vector<double> seconds;            ///< By frame.
  std::vector<std::vector<Vec2>> frames;  ///< By frame and unit; NaN or absent while it does not exist.
  std::vector<Unit> units;
  std::vector<Leg> legs;
};

/// Watches a simulation from before its first step. A long or large run is recorded at every few ticks.
class Recorder {
 public:
  Recorder(const Simulation& simulation, int expected_ticks);

  /// Call after every step.
  void observe();
  Recording finish();

 private:
  void add_frame();
  int frame_from(int tick) const { return (tick + stride_ - 1) / stride_; }
  void begin_leg(int unit, int tick);

  const Scenario& scenario_;
  const State& state_;
  int stride_;
  std::size_t plans_seen_ = 0;
  std::vector<int> open_legs_;  ///< By unit; -1 for none.
  Recording recording_;
};

/// From the folder of a trace. Throws InputError.
Recording read_recording(const std::filesystem::path& trace, double dt, double arrival_radius);

}  // namespace muster
