#pragma once

#include <vector>

#include "muster/formation/fitting.hpp"
#include "muster/orders/command.hpp"

// Sparing the units of a formation a change of places that nothing calls for.
namespace muster {

/// Has each unit of a fresh roster keep the slot that it held, if the formation only moves and hardly turns.
/// False if it does not.
bool keep_ranks(Command& command);

/// Whether units have joined a formation that stands or marches, and are too few to lay it out anew for.
bool has_few_recruits(const Command& command, std::size_t movers, const Army& army);

/// Cuts `fresh`, which is laid out for all, down to the recruits and the slots that are farthest from those held.
/// Adds the room that these must leave to `taken`.
Roster recruits_of(Roster fresh, const Command& command, const Army& army, std::vector<Disc>& taken);

}  // namespace muster
