#include "muster/platform/system.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <fstream>
#include <system_error>

#ifdef __GLIBC__
#include <malloc.h>
#endif
#ifdef __linux__
#include <sched.h>
#endif
#ifdef __APPLE__
#include <mach-o/dyld.h>
#endif

#include "muster/platform/posix/processes.hpp"

extern char** environ;

namespace muster {

Machine this_machine() {
  utsname names{};
  ::uname(&names);
  Machine machine = {.cores = static_cast<int>(::sysconf(_SC_NPROCESSORS_ONLN)),
                     .system = fmt::format("{} {}", +names.sysname, +names.machine),
                     .host_name = names.nodename};
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    const std::size_t start = line.find_first_not_of(" \t", line.find(':') + 1);
    if (!line.starts_with("model name") || start == std::string::npos) continue;
    machine.processor = line.substr(start, line.find_last_not_of(" \t") + 1 - start);
    break;
  }
  return machine;
}

int usable_cores() {
#ifdef __linux__
  cpu_set_t allowed;
  if (::sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return static_cast<int>(::sysconf(_SC_NPROCESSORS_ONLN));
}

void reset_peak_memory() {
#ifdef __GLIBC__
  ::malloc_trim(0);  // What an earlier run freed would count as this run's.
#endif
  std::ofstream("/proc/self/clear_refs") << "5";
}

double peak_memory_mb() {
  rusage usage{};
  ::getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
  return static_cast<double>(usage.ru_maxrss) / (1024 * 1024);
#else
  return static_cast<double>(usage.ru_maxrss) / 1024;
#endif
}

std::vector<std::string> start_process(int argc, char** argv) {
  std::signal(SIGXFSZ, SIG_IGN);  // A file size limit should read as a failed write, like a full disk.
  return {argv + 1, argv + argc};
}

std::filesystem::path own_program() {
  std::error_code unknown;
#ifdef __APPLE__
  std::array<char, 4096> path{};
  std::uint32_t size = path.size();
  return ::_NSGetExecutablePath(path.data(), &size) == 0 ? std::filesystem::canonical(path.data(), unknown) : "";
#else
  return std::filesystem::read_symlink("/proc/self/exe", unknown);
#endif
}

std::optional<int> run_program(std::vector<std::string> words, const std::filesystem::path& log) {
  posix_spawn_file_actions_t files;
  ::posix_spawn_file_actions_init(&files);
  ::posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  ::posix_spawn_file_actions_addopen(&files, STDERR_FILENO, log.c_str(), O_WRONLY | O_CREAT | O_TRUNC, 0600);
  pid_t process = 0;
  posix_spawnattr_t attributes;
  ::posix_spawnattr_init(&attributes);
  ::posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  const int error = ::posix_spawnp(&process, words[0].c_str(), &files, &attributes, pointers_to(words).data(), environ);
  ::posix_spawnattr_destroy(&attributes);
  ::posix_spawn_file_actions_destroy(&files);
  if (error != 0) throw std::system_error(error, std::generic_category());
  const Warden warden(process);
  int status = 0;
  while (::waitpid(process, &status, 0) < 0 && errno == EINTR) ::kill(-process, SIGINT);
  return WIFEXITED(status) ? std::optional(WEXITSTATUS(status)) : std::nullopt;
}

bool is_terminal(std::FILE* stream) { return ::isatty(fileno(stream)) != 0; }

int terminal_columns() {
  winsize terminal{};
  return ::ioctl(STDOUT_FILENO, TIOCGWINSZ, &terminal) == 0 ? terminal.ws_col : 0;
}

}  // namespace muster
