#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <limits>
#include <string>
#include <vector>

#include "muster/base/stopwatch.hpp"

namespace muster {

/// Does tasks in forked processes, so that one that crashes or hangs takes nothing else with it, and each has its own
/// memory to measure. The parent must have no other threads. On Windows, tasks are done one at a time in this
/// process, and can have no time limit.
class WorkerPool {
 public:
  struct Task {
    int run = 0;
    int repeat = 0;
  };
  enum class Ending : std::uint8_t { answered, died, timed_out };
  struct Outcome {
    Task task;
    Ending ending = Ending::answered;
    std::string text;  ///< The answer, or how the worker died.
    int beside = 0;    ///< The most tasks that ran at once beside this one.
  };
  /// Runs in a worker and returns one line, without its end.
  using Work = std::function<std::string(Task)>;

  WorkerPool(int size, Work work);
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;
  ~WorkerPool();

  int busy() const { return static_cast<int>(std::ranges::count(workers_, true, &Worker::busy)); }
  bool has_room() const { return busy() < std::ssize(workers_); }
  void start(Task task, double limit_ms = std::numeric_limits<double>::infinity());
  /// Returns when a task ends or a signal arrives, and after a tenth of a second at the latest.
  std::vector<Outcome> wait();

 private:
  struct Worker {
    int process = -1;
    int socket = -1;
    bool busy = false;
    Outcome outcome;
    Stopwatch watch;
    double limit_ms = 0;
  };

  void spawn(Worker& worker);
  [[noreturn]] void serve(int socket, int parent);
  static bool receive(Worker& worker);
  static std::string stop(Worker& worker);

  std::vector<Worker> workers_;
  Work work_;
};

}  // namespace muster
