#include "muster/units/missions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>
#include <utility>

#include "muster/base/assert.hpp"
#include "muster/navigation/growing_field.hpp"

namespace muster {
namespace {

constexpr int kTendEveryTicks = 64;
constexpr std::size_t kFewestDroppedNodes = 20'000;

int region_at(const TerrainView& view, Vec2 point) {
  // A unit may still be on its way out of cells that are closing.
  const std::optional<Cell> node = view.node_to_walk_from(point);
  return node ? view.region(*node) : 0;
}

/// A field that led to every slot would draw the whole group to one that lies in a pocket on the way.
std::vector<Cell> in_sight_of_goal(const Mission& mission, const std::vector<Cell>& slots) {
  const TerrainView& view = *mission.view;
  if (slots.empty()) return {};
  const auto remoteness = [&](Cell node) { return length_squared(view.node_position(node) - mission.goal); };
  const Cell nearest = std::ranges::min(slots, {}, remoteness);
  const Vec2 hub = view.node_position(view.entry_node(mission.goal).value_or(nearest));
  std::vector<Cell> seen;
  for (const Cell node : slots) {
    if (view.in_sight(hub, view.node_position(node), view.radius())) seen.push_back(node);
  }
  if (seen.empty()) seen.push_back(nearest);
  return seen;
}

}  // namespace

int Missions::open(Mission mission, Entry entry) {
  if (book_.closed.empty()) {
    book_.closed.push_back(static_cast<int>(missions_.size()));
    missions_.emplace_back();
    book_.entries.emplace_back();
  }
  const int index = book_.closed.back();
  book_.closed.pop_back();
  mission.serial = book_.opened++;
  missions_[index] = std::move(mission);
  book_.entries[index] = std::move(entry);
  return index;
}

// It keeps a view, because observers may look one up for a unit that has been removed.
void Missions::close(int mission) {
  if (book_.entries[mission].stand_in != kNone) close(book_.entries[mission].stand_in);
  missions_[mission].field.reset();
  book_.closed.push_back(mission);
}

int Missions::own_mission(int unit) const {
  const int mission = army_.units().mission[unit];
  return mission == kNone || book_.entries[mission].original == kNone ? mission : book_.entries[mission].original;
}

void Missions::discharge(int unit) {
  const int mission = own_mission(unit);
  if (mission == kNone) return;
  MUSTER_ASSERT(book_.entries[mission].units > 0);
  if (--book_.entries[mission].units == 0) close(mission);
}

std::vector<Missions::Crew> Missions::all_crews() const {
  std::vector<Crew> crews(missions_.size());
  for (int mission = 0; mission < std::ssize(crews); ++mission) crews[mission].mission = mission;
  for (int unit = 0; unit < army_.size(); ++unit) {
    if (army_.units().alive[unit]) crews[army_.units().mission[unit]].units.push_back(unit);
  }
  return crews;
}

std::vector<Missions::Peers> Missions::peers_among(std::vector<Crew> crews) {
  const auto kind = [&](const Crew& crew) {
    return std::tuple(book_.entries[crew.mission].batch, under_order(crew), clearance_of(crew).mobility);
  };
  std::ranges::stable_sort(crews, {},
                           [&](const Crew& crew) { return std::pair(kind(crew), -clearance_of(crew).radius); });
  std::vector<Peers> sets;
  for (Crew& crew : crews) {
    const bool joins = !sets.empty() && under_order(crew) && kind(sets.back().front()) == kind(crew) &&
                       terrain_.view(clearance_of(sets.back().front()))->fits_same_gaps(clearance_of(crew).radius);
    (joins ? sets.back() : sets.emplace_back()).push_back(std::move(crew));
  }
  return sets;
}

void Missions::equip(const Peers& peers) {
  const Crew& widest = peers.front();
  Mission& first = missions_[widest.mission];
  const auto plain = terrain_.view(clearance_of(widest));
  first.view = under_order(widest) ? terrain_.view_for(first.order, clearance_of(widest)) : plain;
  const std::vector<Penalty>& penalties = book_.entries[widest.mission].penalties;
  if (!penalties.empty()) first.view = std::make_shared<const TerrainView>(with_penalties(*first.view, penalties));
  for (const Crew& crew : peers)
    missions_[crew.mission].bare_view = first.view == plain ? nullptr : terrain_.view(clearance_of(crew));
  if (!under_order(widest)) return;
  for (const Crew& crew : std::span(peers).subspan(1)) {
    missions_[crew.mission].view =
        first.view == plain ? terrain_.view(clearance_of(crew))
                            : std::make_shared<const TerrainView>(first.view->resized(clearance_of(crew).radius));
  }
  for (const Crew& crew : peers) find_stranded(crew);
  give_field(peers, first.field);
}

void Missions::find_stranded(const Crew& crew) {
  const Units& all = army_.units();
  const TerrainView& view = *missions_[crew.mission].view;
  int cut_off = 0;
  for (const int unit : crew.units) {
    book_.stranded[unit] = 0;
    if (!all.has_slot[unit]) continue;
    const std::optional<Cell> node = view.entry_node(all.slot[unit]);
    if ((node && view.region(*node) == region_at(view, all.position[unit])) ||
        view.in_sight(all.position[unit], all.slot[unit], view.radius())) {
      continue;
    }
    strand(unit);
    ++cut_off;
  }
  if (cut_off > 0) {
    warn(warnings_,
         fmt::format("orders.{}: {} of {} units have no way to their slots; move the goal or open a gap that they fit",
                     missions_[crew.mission].order, cut_off, crew.units.size()));
  }
}

void Missions::give_field(const Peers& peers, std::shared_ptr<const FlowField> former) {
  const NavigationMethod& navigator = *missions_[peers.front().mission].navigator;
  if (!navigator.uses_field()) return;
  const Units& all = army_.units();
  std::vector<Cell> starts;
  std::vector<Cell> slots;
  for (const Crew& crew : peers) {
    const TerrainView& view = *missions_[crew.mission].view;
    for (const int unit : crew.units) {
      if (!all.has_slot[unit]) continue;
      if (const auto node = view.entry_node(all.position[unit])) starts.push_back(*node);
      if (const auto node = view.entry_node(all.slot[unit])) slots.push_back(*node);
    }
  }
  const Mission& first = missions_[peers.front().mission];
  const auto field =
      terrain_.field({first.view, navigator, in_sight_of_goal(first, slots), starts, slots, std::move(former)});
  for (const Crew& crew : peers) {
    Mission& mission = missions_[crew.mission];
    if (std::exchange(mission.field, field) != field) ++mission.field_serial;
  }
}

void Missions::give(std::span<const int> units, const Mission& pattern) {
  book_.stranded.resize(army_.size());
  std::vector<std::vector<int>> by_view;
  for (const int unit : units) {
    MUSTER_ASSERT(army_.units().alive[unit]);
    const Clearance& clearance = army_.clearance_of(unit);
    auto alike = std::ranges::find_if(
        by_view, [&](const std::vector<int>& others) { return army_.clearance_of(others.front()) == clearance; });
    (alike == by_view.end() ? by_view.emplace_back() : *alike).push_back(unit);
  }
  std::vector<Crew> crews;
  const std::int64_t batch = book_.opened;
  for (std::vector<int>& sharing : by_view) {
    const int mission =
        open(pattern,
             {.type = army_.units().type[sharing.front()], .units = static_cast<int>(sharing.size()), .batch = batch});
    for (const int unit : sharing) {
      discharge(unit);
      army_.set_mission(unit, mission);
    }
    crews.push_back({mission, std::move(sharing)});
  }
  for (const Peers& peers : peers_among(std::move(crews))) equip(peers);
  army_.revise();
}

void Missions::send(int unit, const Mission& pattern) {
  for (int mission = 0; mission < std::ssize(missions_); ++mission) {
    const Crew crew = {mission, {}};
    if (book_.entries[mission].units == 0 || missions_[mission].order != pattern.order ||
        missions_[mission].goal != pattern.goal || clearance_of(crew) != army_.clearance_of(unit))
      continue;
    ++book_.entries[mission].units;
    discharge(unit);
    army_.set_mission(unit, mission);
    find_stranded({mission, {unit}});
    return army_.revise();
  }
  give({&unit, 1}, pattern);
}

void Missions::divert(std::span<const int> units, std::vector<Penalty> penalties) {
  if (units.empty()) return;
  const int mission = open(of(units.front()), {.type = army_.units().type[units.front()],
                                               .units = static_cast<int>(units.size()),
                                               .batch = book_.opened,
                                               .penalties = std::move(penalties)});
  missions_[mission].field.reset();
  for (const int unit : units) {
    discharge(unit);
    army_.set_mission(unit, mission);
  }
  equip({{mission, {units.begin(), units.end()}}});
  army_.revise();
}

void Missions::stand_down(std::span<const int> units, const Mission& idle) {
  give(units, idle);
  for (const int unit : units) {
    army_.post(unit, army_.units().position[unit]);
    book_.stranded[unit] = 0;
  }
}

void Missions::refresh() {
  for (const Peers& peers : peers_among(all_crews())) equip(peers);
  army_.revise();
}

void Missions::refresh(std::span<const int> orders) {
  for (const Peers& peers : peers_among(all_crews())) {
    const int own = missions_[peers.front().mission].order;
    if (!under_order(peers.front()) || !contains(orders, own)) continue;
    equip(peers);
    army_.revise();
  }
}

void Missions::tend_fields(int tick) {
  if (tick % kTendEveryTicks != 0) return;
  const auto worth_dropping = [&](int mission) {
    const auto* field = dynamic_cast<const GrowingField*>(missions_[mission].field.get());
    return field != nullptr && !book_.entries[mission].spent && field->nodes_held() >= kFewestDroppedNodes;
  };
  const auto done = [&](const Crew& crew) {
    return std::ranges::all_of(crew.units, [&](int unit) { return !can_reach_slot(unit) || army_.arrived(unit); });
  };
  bool any = false;
  for (int mission = 0; mission < std::ssize(missions_) && !any; ++mission) any = worth_dropping(mission);
  if (!any) return;
  for (const Peers& peers : peers_among(all_crews())) {
    if (!under_order(peers.front()) || !worth_dropping(peers.front().mission) || !std::ranges::all_of(peers, done))
      continue;
    // A unit that is pushed away still needs a way back, so the field is replaced by one that starts small.
    give_field(peers, nullptr);
    for (const Crew& crew : peers) book_.entries[crew.mission].spent = true;
    army_.revise();
  }
}

void Missions::lend_view(int unit, const std::shared_ptr<const TerrainView>& view) {
  const int own = own_mission(unit);
  if (book_.entries[own].stand_in == kNone) {
    const int copy = open(missions_[own], {.type = book_.entries[own].type, .original = own});
    missions_[copy].field.reset();
    book_.entries[own].stand_in = copy;
  }
  army_.set_mission(unit, book_.entries[own].stand_in);
  book_.borrowers.push_back(unit);
  if (std::exchange(missions_[book_.entries[own].stand_in].view, view) != view) army_.revise();
}

void Missions::take_back_views() {
  for (const int unit : std::exchange(book_.borrowers, {})) army_.set_mission(unit, own_mission(unit));
}

}  // namespace muster
