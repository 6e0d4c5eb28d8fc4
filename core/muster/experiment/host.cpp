#include "muster/experiment/host.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/utsname.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <fstream>

#ifdef __GLIBC__
#include <malloc.h>
#endif
#ifdef __linux__
#include <sched.h>
#endif

#include "muster/io/scenario/map_library.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

volatile std::sig_atomic_t interrupt_flag = 0;

void raise_interrupt_flag(int /*signal*/) { interrupt_flag = 1; }

std::string processor_name() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    if (line.starts_with("model name")) return std::string(without_blanks(line.substr(line.find(':') + 1)));
  }
  return "unknown";
}

Literal program_hash() {
  std::ifstream program("/proc/self/exe", std::ios::binary);
  if (!program) return {};
  std::uint64_t hash = 0;
  std::array<char, 1 << 16> block{};
  while (program.read(block.data(), block.size()).gcount() > 0) {
    hash = hash_of_text({block.data(), static_cast<std::size_t>(program.gcount())}, hash);
  }
  return {fmt::format("{:016x}", hash), true};
}

}  // namespace

Facts machine_facts() {
  utsname system{};
  ::uname(&system);
  return {{"cpu", {processor_name(), true}},
          {"cores", {std::to_string(::sysconf(_SC_NPROCESSORS_ONLN))}},
          {"system", {fmt::format("{} {}", +system.sysname, +system.machine), true}},
          {"host_hash", {fmt::format("{:016x}", hash_of_text(system.nodename)), true}}};
}

Facts build_facts(std::string_view version) {
#ifdef __clang__
  const std::string compiler = fmt::format("Clang {}.{}", __clang_major__, __clang_minor__);
#else
  const std::string compiler = fmt::format("GCC {}.{}", __GNUC__, __GNUC_MINOR__);
#endif
#ifdef __OPTIMIZE__
  const Literal optimised = {"true"};
#else
  const Literal optimised = {"false"};
#endif
  return {{"version", {std::string(version), true}},
          {"compiler", {compiler, true}},
          {"optimised", optimised},
          {"program_hash", program_hash()}};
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

InterruptGuard::InterruptGuard()
    : on_interrupt_(std::signal(SIGINT, raise_interrupt_flag)),
      on_terminate_(std::signal(SIGTERM, raise_interrupt_flag)) {}

InterruptGuard::~InterruptGuard() {
  std::signal(SIGINT, on_interrupt_);
  std::signal(SIGTERM, on_terminate_);
}

bool InterruptGuard::interrupted() { return interrupt_flag != 0; }

}  // namespace muster
