// The interface between muster and a shared library that adds an assignment algorithm, a movement model or both.
// It is C99 and needs nothing else, so copy it into your project. docs/interfaces.md is the manual.
// Lengths are in cells and times in seconds. Pointers that muster passes are valid during the call only.
#ifndef MUSTER_PLUGIN_H
#define MUSTER_PLUGIN_H

#include <stdint.h>

#define MUSTER_PLUGIN_VERSION 1

#ifdef _WIN32
#define MUSTER_PLUGIN_EXPORT __declspec(dllexport)
#else
#define MUSTER_PLUGIN_EXPORT __attribute__((visibility("default")))
#endif

#ifdef __cplusplus
extern "C" {
#endif

typedef struct MusterVec2 {
  double x, y;
} MusterVec2;

// Becomes the key assignment.PLUGIN.NAME or movement.PLUGIN.NAME.
typedef struct MusterParameter {
  const char* name;
  const char* help;
  double fallback;
  double min, max;  // Both 0 for no limits.
} MusterParameter;

typedef struct MusterProblem {
  const MusterVec2* units;  // Positions. Both are NaN under `muster assign --matrix`.
  const MusterVec2* slots;
  const double* costs;       // At [unit * slot_count + slot]; INFINITY forbids the pair.
  const double* parameters;  // In the order of MusterPlugin.parameters.
  int64_t seed;              // The run's. Draw any random numbers from it.
  int32_t unit_count, slot_count;
} MusterProblem;

typedef struct MusterUnit {
  MusterVec2 position, velocity;
  MusterVec2 preferred;  // The velocity that muster's navigator suggests, blind to other units; 0 at its slot.
  MusterVec2 slot;       // Its position if it has none.
  MusterVec2 target;     // Where it should be: its slot, its place in a marching formation, or an enemy.
  double radius;
  double speed;                    // What its order asks for, which may be the group's pace.
  double top_speed;                // A faster answer fails the run.
  double acceleration, turn_rate;  // Limits that muster holds it to, in cells/s2 and degrees/s; INFINITY for none.
  int32_t id;                      // Stays the same while units come and go.
  int32_t group;
  int32_t layer;  // Of the walls. Boats and jumpers, for example, have other walls than land units.
  int32_t yours;  // 0 for a unit that something else moves: avoid it. Its preferred velocity is its velocity.
  int32_t ghost;  // Whether it passes through other units.
  int32_t holds;  // Whether it has been told to give way to nobody.
} MusterUnit;

typedef struct MusterStep {
  const MusterUnit* units;  // All living ones, by rising id.
  const uint8_t* walls;     // 1 at [(layer * height + y) * width + x] if that cell is solid. Outside the map is solid.
  const double* parameters;
  int64_t seed;
  double dt;
  double arrival_radius;  // A unit this near its slot has arrived.
  int32_t unit_count, layer_count, width, height;
  int32_t tick;
} MusterStep;

// Leave what you do not need 0. Each function returns NULL, or a message that fails the run. `*state` is yours: it is
// NULL at the start of a run, and there is one for each set of parameter values in the run.
typedef struct MusterPlugin {
  int32_t version;  // MUSTER_PLUGIN_VERSION.
  const char* name;
  const char* help;
  const MusterParameter* parameters;
  int32_t parameter_count;
  int32_t ignores_costs;      // If 1, `costs` is NULL and you are not charged for building them.
  int32_t ignores_preferred;  // If 1, `preferred` is 0 and you are not charged for following paths.

  // Writes each unit's slot. `slot_of` starts as -1, which means none.
  const char* (*assign)(const MusterProblem* problem, int32_t* slot_of);

  // Writes a velocity for each of `step->units`; they start as 0. muster moves the units, sliding them along walls.
  const char* (*move)(const MusterStep* step, void** state, MusterVec2* velocities);
  // Called before the first `move` and whenever the walls have changed. Its time counts as navigation.
  const char* (*prepare)(const MusterStep* step, void** state);
  void (*release)(void* state);
} MusterPlugin;

// The one function that the library exports.
MUSTER_PLUGIN_EXPORT const MusterPlugin* muster_plugin(void);

#ifdef __cplusplus
}
#endif

#endif
