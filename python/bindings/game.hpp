#pragma once

#include <functional>
#include <memory>
#include <mutex>
#include <string>
#include <utility>
#include <vector>

#include "muster/metrics/metrics.hpp"

namespace muster::python {

/// A simulation that any thread may call. Keeping metrics slows every step, so they are kept only from the first
/// request on, which plays the game again up to that tick.
class Game {
 public:
  /// A scenario as JSON, whose files are found from `folder`.
  Game(const std::string& scenario, const std::string& folder, int threads);
  std::unique_ptr<Game> copy();

  /// An order, and an event that sets terrain, as JSON.
  void give(const std::string& order);
  void set_terrain(const std::string& event);
  int add_unit(const std::string& group, Vec2 position, const std::string& type);
  void remove_unit(int unit);

  /// Returns the ticks that are left after a moment, so that the caller can look for an interrupt.
  std::int64_t step_awhile(std::int64_t ticks, bool until_finished);
  bool finished();
  /// As if the run ended now.
  std::vector<std::pair<std::string, MetricValue>> metrics();
  template <class Read>
  auto read(const Read& read) {
    const std::scoped_lock lock(mutex_);
    return read(simulation_.state());
  }

 private:
  using Action = std::function<void(Simulation&)>;

  Game(std::shared_ptr<const Simulation> start, Simulation now)
      : start_(std::move(start)), simulation_(std::move(now)) {}
  void act(Action action);
  void step();

  std::mutex mutex_;
  std::shared_ptr<const Simulation> start_;
  Simulation simulation_;
  std::vector<std::pair<int, Action>> actions_;  ///< With their ticks.
  std::unique_ptr<PositionObserver> observer_;
};

}  // namespace muster::python
