#include "muster/experiment/worker_pool.hpp"

#include <fmt/format.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <cstring>
#include <system_error>

#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "muster/io/text/output_file.hpp"

namespace muster {
namespace {

std::string cause_of_death(int status) {
  if (!WIFSIGNALED(status)) return fmt::format("its process ended with code {}", WEXITSTATUS(status));
  return fmt::format("its process was ended by signal {} ({}){}", WTERMSIG(status), ::strsignal(WTERMSIG(status)),
                     WTERMSIG(status) == SIGKILL ? ", perhaps for lack of memory" : "");
}

}  // namespace

WorkerPool::~WorkerPool() {
  for (Worker& worker : workers_) stop(worker);
}

int WorkerPool::busy() const {
  return static_cast<int>(
      std::count_if(workers_.begin(), workers_.end(), [](const Worker& worker) { return worker.busy; }));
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
    text = cause_of_death(stop(worker));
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

void WorkerPool::serve(int socket, pid_t parent) {
#ifdef __linux__
  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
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

/// Returns the wait status.
int WorkerPool::stop(Worker& worker) {
  int status = 0;
  if (worker.process < 0) return status;
  ::kill(worker.process, SIGKILL);
  while (::waitpid(worker.process, &status, 0) < 0 && errno == EINTR) continue;
  ::close(worker.socket);
  worker.process = worker.socket = -1;
  return status;
}

}  // namespace muster
