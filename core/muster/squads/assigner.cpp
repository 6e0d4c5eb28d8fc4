#include "muster/squads/assigner.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "muster/assignment/cost_matrix.hpp"
#include "muster/assignment/solve.hpp"
#include "muster/navigation/path_costs.hpp"

namespace muster {
namespace {

using RouteNodes = std::vector<std::optional<Cell>>;

/// Routes over a grid tie wherever they merely take their steps in another order. This much of the straight line
/// settles ties in favour of lines that do not cross.
constexpr double kStraightShare = 0x1p-20;

int kind_of_member(const AssignmentRequest& request, std::size_t member) {
  return request.kind_of.empty() ? 0 : request.kind_of[member];
}

std::string_view role_of_slot(const AssignmentRequest& request, std::size_t slot) {
  return request.slot_roles.empty() ? std::string_view() : request.slot_roles[slot];
}

/// Where members and slots join the routes of each distinct view.
struct RouteAccess {
  explicit RouteAccess(const AssignmentRequest& request) {
    for (const MemberKind& kind : request.kinds) {
      view_of_kind.push_back(std::find(views.begin(), views.end(), kind.view.get()) - views.begin());
      if (view_of_kind.back() == views.size()) views.push_back(kind.view.get());
    }
    for (const TerrainView* view : views) {
      RouteNodes& nodes = slots.emplace_back(request.slots.size());
      for (std::size_t slot = 0; view != nullptr && slot < nodes.size(); ++slot) {
        if (!view->solid(cell_of(request.slots[slot]))) nodes[slot] = view->entry_node(request.slots[slot]);
      }
    }
    members.resize(request.positions.size());
    for (std::size_t member = 0; member < members.size(); ++member) {
      const TerrainView* view = views[view_of_kind[kind_of_member(request, member)]];
      if (view == nullptr) continue;
      members[member] = view->node_to_walk_from(request.positions[member]);
    }
  }

  /// Equal for a member and the slots that it can reach, and 0 only for where nobody gets.
  int region(std::size_t view, std::optional<Cell> node) const {
    if (views[view] == nullptr) return 1;
    return node ? views[view]->region(*node) : 0;
  }

  std::vector<const TerrainView*> views;
  std::vector<std::size_t> view_of_kind;
  RouteNodes members;
  std::vector<RouteNodes> slots;  ///< By view.
};

/// Numbers the distinct keys in the order that they come.
template <class KindKey>
struct KindNumbers {
  int number_of(const KindKey& key) {
    const auto [entry, added] = numbers.try_emplace(key, static_cast<int>(keys.size()));
    if (added) keys.push_back(key);
    return entry->second;
  }

  std::map<KindKey, int> numbers;
  std::vector<KindKey> keys;
};

/// Roles, sizes, and the pairs between which there is no way.
Surcharges surcharges_of(const AssignmentRequest& request, const RouteAccess& access, const AssignmentConfig& config) {
  Surcharges surcharges;
  KindNumbers<std::pair<int, int>> members;  // The member's kind and region.
  for (std::size_t member = 0; member < request.positions.size(); ++member) {
    const int kind = kind_of_member(request, member);
    surcharges.row_kind.push_back(
        members.number_of({kind, access.region(access.view_of_kind[kind], access.members[member])}));
  }
  using SlotKey = std::tuple<std::string_view, double, std::vector<int>>;  // Role, room, and region in each view.
  KindNumbers<SlotKey> slots;
  SlotKey key{{}, 0, std::vector<int>(access.views.size())};
  for (std::size_t slot = 0; slot < request.slots.size(); ++slot) {
    auto& [role, room, regions] = key;
    role = role_of_slot(request, slot);
    room = request.slot_rooms.empty() ? 0 : request.slot_rooms[slot];
    for (std::size_t view = 0; view < access.views.size(); ++view)
      regions[view] = access.region(view, access.slots[view][slot]);
    surcharges.column_kind.push_back(slots.number_of(key));
  }
  surcharges.column_kinds = static_cast<int>(slots.keys.size());

  std::vector<bool> reachable;
  for (const auto& [kind, region] : members.keys) {
    for (const auto& [role, room, regions] : slots.keys) {
      reachable.push_back(region != 0 && regions[access.view_of_kind[kind]] == region);
      const MemberKind& member = request.kinds[kind];
      surcharges.table.push_back(member.room == room ? role_cost(member.roles, role, config) : kForbidden);
    }
  }
  if (std::find(reachable.begin(), reachable.end(), true) == reachable.end()) return surcharges;
  for (std::size_t i = 0; i < reachable.size(); ++i) {
    if (!reachable[i]) surcharges.table[i] = kForbidden;
  }
  return surcharges;
}

bool follows_routes(const AssignmentRequest& request, const AssignmentConfig& config) {
  const TripCost cost = parse_cost(config);
  return cost == TripCost::path || (cost == TripCost::time && request.terrain_slows);
}

Costs route_costs(const AssignmentRequest& request, const RouteAccess& access, bool timed, Execution execution,
                  std::int64_t& cells_expanded) {
  const Executor executor(execution);
  const std::size_t slots = request.slots.size();
  CostMatrix matrix = {{}, request.positions, request.slots};
  matrix.values.resize(std::ssize(request.positions), std::ssize(request.slots));
  for (std::size_t view = 0; view < access.views.size(); ++view) {
    RouteNodes nodes;
    std::vector<double*> rows;
    for (std::size_t member = 0; member < request.positions.size(); ++member) {
      if (access.view_of_kind[kind_of_member(request, member)] != view) continue;
      nodes.push_back(access.members[member]);
      rows.push_back(matrix.values.data() + member * slots);
    }
    if (access.views[view] == nullptr) continue;
    cells_expanded += find_path_costs({*access.views[view], nodes, access.slots[view], rows}, executor).cells_expanded;
  }
  for (std::size_t member = 0; member < request.positions.size(); ++member) {
    const bool open_ground = !request.kinds[kind_of_member(request, member)].view;
    double* row = matrix.values.data() + member * slots;
    for (std::size_t slot = 0; slot < slots; ++slot) {
      const double straight = distance(request.positions[member], request.slots[slot]);
      row[slot] = open_ground ? straight : (1 - kStraightShare) * row[slot] + kStraightShare * straight;
      if (timed) row[slot] /= request.speeds[member];
    }
  }
  return Costs(std::move(matrix));
}

Costs costs_of(const AssignmentRequest& request, const AssignmentConfig& config, Execution execution,
               std::int64_t& cells_expanded) {
  const TripCost cost = parse_cost(config);
  const bool routed = follows_routes(request, config);
  if (routed) check_matrix_size(std::ssize(request.positions), std::ssize(request.slots), config);
  const RouteAccess access(request);
  Costs costs =
      routed ? route_costs(request, access, cost == TripCost::time, execution, cells_expanded)
             : Costs(request.positions, request.slots, cost == TripCost::squared ? Measure::squared : Measure::distance,
                     cost == TripCost::time ? std::span(request.speeds) : std::span<const double>());
  costs.add(surcharges_of(request, access, config));
  return costs;
}

AssignmentRequest with_a_kind(AssignmentRequest request) {
  if (request.kinds.empty()) request.kinds.emplace_back();
  return request;
}

/// An auction that ended at the usual epsilon would not see the share of a route's cost that settles ties.
AssignmentConfig fine_enough(const AssignmentRequest& request, AssignmentConfig config) {
  if (follows_routes(request, config) && config.epsilon_scaling) config.tolerance *= kStraightShare;
  return config;
}

}  // namespace

Assigner::Assigner(const AssignmentConfig& config, const AssignmentAlgorithm& algorithm, Execution execution,
                   AssignmentRequest request)
    : request_(with_a_kind(std::move(request))),
      gap_limit_(config.gap_limit),
      solver_(costs_of(request_, config, execution, cells_expanded_), fine_enough(request_, config), algorithm,
              execution) {}

bool Assigner::advance() {
  if (!solver_.advance()) return false;
  const AssignmentRequest& request = request_;
  Assignment& result = result_ = solver_.result();
  result.work = work();
  for (std::size_t member = 0; member < result.slot_of.size(); ++member) {
    if (result.slot_of[member] == kUnassigned) continue;
    const UnitRoles& roles = request.kinds[kind_of_member(request, member)].roles;
    result.role_mismatches += static_cast<int>(role_mismatch(roles, role_of_slot(request, result.slot_of[member])));
  }
  return true;
}

AssignmentWork Assigner::work() const {
  AssignmentWork done = solver_.work();
  done.cells_expanded = cells_expanded_;
  return done;
}

std::optional<double> Assigner::optimum() const {
  if (std::ssize(request_.positions) > gap_limit_) return std::nullopt;
  return solver_.optimum();
}

}  // namespace muster
