#include "muster/simulation/events.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "muster/simulation/spawning.hpp"

namespace muster {
namespace {

Tile tile_set_by(const Event& event) {
  if (event.type == "clear_terrain") return {};
  Tile tile = Tile::of_weight(event.weight.value_or(event.surface == "ground" ? kWallWeight : 1));
  if (tile.surface == Surface::wall) return tile;
  if (event.surface == "water") tile.surface = Surface::water;
  if (event.surface == "low_wall") tile.surface = Surface::low_wall;
  return tile;
}

bool lies_within(Vec2 point, const Rect& rect) {
  return point.x >= rect.x && point.x < rect.x + rect.width && point.y >= rect.y && point.y < rect.y + rect.height;
}

}  // namespace

Events::Events(Context& context, Orders& orders) : context_(context), orders_(orders), works_(context) {
  const Scenario& scenario = context.scenario;
  for (int event = 0; event < std::ssize(scenario.events); ++event) {
    if (context.comes_in_time(fmt::format("events.{}", event), scenario.events[event].tick)) schedule_.push_back(event);
  }
  std::ranges::stable_sort(schedule_, {}, [&](int event) { return scenario.events[event].tick; });
}

void Events::serve() {
  works_.take_back_views();
  bool scheduled = false;
  for (; next_ < schedule_.size() && context_.scenario.events[schedule_[next_]].tick <= context_.state.tick; ++next_) {
    const Event& event = context_.scenario.events[schedule_[next_]];
    if (event.type == "add_units") {
      add_units(schedule_[next_]);
    } else if (event.type == "remove_units") {
      remove_units(schedule_[next_]);
    } else {
      works_.schedule(event.rect.value_or(Rect{}), tile_set_by(event));
      scheduled = true;
    }
  }
  if (scheduled) {
    orders_.refit();
    context_.refresh_missions();
  }
  works_.carry_out();
}

void Events::add_units(int index) {
  const Event& event = context_.scenario.events[index];
  const int group = index_named(context_.scenario.groups, event.group);
  Spawner(context_).spawn(fmt::format("events.{}", index), group, event.spawn,
                          {contingent_of(event, context_.scenario.groups[group])});
}

void Events::remove_units(int index) {
  const Event& event = context_.scenario.events[index];
  const Units& units = context_.state.units;
  const int group = index_named(context_.scenario.groups, event.group);
  const std::vector<int> groups = group < 0 ? std::vector<int>{} : context_.groups_under(group);
  std::vector<int> picked;
  for (int unit = 0; unit < std::ssize(units); ++unit) {
    if (units.alive[unit] && (group < 0 || std::ranges::count(groups, units.group[unit]) > 0)) picked.push_back(unit);
  }
  const Vec2 centre = context_.centre_of_mass(picked);
  std::erase_if(picked, [&](int unit) { return event.rect && !lies_within(units.position[unit], *event.rect); });

  const Command* command = group < 0 ? nullptr : orders_.command_of(group);
  if (event.pick == "random") {
    Random random(context_.scenario.seed, fmt::format("events.{}", index));
    shuffle_items(picked, random);
  } else if (event.pick == "leader") {
    const std::optional<int> leader = command != nullptr ? command->leader() : std::nullopt;
    std::erase_if(picked, [&](int unit) { return unit != leader; });
  } else {
    const Vec2 right = right_of(direction_of(command != nullptr ? command->pose().facing : 0));
    const Vec2 inward = event.pick == "left" ? right : -right;
    const auto depth = [&](int unit) { return dot(units.position[unit] - centre, inward); };
    std::erase_if(picked, [&](int unit) { return depth(unit) > -units.radius[unit]; });
    std::ranges::stable_sort(picked, {}, depth);
  }
  picked.resize(std::min<std::size_t>(picked.size(), event.count.value_or(kMaxUnits)));
  if (picked.empty()) context_.warn(fmt::format("events.{}: no unit was there to be removed", index));
  context_.state.tally.removed += std::ssize(picked);
  context_.remove_units(picked);
}

}  // namespace muster
