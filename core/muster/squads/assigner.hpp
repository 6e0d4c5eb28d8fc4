#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "muster/assignment/algorithms.hpp"
#include "muster/assignment/roles.hpp"
#include "muster/assignment/solve.hpp"
#include "muster/base/executor.hpp"
#include "muster/world/terrain_view.hpp"

namespace muster {

/// What the members of one unit type share.
struct MemberKind {
  std::shared_ptr<const TerrainView> view;  ///< Null for open ground without bounds.
  UnitRoles roles;
  double room = 0;  ///< They take only slots of this room.
};

struct AssignmentRequest {
  std::vector<Vec2> positions;
  std::vector<double> speeds;  ///< Of each member; read by the cost "time" alone.
  std::vector<int> kind_of;    ///< For each member, an index into `kinds`; empty if all are of the first.
  std::vector<MemberKind> kinds;
  std::vector<Vec2> slots;
  std::vector<std::string> slot_roles;  ///< For each slot, "" for none; or empty if no slot has one.
  std::vector<double> slot_rooms = {};  ///< For each slot; or empty if all are 0.
  bool terrain_slows = false;  ///< Whether the cost "time" is that of the quickest route, not of the straight line.
};

/// Gives the members of a group their slots, at once or over several ticks. Members and slots are numbered as in
/// the request. A slot that a member cannot reach is forbidden to it; but if no member can reach any slot, costs
/// other than "path" ignore the terrain, so that the members still get slots to make for.
///
/// `assignment_ms` is the time of the constructor and of `advance`.
class Assigner {
 public:
  /// Throws InputError if the costs need more memory than the config allows.
  Assigner(const AssignmentConfig& config, const AssignmentAlgorithm& algorithm, Execution execution,
           AssignmentRequest request);

  /// Does one tick's work, which is all of it unless the config has a budget. True once the result is ready.
  bool advance();
  /// So far; also for an assigner that is dropped before it is done.
  AssignmentWork work() const;
  /// Once `advance` has returned true.
  const Assignment& result() const { return result_; }
  const AssignmentRequest& request() const { return request_; }

  /// The least total cost of the same problem, for `assignment_gap` = result().cost / optimum - 1. Free after an
  /// exact algorithm; otherwise it solves again, so keep it out of every timer. Nothing above the config's
  /// `gap_limit`, or if the result placed fewer members than could be placed, since the costs do not compare.
  std::optional<double> optimum() const;

 private:
  AssignmentRequest request_;
  int gap_limit_;
  std::int64_t cells_expanded_ = 0;
  AssignmentSolver solver_;
  Assignment result_;
};

}  // namespace muster
