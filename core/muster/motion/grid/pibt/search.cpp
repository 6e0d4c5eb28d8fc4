#include "muster/motion/grid/pibt/search.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace muster::pibt {

ConfigurationSearch::ConfigurationSearch(const Fleet& fleet, std::vector<int> party, Configuration targets)
    : party_(std::move(party)), targets_(std::move(targets)) {
  Configuration start;
  for (const int unit : party_) start.push_back(fleet.agents[unit].at);
  visit(fleet, std::move(start), kNone);
}

void ConfigurationSearch::visit(const Fleet& fleet, Configuration configuration, int parent) {
  const auto [entry, fresh] = explored_.try_emplace(std::move(configuration), static_cast<int>(visits_.size()));
  // Going back to a known configuration, rather than on from this one, keeps the loop out of the plan.
  stack_.push_back(entry->second);
  if (!fresh) return;
  std::vector<int> order(party_.size());
  std::iota(order.begin(), order.end(), 0);
  if (parent != kNone) order = visits_[parent].order;
  // As in PIBT, a unit that is where it should be falls behind all others.
  const Configuration& nodes = entry->first;
  std::stable_partition(order.begin(), order.end(), [&](int member) {
    const int target = targets_[member] == kNone ? fleet.agents[party_[member]].goal() : targets_[member];
    return nodes[member] != target;
  });
  visits_.push_back({&nodes, parent, std::move(order)});
}

void ConfigurationSearch::arrange(Fleet& fleet, const Configuration& configuration) const {
  for (const int unit : party_) fleet.occupy(unit, kNone);
  for (std::size_t member = 0; member < party_.size(); ++member) {
    fleet.agents[party_[member]].at = configuration[member];
    fleet.occupy(party_[member], party_[member]);
  }
}

bool ConfigurationSearch::propose(Fleet& fleet, Stepper& stepper, Visit& visit, Configuration& next) const {
  arrange(fleet, *visit.configuration);
  const auto index = static_cast<int>(visit.tried++);
  bool sound = true;
  for (int link = index; visit.constraints[link].depth > 0 && sound; link = visit.constraints[link].before) {
    const Constraint& constraint = visit.constraints[link];
    sound = stepper.impose(party_[visit.order[constraint.depth - 1]], constraint.step);
  }
  // Constraints that clash with each other do so whatever is added to them.
  const int depth = visit.constraints[index].depth;
  if (sound && depth < std::ssize(party_)) {
    const Agent& agent = fleet.agents[party_[visit.order[depth]]];
    const unsigned steps = agent.ground->steps_from(agent.at) | 1U << kStay;
    const auto first = static_cast<int>(mix_bits(visits_.size() + index) % (kStay + 1));
    for (int turn = 0; turn <= kStay; ++turn) {
      const int step = (first + turn) % (kStay + 1);
      if ((steps >> step & 1) != 0) visit.constraints.push_back({index, depth + 1, step});
    }
  }
  sound = sound && std::ranges::all_of(visit.order, [&](int member) { return stepper.choose(party_[member]); });
  next.clear();
  for (const int unit : party_) {
    next.push_back(fleet.agents[unit].node());
    // A large unit that fails to move may find a part of its ground given away.
    fleet.for_places(unit, next.back(), [&](const Fleet::Place& place) { sound = sound && place.claimant == unit; });
  }
  stepper.take_back();
  return sound;
}

bool ConfigurationSearch::is_target(const Configuration& configuration) const {
  return std::ranges::equal(configuration, targets_,
                            [](int node, int target) { return target == kNone || node == target; });
}

ConfigurationSearch::Outcome ConfigurationSearch::advance(Fleet& fleet, Stepper& stepper, std::int64_t& budget,
                                                          const Suffices& suffices) {
  const auto found = [&] {
    const Configuration& latest = *visits_[stack_.back()].configuration;
    return suffices ? suffices(latest) : is_target(latest);
  };
  Configuration next;
  while (!stack_.empty() && !found() && budget > 0) {
    const int top = stack_.back();
    if (visits_[top].tried == visits_[top].constraints.size()) {
      stack_.pop_back();
      continue;
    }
    budget -= std::ssize(party_);
    if (propose(fleet, stepper, visits_[top], next)) visit(fleet, next, top);
  }
  arrange(fleet, *visits_.front().configuration);
  if (stack_.empty()) return Outcome::impossible;
  return found() ? Outcome::found : Outcome::going_on;
}

std::vector<ConfigurationSearch::Configuration> ConfigurationSearch::plan() const {
  std::vector<Configuration> found;
  for (int index = stack_.back(); index > 0; index = visits_[index].parent) {
    found.push_back(*visits_[index].configuration);
  }
  return found;
}

}  // namespace muster::pibt
