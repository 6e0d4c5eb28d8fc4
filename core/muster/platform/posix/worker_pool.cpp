#include "muster/platform/worker_pool.hpp"

#include <poll.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <system_error>

#include "muster/platform/files.hpp"
#include "muster/platform/posix/processes.hpp"

namespace muster {

WorkerPool::WorkerPool(int size, Work work) : workers_(size), work_(std::move(work)) {}

WorkerPool::~WorkerPool() {
  for (Worker& worker : workers_) stop(worker);
}

void WorkerPool::start(Task task, double limit_ms) {
  Worker& worker = *std::find_if(workers_.begin(), workers_.end(), [](const Worker& other) { return !other.busy; });
  const auto hand_over = [&] { return ::send(worker.socket, &task, sizeof task, MSG_NOSIGNAL) == sizeof task; };
  if (worker.process < 0 || !hand_over()) {
    stop(worker);
    spawn(worker);
    hand_over();  // If this fails too, waiting finds the worker dead.
  }
  worker.busy = true;
  worker.outcome = {task, Ending::answered, "", 0};
  worker.watch = {};
  worker.limit_ms = limit_ms;
  const int others = busy() - 1;
  for (Worker& each : workers_) each.outcome.beside = std::max(each.outcome.beside, others);
}

std::vector<WorkerPool::Outcome> WorkerPool::wait() {
  std::vector<pollfd> sockets;
  double patience_ms = 100;
  for (const Worker& worker : workers_) {
    sockets.push_back({worker.busy ? worker.socket : -1, POLLIN, 0});
    if (worker.busy) patience_ms = std::min(patience_ms, worker.limit_ms - worker.watch.elapsed_ms());
  }
  ::poll(sockets.data(), sockets.size(), static_cast<int>(std::max(patience_ms, 0.0)) + 1);

  std::vector<Outcome> outcomes;
  for (std::size_t i = 0; i < workers_.size(); ++i) {
    Worker& worker = workers_[i];
    if (!worker.busy) continue;
    if (sockets[i].revents != 0) {
      if (!receive(worker)) continue;
    } else if (worker.watch.elapsed_ms() > worker.limit_ms) {
      stop(worker);
      worker.outcome.ending = Ending::timed_out;
    } else {
      continue;
    }
    worker.busy = false;
    outcomes.push_back(std::move(worker.outcome));
  }
  return outcomes;
}

/// Whether the task has ended.
bool WorkerPool::receive(Worker& worker) {
  std::array<char, 8192> block{};
  const ssize_t size = ::read(worker.socket, block.data(), block.size());
  std::string& text = worker.outcome.text;
  if (size < 0 && errno == EINTR) return false;
  if (size <= 0) {
    text = stop(worker);
    worker.outcome.ending = Ending::died;
    return true;
  }
  text.append(block.data(), static_cast<std::size_t>(size));
  if (!text.ends_with('\n')) return false;
  text.pop_back();
  return true;
}

void WorkerPool::spawn(Worker& worker) {
  std::array<int, 2> ends{};
  const pid_t parent = ::getpid();
  if (::socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0 || (worker.process = ::fork()) < 0) {
    throw std::system_error(errno, std::generic_category(), "cannot start a worker process; try fewer --jobs");
  }
  worker.socket = ends[0];
  if (worker.process == 0) serve(ends[1], parent);
  ::close(ends[1]);
}

void WorkerPool::serve(int socket, int parent) {
  end_with_parent();
  std::signal(SIGINT, SIG_IGN);  // Ctrl-C reaches the whole group, and is the parent's to handle.
  std::signal(SIGTERM, SIG_DFL);
  for (const Worker& worker : workers_) {
    if (worker.socket >= 0) ::close(worker.socket);
  }
  try {
    Task task;
    while (::getppid() == parent && ::recv(socket, &task, sizeof task, MSG_WAITALL) == sizeof task) {
      if (!write_all(socket, work_(task).append("\n"))) break;
    }
  } catch (...) {  // Unwinding would run the parent's destructors.
    ::_exit(1);
  }
  ::_exit(0);
}

/// Tells how it ended.
std::string WorkerPool::stop(Worker& worker) {
  if (worker.process < 0) return {};
  std::string ending = kill_and_reap(worker.process);
  ::close(worker.socket);
  worker.process = worker.socket = -1;
  return ending;
}

}  // namespace muster
