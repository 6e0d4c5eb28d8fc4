#pragma once

#include "muster/io/results/results.hpp"

namespace muster {

/// The processor, the system and a hash of the host's name.
Facts machine_facts();

/// The compiler, and a hash of the running program.
Facts build_facts(std::string_view version);

/// Those that this process may use.
int usable_cores();

/// Starts a new measurement of peak memory, where the system allows; elsewhere the peak is the process's so far.
void reset_peak_memory();
double peak_memory_mb();

/// While one lives, Ctrl-C and SIGTERM only raise a flag.
class InterruptGuard {
 public:
  InterruptGuard();
  InterruptGuard(const InterruptGuard&) = delete;
  InterruptGuard& operator=(const InterruptGuard&) = delete;
  ~InterruptGuard();

  static bool interrupted();

 private:
  void (*on_interrupt_)(int);
  void (*on_terminate_)(int);
};

}  // namespace muster
