#include "muster/units/orca_config.hpp"

namespace muster {

OrcaConfig rules_in_force(OrcaConfig config) {
  for (const auto rule : kOrcaRules) config.*rule = config.*rule && !config.plain;
  return config;
}

void describe(KeyVisitor& keys, OrcaConfig& config) {
  keys.value({"plain", "Turns every rule below and `movement.knots` off, which leaves ORCA as published."},
             &config.plain);
  keys.value({"contact_limit", "Two neighbours split the gap between them, and neither uses more than its share."},
             &config.contact_limit);
  keys.value({"overlap", "Contact limit: the overlap allowed, as a share of the summed radii.", "", {0.01, 0.1}},
             &config.overlap);
  keys.value({"closing_up", "A unit that the contact limit cut short takes the room that the others have left."},
             &config.closing_up);
  keys.value({"nearest_first", "A unit that cannot avoid all its neighbours avoids the nearest, not all in part."},
             &config.nearest_first);
  keys.value({"swerving", "A unit steps aside rather than brake, and to the right if in doubt."}, &config.swerving);
  keys.value({"keep_pace", "Swerving: factor on the velocity that a hindered unit aims for.", "", {1, 10}},
             &config.keep_pace);
  keys.value({"smoothing", "A unit eases into a dodge."}, &config.smoothing);
  keys.value({"easing", "Smoothing: the share of a change that takes effect in one step.", "", {0.05, 1}},
             &config.easing);
  keys.value({"short_horizon", "The time horizon shrinks among units that go the same way, and in a crowd."},
             &config.short_horizon);
  keys.value({"mate_horizon", "Short horizon: the share of it that is left between mates.", "", {0.01, 1}},
             &config.mate_horizon);
  keys.value({"crowd_shortening", "Short horizon: weight of the density.", "", {0, 10}}, &config.crowd_shortening);
  keys.value({"streams", "A unit on the way goes with its mates, and keeps a lane of its own."}, &config.streams);
  keys.value({"stream_alignment", "Streams: weight of the mates' velocity.", "", {0, 1}}, &config.stream_alignment);
  keys.value({"stream_spread", "Streams: weight of leaning away from the mates' side.", "", {0, 5}},
             &config.stream_spread);
  keys.value({"queues", "Before a narrow door, a unit stops short of a slow mate whose turn it is."}, &config.queues);
  keys.value({"queue_distance", "Queues: between centres, in summed radii.", "", {1, 2.3}}, &config.queue_distance);
  keys.value({"caution", "Oncoming traffic makes a unit and its followers keep their distance."}, &config.caution);
  keys.value({"caution_distance", "Caution: between centres, in summed radii.", "", {1, 2.3}},
             &config.caution_distance);
  keys.value({"lanes", "A unit bears right when warned of oncoming traffic, and away from its side."}, &config.lanes);
  keys.value({"keep_right", "Lanes: weight of bearing right.", "", {-2, 2}}, &config.keep_right);
  keys.value({"lane_separation", "Lanes: weight of leaning away from oncoming units.", "", {0, 10}},
             &config.lane_separation);
  keys.value({"lane_alignment", "Lanes: weight of the mates' velocity, in place of the stream's.", "", {0, 3}},
             &config.lane_alignment);
  keys.value({"lane_pressure", "Lanes: weight of the push of units close beside and behind.", "", {0, 3}},
             &config.lane_pressure);
  keys.value({"right_of_way", "A unit that is held up presses on lower ranks, who make way."}, &config.right_of_way);
  keys.value({"press_after", "Right of way: the travel that a unit loses before it presses.", "radii", {0.1, 1000}},
             &config.press_after);
}

}  // namespace muster
