// An assignment algorithm as a plug-in: each unit takes its cheapest free slot, and then pairs of units exchange slots
// for as long as that lowers the cost (2-opt).
#include <math.h>
#include <stdlib.h>

#include "muster_plugin.h"

static double cost_of(const MusterProblem* problem, int unit, int slot) {
  return problem->costs[(size_t)unit * problem->slot_count + slot];
}

// Returns whether any pair exchanged.
static int exchange_pairs(const MusterProblem* problem, int32_t* slot_of) {
  int exchanged = 0;
  for (int a = 0; a < problem->unit_count; ++a) {
    for (int b = a + 1; b < problem->unit_count && slot_of[a] >= 0; ++b) {
      const int32_t of_a = slot_of[a];
      const int32_t of_b = slot_of[b];
      if (of_b < 0) continue;
      const double now = cost_of(problem, a, of_a) + cost_of(problem, b, of_b);
      if (cost_of(problem, a, of_b) + cost_of(problem, b, of_a) >= now) continue;
      slot_of[a] = of_b;
      slot_of[b] = of_a;
      exchanged = 1;
    }
  }
  return exchanged;
}

static const char* assign(const MusterProblem* problem, int32_t* slot_of) {
  char* taken = calloc(problem->slot_count, 1);
  if (taken == NULL) return "out of memory";
  for (int unit = 0; unit < problem->unit_count; ++unit) {
    double least = INFINITY;
    for (int slot = 0; slot < problem->slot_count; ++slot) {
      if (taken[slot] || cost_of(problem, unit, slot) >= least) continue;
      least = cost_of(problem, unit, slot);
      slot_of[unit] = slot;
    }
    if (slot_of[unit] >= 0) taken[slot_of[unit]] = 1;
  }
  free(taken);
  const double passes = problem->parameters[0];
  for (int pass = 0; pass < passes && exchange_pairs(problem, slot_of); ++pass) continue;
  return NULL;
}

const MusterPlugin* muster_plugin(void) {
  static const MusterParameter parameters[] = {{"passes", "The most passes over all pairs", 100, 0, 1e6}};
  static const MusterPlugin plugin = {.version = MUSTER_PLUGIN_VERSION,
                                      .name = "two_opt",
                                      .help = "Greedy, improved by exchanges between pairs",
                                      .parameters = parameters,
                                      .parameter_count = 1,
                                      .assign = assign};
  return &plugin;
}
