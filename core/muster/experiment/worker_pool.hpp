#pragma once

#include <sys/types.h>

#include <cstdint>
#include <functional>
#include <limits>
#include <string>
#include <vector>

#include "muster/base/stopwatch.hpp"

namespace muster {

/// Does tasks in forked processes, so that one that crashes or hangs takes nothing else with it, and each has its own
/// memory to measure. The parent must have no other threads.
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

  WorkerPool(int size, Work work) : workers_(size), work_(std::move(work)) {}
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;
  ~WorkerPool();

  int busy() const;
  bool has_room() const { return busy() < std::ssize(workers_); }
  void start(Task task, double limit_ms = std::numeric_limits<double>::infinity());
  /// Returns when a task ends or a signal arrives, and after a tenth of a second at the latest.
  std::vector<Outcome> wait();

 private:
  struct Worker {
    pid_t process = -1;
    int socket = -1;
    bool busy = false;
    Outcome outcome;
    Stopwatch watch;
    double limit_ms = 0;
  };

  void spawn(Worker& worker);
  [[noreturn]] void serve(int socket, pid_t parent);
  static bool receive(Worker& worker);
  static int stop(Worker& worker);

  std::vector<Worker> workers_;
  Work work_;
};

}  // namespace muster
