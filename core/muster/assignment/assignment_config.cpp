#include "muster/assignment/assignment_config.hpp"

namespace muster {
namespace {

constexpr Choice kCosts[] = {
    {"distance", "The straight line from unit to slot"},
    {"squared", "Its square, which evens out the trips"},
    {"time", "The straight line, or with terrain_slows the quickest route, divided by the unit's speed"},
    {"path", "The cheapest route round walls"}};
constexpr Choice kReassignments[] = {{"never", "Units keep the slots that they were given"},
                                     {"swap", "Units in each other's way may exchange slots"}};
constexpr Choice kRoleRules[] = {{"hard", "A unit takes no slot whose role is off its list"},
                                 {"soft", "Such a slot costs it role_penalty more"},
                                 {"ignore", "Roles do not bear on the assignment"}};

}  // namespace

TripCost parse_cost(const AssignmentConfig& config) {
  return parse_choice<TripCost>(kCosts, config.cost, "assignment.cost");
}

Reassignment parse_reassignment(const AssignmentConfig& config) {
  return parse_choice<Reassignment>(kReassignments, config.reassign, "assignment.reassign");
}

RoleRule parse_role_rule(const AssignmentConfig& config) {
  return parse_choice<RoleRule>(kRoleRules, config.roles, "assignment.roles");
}

std::vector<Choice> cost_choices() { return choices_of(kCosts); }

void describe(KeyVisitor& keys, AssignmentConfig& config, std::vector<Choice> algorithms) {
  keys.value({"algorithm", "How units are matched to slots", {}, {}, std::move(algorithms)}, &config.algorithm);
  keys.value({"cost", "What a unit's trip to a slot costs", {}, {}, cost_choices()}, &config.cost);
  keys.value({"reassign", "Whether slots change hands on the way", {}, {}, choices_of(kReassignments)},
             &config.reassign);
  keys.value({"epsilon", "The auction's last bid increment; null derives it from tolerance", "cost", {1e-12, 1e9}},
             &config.epsilon);
  keys.value({"tolerance", "Without epsilon, the auction ends within this share of its dual bound", {}, {1e-12, 1}},
             &config.tolerance);
  keys.value({"epsilon_scaling", "Whether the auction works down to epsilon in rounds"}, &config.epsilon_scaling);
  keys.value({"work_per_tick", "Most bids and augmentations a tick; 0 for no limit", {}, {0, 1e15}},
             &config.work_per_tick);
  keys.value({"ease_limit", "Only slots that cost less count towards a unit's ease; null for all", "cost", {0, 1e18}},
             &config.ease_limit);
  keys.value({"roles", "How the roles of slots bind", {}, {}, choices_of(kRoleRules)}, &config.roles);
  keys.value({"role_penalty", "With soft roles, the cost of a role that a unit type does not list", "cost", {0, 1e9}},
             &config.role_penalty);
  keys.value({"role_limit", "A slot whose role costs a unit more is out; null for no limit", "cost", {0, 1e9}},
             &config.role_limit);
  keys.value({"matrix_limit_mb", "Largest cost matrix that is built", "MB", {1, 1e6}}, &config.matrix_limit_mb);
  keys.value({"gap_limit", "assignment_gap is found for orders of at most this many units", "units", {0, 1e9}},
             &config.gap_limit);
}

}  // namespace muster
