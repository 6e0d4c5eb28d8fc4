#include "muster/lab/score/log_roster.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <numbers>
#include <tuple>

#include "muster/base/error.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

/// The top speed that nine in ten moving units stay within, so that a few leaps do not set it.
double estimated_speed(const PositionLog& log, const LogFrames& frames) {
  std::vector<double> paces;
  for (const LoggedUnit& unit : log.units) {
    if (unit.top_pace > 0) paces.push_back(unit.top_pace);
  }
  if (paces.empty()) return UnitType().speed;
  std::ranges::sort(paces);
  const double pace = paces[(paces.size() - 1) * 9 / 10];
  // A step of a plan leads to a neighbouring cell.
  return (log.planned_paths ? std::min(pace, std::numbers::sqrt2) : pace) / frames.seconds_per_when;
}

/// Numbers the types and groups of a scenario, and adds those that it lacks.
class KindNumbers {
 public:
  explicit KindNumbers(Scenario& scenario) : scenario_(scenario) {}

  int type(const std::string& name, std::optional<double> radius) {
    std::vector<UnitType>& types = scenario_.unit_types;
    const auto named = std::ranges::find(types, name.empty() ? UnitType().name : name, &UnitType::name);
    UnitType wanted = named != types.end() ? *named : name.empty() ? UnitType() : UnitType{name};
    wanted.radius = radius.value_or(wanted.radius);
    const auto [entry, fresh] = types_.try_emplace({wanted.name, wanted.radius}, static_cast<int>(types.size()));
    if (fresh) types.push_back(std::move(wanted));
    return entry->second;
  }

  int group(const std::string& name) {
    std::vector<Group>& groups = scenario_.groups;
    const auto [entry, fresh] = groups_.try_emplace(name, 0);
    if (!fresh) return entry->second;
    entry->second = static_cast<int>(std::ranges::find(groups, name, &Group::name) - groups.begin());
    if (entry->second == std::ssize(groups)) groups.emplace_back().name = name;
    return entry->second;
  }

 private:
  Scenario& scenario_;
  std::map<std::pair<std::string, double>, int> types_;
  std::map<std::string, int> groups_;
};

/// For each listed unit its number in the log, or -1.
std::vector<int> match_names(const PositionLog& log, LogContext& context, bool any_slot) {
  std::map<std::string_view, int> logged;
  for (int unit = 0; unit < std::ssize(log.units); ++unit) logged.emplace(log.units[unit].name, unit);
  std::vector<int> numbers;
  std::vector<std::string_view> unseen;
  for (const ListedUnit& listed : context.units) {
    const auto found = logged.find(listed.name);
    numbers.push_back(found == logged.end() ? -1 : found->second);
    if (found == logged.end()) unseen.push_back(listed.name);
  }
  if (unseen.empty() || any_slot) return numbers;
  if (unseen.size() == numbers.size()) {
    throw InputError(
        fmt::format("none of its units, such as {}, is among those with slots, such as {}; use the same names, or "
                    "give --any-slot",
                    excerpt(log.units.front().name), excerpt(unseen.front())));
  }
  context.warnings.push_back(fmt::format("{} of the {} listed units, such as {}, are not in the log and do not count",
                                         unseen.size(), numbers.size(), excerpt(unseen.front())));
  return numbers;
}

/// Gives each slot to a unit that ends on it, the nearest pairs first, and the rest to whoever is left.
void share_slots(const PositionLog& log, std::vector<Vec2> slots, double arrival_radius, LoggedUnits& roster) {
  std::ranges::sort(slots, {}, [](Vec2 slot) { return std::pair(slot.x, slot.y); });
  std::vector<std::tuple<double, double, std::size_t, std::size_t>> pairs;
  for (std::size_t unit = 0; unit < log.units.size(); ++unit) {
    const Vec2 end = log.units[unit].end;
    roster.units[unit].slot.reset();
    auto slot = std::ranges::lower_bound(slots, end.x - arrival_radius, {}, &Vec2::x);
    for (; slot != slots.end() && slot->x <= end.x + arrival_radius; ++slot) {
      // One that is still there goes before one that has left.
      if (length_squared(*slot - end) <= square(arrival_radius))
        pairs.emplace_back(-log.units[unit].last, distance(*slot, end), unit, slot - slots.begin());
    }
  }
  std::ranges::sort(pairs);
  std::vector<bool> taken(slots.size());
  for (const auto& [lateness, gap, unit, slot] : pairs) {
    if (taken[slot] || roster.units[unit].slot) continue;
    taken[slot] = true;
    roster.units[unit].slot = slots[slot];
  }
  std::size_t next = 0;
  for (LoggedUnits::Entry& unit : roster.units) {
    while (next < slots.size() && taken[next]) ++next;
    if (unit.slot || next == slots.size()) continue;
    unit.slot = slots[next++];
    roster.slots_are_certain = false;
  }
}

std::vector<Plan> renumbered_plans(const std::vector<Plan>& plans, const std::vector<int>& numbers,
                                   LoggedUnits& roster) {
  std::vector<Plan> renumbered;
  for (const Plan& plan : plans) {
    Plan own;
    own.tick = plan.tick;
    for (std::size_t row = 0; row < plan.units.size(); ++row) {
      const int unit = numbers[plan.units[row]];
      if (unit < 0) continue;
      own.units.push_back(unit);
      own.starts.push_back(plan.starts[row]);
      own.slots.push_back(plan.slots[row]);
      ++roster.units[unit].plans;
    }
    if (!own.units.empty()) renumbered.push_back(std::move(own));
  }
  return renumbered;
}

}  // namespace

LoggedUnits roster_of(const PositionLog& log, const LogFrames& frames, LogContext& context,
                      const RosterOptions& options) {
  const bool any_slot = options.any_slot || (!context.units.empty() && context.units.front().name.empty());
  const std::vector<int> numbers = match_names(log, context, any_slot);
  std::vector<const ListedUnit*> listed(log.units.size());
  std::vector<Vec2> slots;
  for (std::size_t row = 0; row < numbers.size(); ++row) {
    if (numbers[row] >= 0) listed[numbers[row]] = &context.units[row];
    if (const std::optional<Vec2>& slot = context.units[row].slot) slots.push_back(*slot);
  }
  const bool ends_as_slots = options.ends_as_slots || (log.planned_paths && context.units.empty());
  // Units that are not listed have nowhere to go, and keep nobody from settling.
  const ListedUnit unlisted = {.group = context.units.empty() || any_slot ? "units" : "others"};
  const double speed = estimated_speed(log, frames);
  KindNumbers kinds(context.scenario);
  LoggedUnits roster;
  for (std::size_t unit = 0; unit < log.units.size(); ++unit) {
    const ListedUnit& known = listed[unit] ? *listed[unit] : unlisted;
    const LoggedUnit& logged = log.units[unit];
    roster.speeds_are_guessed = roster.speeds_are_guessed || (!options.speed && !known.speed);
    roster.units.push_back({.type = kinds.type(known.type, options.radius ? options.radius : known.radius),
                            .group = kinds.group(known.group.empty() ? "units" : known.group),
                            .speed = options.speed.value_or(known.speed.value_or(speed)),
                            .slot = ends_as_slots ? logged.goal.value_or(logged.end) : known.slot});
  }
  const bool shares_goals =
      log.planned_paths && context.units.empty() && !options.ends_as_slots && (any_slot || log.goals_are_a_set);
  for (std::size_t unit = 0; shares_goals && unit < log.units.size(); ++unit)
    slots.push_back(log.units[unit].goal.value_or(log.units[unit].end));
  if (shares_goals || (any_slot && !ends_as_slots))
    share_slots(log, std::move(slots), context.scenario.arrival_radius, roster);
  if (!any_slot && !ends_as_slots) roster.plans = renumbered_plans(context.plans, numbers, roster);
  roster.has_slots = ends_as_slots || !context.units.empty();
  return roster;
}

}  // namespace muster
