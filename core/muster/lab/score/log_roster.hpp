#pragma once

#include <optional>
#include <vector>

#include "muster/lab/score/log_context.hpp"
#include "muster/lab/score/log_frames.hpp"

namespace muster {

/// What the user says of a log's units.
struct RosterOptions {
  std::optional<double> radius;
  std::optional<double> speed;
  bool any_slot = false;       ///< A unit may take any of the slots.
  bool ends_as_slots = false;  ///< Each unit's slot is where it was last seen.
};

/// A log's units, with all that the metrics need to know of them.
struct LoggedUnits {
  struct Entry {
    int type = 0;  ///< Of the context's scenario, as is the group.
    int group = 0;
    double speed = 0;
    std::optional<Vec2> slot = {};  ///< Its last one.
    int plans = 0;                  ///< How many of `plans` give it a slot.
  };
  std::vector<Entry> units;  ///< In the log's order.
  std::vector<Plan> plans;   ///< The context's, in the log's numbers.
  bool has_slots = false;
  bool speeds_are_guessed = false;
  bool slots_are_certain = true;  ///< False if it is unknown which slot a unit was making for.
};

/// Matches the context's units with the log's by name, and adds types and groups to its scenario as needed.
/// Throws InputError if no name matches.
LoggedUnits roster_of(const PositionLog& log, const LogFrames& frames, LogContext& context,
                      const RosterOptions& options);

}  // namespace muster
