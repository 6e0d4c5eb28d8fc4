#include "muster/platform/host_process.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <spawn.h>
#include <sys/socket.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <csignal>
#include <fstream>
#include <sstream>
#include <system_error>
#include <utility>

#include "muster/platform/posix/processes.hpp"

extern char** environ;

namespace muster {
namespace {

constexpr int kHostSocket = 3;

std::vector<std::string> with_own_environment(std::vector<std::string> defaults) {
  std::erase_if(defaults, [](const std::string& entry) {
    return std::getenv(entry.substr(0, entry.find('=')).c_str()) != nullptr;
  });
  for (char** entry = environ; *entry != nullptr; ++entry) defaults.emplace_back(*entry);
  return defaults;
}

}  // namespace

Link::~Link() { ::close(socket_); }

void Link::wait_for(short event) const {
  constexpr double kLongestPollMs = 2e9;
  const int limit_ms = patience_ < 0 ? -1 : static_cast<int>(std::min(patience_ * 1000 + 1, kLongestPollMs));
  pollfd watched = {socket_, event, 0};
  if (::poll(&watched, 1, limit_ms) == 0) throw Silent();
}

void Link::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t sent = ::send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
    if (sent >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(sent));
    } else if (errno == EAGAIN || errno == EINTR) {
      wait_for(POLLOUT);
    } else {
      throw Broken();
    }
  }
}

void Link::read(void* bytes, std::size_t size) const {
  for (std::size_t done = 0; done < size;) {
    const ssize_t received = ::recv(socket_, static_cast<char*>(bytes) + done, size - done, MSG_DONTWAIT);
    if (received > 0) {
      done += static_cast<std::size_t>(received);
    } else if (received < 0 && (errno == EAGAIN || errno == EINTR)) {
      wait_for(POLLIN);
    } else {
      throw Broken();
    }
  }
}

HostProcess::HostProcess(std::vector<std::string> words, std::vector<std::string> environment)
    : owner_(::getpid()),
      link_(start(std::move(words), with_own_environment(std::move(environment)))),
      warden_(std::make_shared<Warden>(process_)) {}

HostProcess::~HostProcess() {
  if (process_ >= 0 && ours()) stop();
}

/// Returns our end of the link.
int HostProcess::start(std::vector<std::string> words, std::vector<std::string> environment) {
  std::array<int, 2> ends{};
  if (::socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0) throw std::system_error(errno, std::generic_category());
  posix_spawn_file_actions_t files;
  ::posix_spawn_file_actions_init(&files);
  ::posix_spawn_file_actions_addclose(&files, ends[0]);
  ::posix_spawn_file_actions_adddup2(&files, ends[1], kHostSocket);
  ::posix_spawn_file_actions_addopen(&files, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  ::posix_spawn_file_actions_adddup2(&files, STDERR_FILENO, STDOUT_FILENO);
#if defined(__GLIBC__) && __GLIBC_MINOR__ >= 34
  ::posix_spawn_file_actions_addclosefrom_np(&files, kHostSocket + 1);
#endif
  // In a group of its own it is spared Ctrl-C, which is muster's to handle, and can be ended with its children.
  posix_spawnattr_t attributes;
  ::posix_spawnattr_init(&attributes);
  ::posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  const int error = ::posix_spawnp(&process_, words[0].c_str(), &files, &attributes, pointers_to(words).data(),
                                   pointers_to(environment).data());
  ::posix_spawnattr_destroy(&attributes);
  ::posix_spawn_file_actions_destroy(&files);
  ::close(ends[1]);
  if (error == 0) return ends[0];
  ::close(ends[0]);
  throw std::system_error(error, std::generic_category(), words[0]);
}

bool HostProcess::ours() const { return owner_ == ::getpid(); }

std::string HostProcess::stop() {
  const int process = std::exchange(process_, -1);
  ::kill(-process, SIGKILL);
  return kill_and_reap(process);  // It may have left its group.
}

double HostProcess::peak_mb() const {
  constexpr std::string_view kField = "VmHWM:";
  std::ifstream status(fmt::format("/proc/{}/status", process_));
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with(kField)) return std::stod(line.substr(kField.size())) / 1024;
  }
  return 0;
}

void HostProcess::start_measuring_memory() {
  std::ofstream(fmt::format("/proc/{}/clear_refs", process_)) << "5";
  memory_before_mb_ = peak_mb();
}

Link link_to_muster() {
  end_with_parent();
  std::signal(SIGTTOU, SIG_IGN);  // A terminal may otherwise stop a process of another group for printing.
  ::fcntl(kHostSocket, F_SETFD, FD_CLOEXEC);
  return Link(kHostSocket);
}

std::vector<std::string> pythons_to_try() {
  if (const char* chosen = std::getenv("MUSTER_PYTHON"); chosen != nullptr && *chosen != '\0') return {chosen};
  const char* path = std::getenv("PATH");
  std::istringstream folders(path != nullptr ? path : "/usr/bin");
  std::vector<std::string> programs;
  for (std::string folder; std::getline(folders, folder, ':');) {
    const std::string program = folder + "/python3";
    if (!folder.empty() && ::access(program.c_str(), X_OK) == 0) programs.push_back(program);
  }
  return programs;
}

void* symbol_in_library(const std::filesystem::path& library, const char* symbol) {
  void* handle = ::dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (handle == nullptr) throw std::runtime_error(::dlerror());
  return ::dlsym(handle, symbol);
}

}  // namespace muster
