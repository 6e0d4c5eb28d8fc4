#include "muster/platform/worker_pool.hpp"

#include <cmath>
#include <utility>

#include "muster/base/error.hpp"

// Windows cannot fork, so the one worker is this process.
namespace muster {

WorkerPool::WorkerPool(int /*size*/, Work work) : workers_(1), work_(std::move(work)) {}

WorkerPool::~WorkerPool() = default;

void WorkerPool::start(Task task, double limit_ms) {
  if (std::isfinite(limit_ms))
    throw InputError("--timeout cannot stop a run on Windows; limit the scenario's ticks instead");
  workers_[0].busy = true;
  workers_[0].outcome.task = task;
}

std::vector<WorkerPool::Outcome> WorkerPool::wait() {
  if (!std::exchange(workers_[0].busy, false)) return {};
  const Task task = workers_[0].outcome.task;
  return {{task, Ending::answered, work_(task), 0}};
}

}  // namespace muster
