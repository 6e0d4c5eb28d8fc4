#include "muster/formation/march_config.hpp"

namespace muster {
namespace {

constexpr Choice kMarchModes[] = {{"free", "Each unit travels on its own, and the formation forms at the goal."},
                                  {"fixed", "Slots are rigid round a leader."},
                                  {"anchor", "Ranks follow the route of an invisible anchor, and narrow at gaps."}};

}  // namespace

MarchMode parse_mode(const MarchConfig& config) {
  return parse_choice<MarchMode>(kMarchModes, config.mode, "march.mode");
}

void describe(KeyVisitor& keys, MarchConfig& config) {
  keys.value({.name = "mode", .help = "How the shape is kept on the way.", .choices = choices_of(kMarchModes)},
             &config.mode);
  keys.value({"speed", "The formation's top speed; by default 90% of its slowest member's.", "cells/s", {0.001, 1000}},
             &config.speed);
  keys.value({"turn_rate", "Fastest turn; less if the outer units could not keep up.", "degrees/s", {0.1, 3600}},
             &config.turn_rate);
  keys.value({"moderation", "Reset the anchor to the members' centre of mass every tick, so that it waits for them."},
             &config.moderation);
  keys.value({"moderation_time", "The anchor is reset this far ahead, at the members' mean velocity.", "s", {0, 10}},
             &config.moderation_time);
  keys.value({"drift_correction", "Recentre the offsets on the occupied slots, so that gaps do not pull the anchor."},
             &config.drift_correction);
  keys.value({"narrowing", "anchor: pass a gap in more and narrower ranks, in place of breaking."}, &config.narrowing);
  keys.value({"small_obstacle",
              "The route ignores obstacles up to this size; by default a quarter of the formation's width.",
              "cells",
              {0, 1e4}},
             &config.small_obstacle);
  keys.value({"hold", "anchor: stay tied to the anchor after the halt."}, &config.hold);
  keys.value({"keep_out", "Other groups route round the formation, not through it."}, &config.keep_out);
}

}  // namespace muster
