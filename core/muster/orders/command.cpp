#include "muster/orders/command.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "muster/base/stopwatch.hpp"
#include "muster/motion/slot_swaps.hpp"

namespace muster {

Command::Command(Context& context, int order_index)
    : context_(&context),
      order_(order_index),
      group_(index_named(context.scenario.groups, order().group)),
      groups_(context.groups_following(group_)) {
  Vec2 from = context.centre_of_mass(context.units_following(group_));
  for (const Vec2 waypoint : order().waypoints) {
    stops_.push_back({waypoint, degrees_of(waypoint - from)});
    from = waypoint;
  }
  stops_.push_back({order().goal, order().facing.value_or(degrees_of(order().goal - from))});
}

SlotDealer Command::dealer() const { return {*context_, order_, (last_leg() ? stops_.back() : stops_[leg_]).position}; }

int Command::roster_revision() const {
  int sum = 0;
  for (const int group : groups_) sum += context_->roster_revision[group];
  return sum;
}

bool Command::dealing() const {
  return std::ranges::any_of(roster_, [](const Squad& squad) { return squad.dealing.has_value(); });
}

std::vector<double> Command::gaps() const {
  const Units& units = context_->state.units;
  std::vector<double> found;
  for (const Squad& squad : roster_) {
    for (const int unit : squad.units) {
      if (units.has_slot[unit] && !context_->stranded[unit])
        found.push_back(distance(units.position[unit], units.slot[unit]));
    }
  }
  return found;
}

bool Command::needs_slots() {
  if (laid_out_for_ < 0) return true;
  const auto in_fight = [&](int group) { return context_->fighting[group] != 0; };
  const bool fought = std::exchange(fighting_, std::ranges::any_of(groups_, in_fight));
  if (fighting_) return false;
  if (fought) {
    disordered_since_ = context_->state.tick;
    if (marching_) marching_->regroup();
  }
  if (!last_leg() && !dealing()) {
    const std::vector<double> left = gaps();
    const double allowed = std::max(order().waypoint_radius, context_->scenario.arrival_radius);
    if (std::accumulate(left.begin(), left.end(), 0.0) <= allowed * static_cast<double>(left.size())) {
      ++leg_;
      return true;
    }
  }
  if (std::exchange(laid_out_for_, roster_revision()) == roster_revision()) return false;

  bool changed = dealing();
  std::size_t survivors = 0;
  for (const Squad& squad : roster_) {
    const auto living = std::ranges::count_if(squad.units, [&](int unit) { return context_->state.units.alive[unit]; });
    changed = changed || (living < std::ssize(squad.units) && squad.tactics->formation.on_loss == "close_ranks");
    survivors += living;
  }
  changed = changed || survivors < context_->units_following(group_).size();
  if (changed && !disordered_since_) disordered_since_ = context_->state.tick;
  return changed;
}

void Command::let_go_of_detached() {
  groups_ = context_->groups_following(group_);
  laid_out_for_ = -1;
}

void Command::drop_assignments() {
  for (Squad& squad : roster_) {
    if (squad.dealing) count_work(context_->state.tally, squad.dealing->assigner);
    squad.dealing.reset();
  }
}

void Command::release() {
  drop_assignments();
  roster_.clear();
  context_->stand_down(context_->units_following(group_), order().tactics);
}

void Command::start_march() {
  const std::optional<Marching> before = std::exchange(marching_, std::nullopt);
  if (roster_.empty()) return;
  if (before) leg_ += before->waypoints_passed();
  const std::optional<Pose> from = before && before->in_shape() ? std::optional(before->frame()) : std::nullopt;
  marching_.emplace(*context_, order_, roster_, std::span(stops_).subspan(leg_), from);
}

void Command::take_slots(std::vector<Disc>& taken) {
  laid_out_for_ = roster_revision();
  playing_ = !order().play.slots.empty();
  const bool marches = order().tactics.march.keeps_shape();
  const Pose destination = last_leg() ? stops_.back() : stops_[leg_];
  roster_ = draw_up(*context_, group_, order().tactics, marches ? std::nullopt : std::optional(destination));
  if (marches) start_march();
  deal_squads(*context_, roster_, pose());

  const std::vector<Pose> anchors = anchors_at(roster_, destination);
  const std::vector<Pose> musters = anchors_at(roster_, pose());
  for (std::size_t i = 0; i < roster_.size(); ++i) {
    if (roster_[i].units.empty()) continue;
    dealer().place(roster_[i], anchors[i], taken);
    dealer().start(roster_[i], under_way() ? std::optional(musters[i]) : std::nullopt);
  }
}

std::vector<int> Command::reserve(std::vector<Disc>& taken) const {
  std::vector<int> waiting;
  for (const Squad& squad : roster_) {
    if (!squad.dealing) continue;
    waiting.insert(waiting.end(), squad.units.begin(), squad.units.end());
    for (const std::optional<Vec2>& slot : squad.fitted) {
      if (slot) taken.push_back({*slot, squad.berth.radius});
    }
  }
  return waiting;
}

double Command::deal() {
  double untimed_ms = 0;
  for (Squad& squad : roster_) untimed_ms += dealer().advance(squad);
  return untimed_ms;
}

void Command::refit(std::vector<Disc>& taken) {
  if (dealing()) {
    laid_out_for_ = -1;
    return;
  }
  for (Squad& squad : roster_) dealer().refit(squad, taken);
}

void Command::reroute() {
  if (!under_way()) return;
  const bool was_in_shape = marching_ && marching_->in_shape();
  start_march();
  if (marching_ && was_in_shape) marching_->carry_on();
}

void Command::swap_slots_in_the_way() {
  State& state = context_->state;
  for (Squad& squad : roster_) {
    if (squad.tactics->assignment.reassign != "swap") continue;
    const ScopedTimer timer(state.tally.movement_ms);
    const auto member = [&](int unit) { return std::ranges::lower_bound(squad.units, unit) - squad.units.begin(); };
    for (const auto& [a, b] : swap_slots(state.units, state.missions, squad.units)) {
      std::swap(squad.slot_of[member(a)], squad.slot_of[member(b)]);
      std::swap(state.facing[a], state.facing[b]);
      ++state.tally.slot_swaps;
      ++state.revision;
    }
  }
}

void Command::steer() {
  if ((!marching_ && !playing_) || dealing() || roster_.empty()) return;
  const ScopedTimer timer(context_->state.tally.formation_ms);
  const Pose before = pose();
  if (marching_ && marching_->steer(roster_, roster_revision(), fighting_)) {
    ++context_->state.march.breaks;
    if (!disordered_since_) disordered_since_ = context_->state.tick;
  }
  if (under_way() && order().tactics.march.follows_leader()) note_leader();
  if (playing_ && last_leg()) run_play(marching_ && marching_->in_shape() ? before : pose());
}

void Command::note_leader() {
  const std::optional<int> before = std::exchange(leader_, marching_ ? marching_->leader() : std::nullopt);
  if (before && leader_ && !context_->state.units.alive[*before]) ++context_->state.march.leader_changes;
}

std::optional<int> Command::leader() const {
  MovingSlots slots(*context_, order());
  if (!roster_.empty()) slots.enrol(roster_);
  return slots.members().empty() ? std::nullopt : std::optional(slots.leader().unit);
}

std::optional<double> Command::play_time() const {
  if (!play_began_) return std::nullopt;
  return (context_->state.tick - *play_began_) * context_->scenario.dt;
}

void Command::run_play(Pose before) {
  const Squad& squad = roster_.front();
  const auto there = [&](double gap) { return gap <= context_->scenario.arrival_radius; };
  if (!play_began_ && (under_way() ? marching_ && marching_->in_shape() : std::ranges::all_of(gaps(), there))) {
    play_began_ = context_->state.tick;
    for (const SlotScript& script : order().play.slots) {
      if (script.slot < std::ssize(squad.layout.slots)) continue;
      context_->warn(fmt::format("orders.{}.play: the formation has no slot {}; its {} are numbered from 0", order_,
                                 script.slot, squad.layout.slots.size()));
    }
  }
  if (!play_began_ && !under_way()) return;
  const PlayPositions now = play_positions(*context_, order().play, squad, before, pose(), play_time());
  for (std::size_t i = 0; i < now.members.size(); ++i) {
    context_->set_lead(squad.units[now.members[i]], {now.places[i], now.velocities[i]});
  }
}

bool Command::play_is_over() const {
  return playing_ && !roster_.empty() && !dealing() && !under_way() && play_time() >= order().play.seconds();
}

void Command::end_play(std::vector<Disc>& taken) {
  playing_ = false;
  const PlayPositions last = play_positions(*context_, order().play, roster_.front(), pose(), pose(), play_time());
  dealer().relocate(roster_.front(), last.members, last.places, taken);
}

std::vector<Cell> Command::footprint() const {
  const Units& units = context_->state.units;
  std::vector<Cell> cells;
  for (const Squad& squad : roster_) {
    const double reach = squad.layout.spacing / 2 + squad.berth.radius;
    for (const int unit : squad.units) {
      const Vec2 place = units.has_lead[unit] ? units.lead[unit].position : units.slot[unit];
      if (!units.has_slot[unit] || distance(units.position[unit], place) > squad.layout.spacing) continue;
      const std::vector<Cell> under =
          context_->state.map.cells_under({place.x - reach, place.y - reach, 2 * reach, 2 * reach});
      cells.insert(cells.end(), under.begin(), under.end());
    }
  }
  return cells;
}

void Command::measure() {
  if (marching_ && !fighting_) marching_->measure();
  if (!disordered_since_ || fighting_ || dealing()) return;
  bool formed = marching_ && marching_->in_shape();
  if (!under_way()) {
    const std::vector<double> left = gaps();

    if (left.empty()) return disordered_since_.reset();
    formed = counts_as_formed(*context_, roster_, std::ranges::max(left));
  }
  if (!formed) return;
  context_->state.march.reform_seconds.push_back((context_->state.tick - *disordered_since_) * context_->scenario.dt);
  disordered_since_.reset();
}

bool Command::busy() const {
  return laid_out_for_ != roster_revision() || !last_leg() || dealing() || under_way() || fighting_ ||
         (playing_ && !roster_.empty());
}

bool Command::carried_out() const {
  return !busy() && std::ranges::all_of(gaps(), [&](double gap) { return gap <= context_->scenario.arrival_radius; });
}

}  // namespace muster
