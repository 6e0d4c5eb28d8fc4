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

std::vector<bool> groups_on_nodes(const Scenario& scenario, const Groups& groups, const Methods& methods) {
  const std::vector<Intake> intakes = intakes_of(scenario);
  std::vector<const Order*> first(scenario.groups.size());
  for (const Order& order : scenario.orders) {
    std::vector<int> addressed = order.units.empty() ? groups.under(groups.named(order.group)) : std::vector<int>();
    for (const int unit : order.units) {
      if (const Intake* intake = intake_of(intakes, unit)) addressed.push_back(intake->group);
    }
    for (const int group : addressed) {
      if (first[group] == nullptr || order.tick < first[group]->tick) first[group] = &order;
    }
  }
  std::vector<bool> on_nodes(first.size());
  for (int group = 0; group < std::ssize(first); ++group) {
    on_nodes[group] = groups.tactics(group).model.on_nodes ||
                      (first[group] != nullptr && methods.models.named(first[group]->tactics.movement.model).on_nodes);
  }
  return on_nodes;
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
                                groups_on_nodes(scenario_, targets_.groups, methods_)[group]};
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
