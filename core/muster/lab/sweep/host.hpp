#pragma once

#include "muster/io/results/results.hpp"
#include "muster/platform/system.hpp"

namespace muster {

/// The processor, the system and a hash of the host's name.
Facts machine_facts();

/// The compiler, and a hash of the running program.
Facts build_facts(std::string_view version);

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
