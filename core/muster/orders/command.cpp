#include "muster/orders/command.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "muster/base/angles.hpp"
#include "muster/spatial/disc_set.hpp"

namespace muster {

Command::Command(OrderSystems& systems, std::unique_ptr<const ParsedOrder> order, std::optional<Bearing> before)
    : systems_(&systems),
      order_(std::move(order)),
      groups_(systems.groups.following(order_->group)),
      before_(before),
      play_(order_->given.play, systems.groups, systems.clock) {
  const Order& given = order_->given;
  Vec2 from = systems.army.centre_of_mass(systems.groups.units_following(order_->group));
  for (const Vec2 waypoint : given.waypoints) {
    stops_.push_back({waypoint, degrees_of(waypoint - from)});
    from = waypoint;
  }
  // The way to a goal within or beside the formation says little about where the player wants it to look.
  const bool nudge = before && given.waypoints.empty() && distance(from, given.goal) <= short_move(before->extent);
  stops_.push_back({given.goal, given.facing.value_or(nudge ? before->pose.facing : degrees_of(given.goal - from))});
  // Units rest a hair off their slots. That must not decide between assignments that are otherwise equal.
  if (!before || !before->in_shape || before->pose.facing != stops_.front().facing) return;
  for (const int unit : movers()) {
    if (systems.army.arrived(unit)) slots_left_[unit] = units().slot[unit];
  }
}

std::optional<Bearing> Command::bearing_of(int group) const {
  if (group != order_->group) return std::nullopt;
  if (roster_.empty()) return before_;
  const bool stands = !under_way() && !assigning() && last_leg() && roster_.front().shortfall == 0 &&
                      all_within(formed_within(roster_, systems_->army.arrival_radius()));
  return Bearing{under_way() ? pose() : destination(), roster_.front().extent, in_shape() || stands};
}

int Command::roster_revision() const {
  int sum = 0;
  for (const int group : groups_) sum += systems_->groups.revision(group);
  return sum;
}

bool Command::assigning() const {
  return std::ranges::any_of(roster_, [](const Squad& squad) { return squad.assigning.has_value(); });
}

std::vector<double> Command::gaps() const {
  std::vector<double> found;
  for (const Squad& squad : roster_) {
    for (const int unit : squad.units) {
      if (systems_->missions.can_reach_slot(unit))
        found.push_back(distance(units().position[unit], units().slot[unit]));
    }
  }
  return found;
}

bool Command::all_within(double gap) const {
  return std::ranges::all_of(gaps(), [&](double left) { return left <= gap; });
}

bool Command::needs_slots(std::span<const std::uint8_t> fighting) {
  if (laid_out_for_ < 0) return true;
  const bool presses_on = order_->stance == Stance::move && (under_way() || !last_leg());
  const bool fought =
      std::exchange(fighting_, !presses_on && std::ranges::any_of(groups_, [&](int group) { return fighting[group]; }));
  if (fighting_) return false;
  if (fought) {
    disordered_since_ = systems_->clock.tick;
    if (marching_) marching_->regroup();
  }
  if (marching_ && marching_->take_call_for_slots()) {
    walks_the_rest_ = !under_way();
    return true;
  }
  if (!last_leg() && !assigning()) {
    const std::vector<double> left = gaps();
    const double allowed = std::max(order_->given.waypoint_radius, systems_->army.arrival_radius());
    if (std::accumulate(left.begin(), left.end(), 0.0) <= allowed * static_cast<double>(left.size())) {
      ++leg_;
      return true;
    }
  }
  if (std::exchange(laid_out_for_, roster_revision()) == roster_revision() || !members_changed()) return false;
  if (!disordered_since_) disordered_since_ = systems_->clock.tick;
  return true;
}

/// In a way that calls for new slots.
bool Command::members_changed() const {
  std::size_t survivors = 0;
  for (const Squad& squad : roster_) {
    const auto living = std::ranges::count_if(squad.units, [&](int unit) { return units().alive[unit]; });
    if (living < std::ssize(squad.units) && squad.tactics->on_loss == OnLoss::close_ranks) return true;
    survivors += living;
  }
  return assigning() || survivors < movers().size();
}

void Command::let_go_of_detached() {
  groups_ = systems_->groups.following(order_->group);
  laid_out_for_ = -1;
}

void Command::drop_assignments() {
  for (Squad& squad : roster_) systems_->slots.abandon(squad);
}

void Command::release() {
  drop_assignments();
  roster_.clear();
  systems_->missions.stand_down(systems_->groups.units_following(order_->group), order_->tactics.idle_brief());
}

void Command::start_march(bool keeps_slots) {
  const std::unique_ptr<March> before = std::move(marching_);
  const std::vector<int> marchers = movers();
  if (roster_.empty() || marchers.empty()) return;
  if (before) leg_ += before->waypoints_passed();
  std::optional<Pose> from;
  if (before_ && before_->in_shape) from = before_->pose;
  if (before && (keeps_slots ? before->moving() : before->in_shape())) from = before->frame();
  marching_ = systems_->start_march({*order_, roster_, marchers, std::span(stops_).subspan(leg_), from, keeps_slots});
}

void Command::take_slots(std::vector<Disc>& taken) {
  laid_out_for_ = roster_revision();
  playing_ = !order_->given.play.slots.empty();
  const std::vector<int> members = systems_->groups.units_following(order_->group);
  for (const int unit : members) systems_->army.set_stance(unit, order_->stance);
  if (const std::size_t fixed = members.size() - movers().size(); fixed > 0) {
    warn(systems_->warnings, fmt::format("orders.{}: {} of {} units have a speed of 0, and stay where they are",
                                         order_->number, fixed, members.size()));
  }
  roster_ = systems_->rosters.draw_up(*order_, layout_site());
  if (marches() && !std::exchange(walks_the_rest_, false)) start_march(false);
  before_.reset();
  systems_->slots.assign_squads(roster_, pose());

  const std::vector<Pose> anchors = anchors_at(roster_, destination());
  const std::vector<Pose> rallies = anchors_at(roster_, pose());
  for (std::size_t i = 0; i < roster_.size(); ++i) {
    if (roster_[i].units.empty()) continue;
    systems_->slots.place(site(taken), roster_[i], anchors[i]);
    systems_->slots.start(*order_, roster_[i], under_way() ? std::optional(rallies[i]) : std::nullopt, slots_left_);
  }
  slots_left_.clear();
}

void Command::reserve(std::vector<Disc>& taken) const {
  for (const Squad& squad : roster_) {
    for (std::size_t slot = 0; squad.assigning && slot < squad.fitted.size(); ++slot) {
      const double room = squad.slot_rooms.empty() ? squad.clearance.radius : squad.slot_rooms[slot];
      if (const std::optional<Vec2>& place = squad.fitted[slot]) taken.push_back({*place, room});
    }
  }
}

std::vector<int> Command::waiting_for_slots() const {
  std::vector<int> waiting;
  for (const Squad& squad : roster_) {
    if (squad.assigning) waiting.insert(waiting.end(), squad.units.begin(), squad.units.end());
  }
  return waiting;
}

void Command::assign() {
  for (Squad& squad : roster_) systems_->slots.advance(*order_, destination().position, squad);
}

void Command::update_stances() {
  constexpr double kStanceSeconds = 0.25;
  if (order_->stance == Stance::attack || !systems_->clock.every(kStanceSeconds)) return;
  if (!last_leg() || assigning() || under_way()) return;
  if (order_->stance == Stance::hold) return hold_ground();
  for (const int unit : systems_->groups.units_following(order_->group)) {
    if (systems_->army.arrived(unit) || !systems_->missions.can_reach_slot(unit))
      systems_->army.set_stance(unit, Stance::attack);
  }
}

// Those who are there first still make way for their own, or the inner slots could not be reached.
void Command::hold_ground() {
  Army& army = systems_->army;
  if (roster_.empty()) return;
  const double reach = 2 * tightest_spacing(roster_);
  const std::vector<int> members = movers();
  DiscSet coming(reach);
  for (const int unit : members) {
    if (systems_->missions.can_reach_slot(unit) && !army.arrived(unit))
      coming.add(units().position[unit], units().radius[unit]);
  }
  for (const int unit : members) {
    const bool rests = army.arrived(unit) && units().velocity[unit] == Vec2{};
    if (rests && coming.clear_of(units().position[unit], units().radius[unit] + reach)) {
      army.hold(unit);
    } else {
      army.set_stance(unit, Stance::hold);
    }
  }
}

void Command::refit(std::vector<Disc>& taken) {
  const auto approach = [](const Squad& squad) { return std::pair(squad.short_goal, squad.units.size()); };
  if (assigning() ||
      (order_->unreachable == Unreachable::approach &&
       !std::ranges::equal(roster_, systems_->rosters.draw_up(*order_, layout_site()), {}, approach, approach))) {
    laid_out_for_ = -1;
    return;
  }
  for (Squad& squad : roster_) systems_->slots.refit(site(taken), squad);
}

void Command::reroute() {
  if (under_way()) start_march(true);
}

void Command::swap_slots_in_the_way() {
  for (Squad& squad : roster_) systems_->slots.swap_slots_in_the_way(squad);
}

void Command::steer(MarchFigures& figures) {
  const Pose before = pose();
  if (marching_ && marching_->steer(roster_, roster_revision(), fighting_)) {
    ++figures.breaks;
    if (!disordered_since_) disordered_since_ = systems_->clock.tick;
  }
  if (under_way() && order_->tactics.march_mode == MarchMode::fixed) {
    const std::optional<int> last = std::exchange(leader_, marching_->leader());
    if (last && leader_ && !units().alive[*last]) ++figures.leader_changes;
  }
  if (playing_ && last_leg()) run_play(in_shape() ? before : pose());
}

std::optional<int> Command::leader() const {
  const std::vector<Marcher> marchers = marchers_of(roster_, order_->given.play, systems_->missions);
  return marchers.empty() ? std::nullopt : std::optional(marchers[leader_among(marchers)].unit);
}

void Command::run_play(Pose before) {
  const Squad& squad = roster_.front();
  if (!play_.has_begun() && (under_way() ? in_shape() : all_within(systems_->army.arrival_radius()))) {
    play_.begin();
    for (const SlotScript& script : order_->given.play.slots) {
      if (script.slot < std::ssize(squad.layout.slots)) continue;
      warn(systems_->warnings, fmt::format("orders.{}.play: the formation has no slot {}; its {} are numbered from 0",
                                           order_->number, script.slot, squad.layout.slots.size()));
    }
  }
  if (!play_.has_begun() && !under_way()) return;
  const PlayPositions now = play_.positions(units(), squad, before, pose());
  for (std::size_t i = 0; i < now.members.size(); ++i) {
    systems_->army.steer(squad.units[now.members[i]], {now.places[i], now.velocities[i]});
  }
}

bool Command::play_is_over() const {
  return playing_ && !roster_.empty() && !assigning() && !under_way() && play_.is_over();
}

void Command::end_play(std::vector<Disc>& taken) {
  playing_ = false;
  const PlayPositions last = play_.positions(units(), roster_.front(), pose(), pose());
  systems_->slots.relocate(site(taken), roster_.front(), last.members, last.places);
}

std::vector<Cell> Command::footprint(const Grid& map) const {
  const Units& all = units();
  std::vector<Cell> cells;
  for (const Squad& squad : roster_) {
    const double reach = squad.layout.spacing / 2 + squad.clearance.radius;
    for (const int unit : squad.units) {
      const Vec2 place = all.has_lead[unit] ? all.lead[unit].position : all.slot[unit];
      if (!all.has_slot[unit] || distance(all.position[unit], place) > squad.layout.spacing) continue;
      const std::vector<Cell> under = map.cells_under({place.x - reach, place.y - reach, 2 * reach, 2 * reach});
      cells.insert(cells.end(), under.begin(), under.end());
    }
  }
  return cells;
}

CellBox Command::surroundings() {
  constexpr int kDetourCells = 64;
  for (const Pose& stop : stops_) trodden_.add(cell_of(stop.position));
  for (const int unit : movers()) trodden_.add(cell_of(units().position[unit]));
  return trodden_.grown(kDetourCells);
}

void Command::measure(MarchFigures& figures) {
  if (marching_ && !fighting_) marching_->measure(figures);
  if (!disordered_since_ || fighting_ || assigning()) return;
  if (!under_way() && gaps().empty()) return disordered_since_.reset();
  if (under_way() ? !in_shape() : !all_within(formed_within(roster_, systems_->army.arrival_radius()))) return;
  figures.reform_seconds.push_back(systems_->clock.seconds_since(*disordered_since_));
  disordered_since_.reset();
}

bool Command::busy() const {
  return laid_out_for_ != roster_revision() || !last_leg() || assigning() || under_way() || fighting_ ||
         (playing_ && !roster_.empty());
}

bool Command::carried_out() const { return !busy() && all_within(systems_->army.arrival_radius()); }

}  // namespace muster
