// A movement model: follows muster's navigator, and steps away from whoever is too near.
#include <math.h>
#include <stddef.h>

#include "muster_plugin.h"

static const char* move(const MusterStep* step, void** state, MusterVec2* velocities) {
  (void)state;
  const double push = step->parameters[0];
  for (int i = 0; i < step->unit_count; ++i) {
    const MusterUnit* unit = &step->units[i];
    MusterVec2 wanted = unit->preferred;
    for (const MusterUnit* other = step->units; other < step->units + step->unit_count; ++other) {
      const MusterVec2 away = {unit->position.x - other->position.x, unit->position.y - other->position.y};
      const double gap = hypot(away.x, away.y);
      const double overlap = unit->radius + other->radius - gap;
      if (gap == 0 || overlap <= 0 || unit->ghost || other->ghost) continue;
      wanted.x += push * overlap * away.x / gap;
      wanted.y += push * overlap * away.y / gap;
    }
    const double speed = hypot(wanted.x, wanted.y);
    const double share = speed > unit->top_speed ? unit->top_speed / speed : 1;
    velocities[i] = (MusterVec2){share * wanted.x, share * wanted.y};
  }
  return NULL;
}

const MusterPlugin* muster_plugin(void) {
  static const MusterParameter parameters[] = {{"push", "Cells a second for each cell of overlap", 8, 0, 100}};
  static const MusterPlugin plugin = {.version = MUSTER_PLUGIN_VERSION,
                                      .name = "give_way",
                                      .help = "Steps away from whoever is too near",
                                      .parameters = parameters,
                                      .parameter_count = 1,
                                      .move = move};
  return &plugin;
}
