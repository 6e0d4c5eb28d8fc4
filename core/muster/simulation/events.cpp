#include "muster/simulation/events.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "muster/base/angles.hpp"

namespace muster {
namespace {

bool lies_within(Vec2 point, const Rect& rect) {
  return point.x >= rect.x && point.x < rect.x + rect.width && point.y >= rect.y && point.y < rect.y + rect.height;
}

}  // namespace

bool starts_on_nodes(int group, const Scenario& scenario, const Groups& groups, const Methods& methods) {
  const auto on_nodes = [&](const Order& order) { return methods.models.named(order.tactics.movement.model).on_nodes; };
  if (groups.tactics(group).model.on_nodes) return true;
  if (std::ranges::none_of(scenario.orders, on_nodes)) return false;
  std::vector<Intake> intakes;
  const auto is_for_it = [&](const Order& order) {
    if (order.units.empty()) return groups.contains(groups.named(order.group), group);
    if (intakes.empty()) intakes = intakes_of(scenario);
    return std::ranges::any_of(order.units, [&](int unit) {
      const Intake* intake = intake_of(intakes, unit);
      return intake != nullptr && intake->group == group;
    });
  };
  const Order* first = nullptr;
  for (const Order& order : scenario.orders) {
    if ((first == nullptr || order.tick < first->tick) && is_for_it(order)) first = &order;
  }
  return first != nullptr && on_nodes(*first);
}

void Events::schedule(int event) {
  const auto tick_of = [&](int index) { return scenario_.events[index].tick; };
  coming_.insert(std::ranges::upper_bound(coming_, tick_of(event), {}, tick_of), event);
}

void Events::serve(int tick) {
  while (!coming_.empty() && scenario_.events[coming_.front()].tick <= tick) {
    const Event& event = scenario_.events[coming_.front()];
    const std::string path = fmt::format("events.{}", coming_.front());
    // First, so that an event that throws does so only once.
    coming_.pop_front();
    switch (parse_type(event)) {
      case EventType::add_units:
        add_units(event, path);
        break;
      case EventType::remove_units:
        remove_units(event, path);
        break;
      case EventType::set_terrain:
      case EventType::clear_terrain:
        targets_.terrain.set(event.rect.value_or(Rect{}), parse_tile(event));
    }
  }
}

void Events::add_units(const Event& event, const std::string& path) {
  const int group = targets_.groups.named(event.group);
  const Spawner::Batch batch = {path,
                                group,
                                event.spawn,
                                {contingent_of(event, scenario_.groups[group])},
                                starts_on_nodes(group, scenario_, targets_.groups, methods_)};
  targets_.spawner.spawn({&batch, 1});
}

void Events::remove_units(const Event& event, const std::string& path) {
  const Units& units = targets_.army.units();
  const int group = targets_.groups.named(event.group);
  std::vector<int> picked;
  for (int unit = 0; unit < std::ssize(units); ++unit) {
    if (units.alive[unit] && (group < 0 || targets_.groups.contains(group, units.group[unit]))) picked.push_back(unit);
  }
  const Vec2 centre = targets_.army.centre_of_mass(picked);
  std::erase_if(picked, [&](int unit) { return event.rect && !lies_within(units.position[unit], *event.rect); });

  const Command* command = group < 0 ? nullptr : orders_.command_of(group);
  const Pick pick = parse_pick(event);
  if (pick == Pick::random) {
    Random random(scenario_.seed, path);
    shuffle_items(picked, random);
  } else if (pick == Pick::leader) {
    const std::optional<int> leader = command != nullptr ? command->leader(targets_.missions) : std::nullopt;
    std::erase_if(picked, [&](int unit) { return unit != leader; });
  } else {
    const Vec2 right = right_of(direction_of(command != nullptr ? command->pose().facing : 0));
    const Vec2 inward = pick == Pick::left ? right : -right;
    const auto depth = [&](int unit) { return dot(units.position[unit] - centre, inward); };
    std::erase_if(picked, [&](int unit) { return depth(unit) > -units.radius[unit]; });
    std::ranges::stable_sort(picked, {}, depth);
  }
  picked.resize(std::min<std::size_t>(picked.size(), event.count.value_or(kMaxUnits)));
  if (picked.empty()) warn(targets_.warnings, path + ": no unit was there to be removed");
  targets_.counters.removed += std::ssize(picked);
  muster::remove_units(picked, targets_.army, targets_.missions, targets_.groups);
}

}  // namespace muster
