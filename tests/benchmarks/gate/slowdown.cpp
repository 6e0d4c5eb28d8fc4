// Linked into muster_slowed with `ld --wrap`, this makes every tick take a tenth longer.
#include "muster/base/stopwatch.hpp"

extern "C" void real_step(void* simulation) asm("__real__ZN6muster10Simulation4stepEv");
extern "C" void slowed_step(void* simulation) asm("__wrap__ZN6muster10Simulation4stepEv");

void slowed_step(void* simulation) {
  const muster::Stopwatch watch;
  real_step(simulation);
  const double until_ms = 1.1 * watch.elapsed_ms();
  while (watch.elapsed_ms() < until_ms) continue;
}
