#include "muster/combat/combat.hpp"

#include <algorithm>

#include "muster/base/angles.hpp"
#include "muster/base/stopwatch.hpp"

namespace muster {
namespace {

constexpr double kLookSeconds = 0.25;
/// A fight is over once nobody in the group has attacked or been attacked for this long.
constexpr double kLullSeconds = 1;
/// How long a unit that has begun to flee is still chased. Afterwards it is only struck when in range.
constexpr double kPursuitSeconds = 2;
/// A fight without a blow is given up after this long, plus the time to walk twice as far as the attacker sees.
constexpr double kPatienceSeconds = 5;
/// Attackers stop at this share of their range, so that a jostle does not take them out of it.
constexpr double kCloseIn = 0.6;
/// They set out only if they can get this near.
constexpr double kJustInRange = 0.95;
/// Cells from its post or route within which a unit is back.
constexpr double kBackWithin = 0.75;
/// Units that step from cell to cell may get no nearer than a diagonal neighbour.
constexpr double kLeastRangeOnNodes = 1.25;

}  // namespace

bool Combat::busy() const { return fights_.anyone_returning || contains(fights_.fighting, 1); }

void Combat::forget(int party) {
  fights_.engagements[party] = {};
  fights_.fighting[party] = 0;
}

bool Combat::has_just_looked() const {
  return groups_.team_count() < 2 || (clock_.tick - 1) % clock_.ticks_in(kLookSeconds) == 0;
}

double Combat::gap_between(int unit, int other) const {
  const Units& units = army_.units();
  return distance(units.position[unit], units.position[other]) - units.radius[unit] - units.radius[other];
}

bool Combat::stands_fast(int unit) const {
  const Units& units = army_.units();
  return units.speed[unit] == 0 || (units.stance[unit] == Stance::hold && army_.arrived(unit));
}

bool Combat::sees(int unit, int other, double width) const {
  const Units& units = army_.units();
  return units.aloft[unit] || units.aloft[other] ||
         sight_->in_sight(units.position[unit], units.position[other], width);
}

double Combat::leash_of(int unit) const {
  const CombatStats& stats = army_.type_of(unit).combat;
  return stats.leash.value_or(2 * stats.sight);
}

double Combat::stray(int unit, Vec2 spot) const {
  const Units& units = army_.units();
  const std::optional<Fights::Post>& post = fights_.fighters[unit].post;
  const Vec2 from = post ? post->place : units.position[unit];
  const Vec2 way = units.has_slot[unit] ? units.slot[unit] - from : Vec2{};
  return distance(spot, from + normalized(way) * std::clamp(dot(spot - from, normalized(way)), 0.0, length(way)));
}

bool Combat::in_range(int unit, int target) const {
  const double range = army_.type_of(unit).combat.range;
  return gap_between(unit, target) <= (missions_.steps_on_nodes(unit) ? std::max(range, kLeastRangeOnNodes) : range) &&
         sees(unit, target, 0);
}

bool Combat::may_attack(int unit, int target) const {
  if (!army_.units().alive[target] || army_.units().stance[unit] == Stance::move) return false;
  const bool held_back = stands_fast(unit) || stray(unit, striking_spot(unit, target, kJustInRange)) > leash_of(unit);
  if (held_back && !in_range(unit, target)) return false;
  if (army_.type_of(target).combat.level > army_.type_of(unit).combat.level) return false;
  const int since = fights_.fighters[target].wounded_since;
  return since < 0 || clock_.tick - since < clock_.ticks_in(kPursuitSeconds) || in_range(unit, target);
}

// Friends, the wounded or a narrow way can hold an attacker off for good.
bool Combat::out_of_patience(int unit) const {
  const Engagement& fight = fights_.engagements[army_.units().party[unit]];
  const UnitType& type = army_.type_of(unit);
  const double waited = clock_.seconds_since(std::max(fight.began, fight.last_blow));
  return type.speed > 0 && waited > kPatienceSeconds + 2 * type.combat.sight / type.speed;
}

bool Combat::has_given_up(int unit) const {
  const Units& units = army_.units();
  const Fighter& fighter = fights_.fighters[unit];
  return fighter.gave_up_tick > fights_.engagements[units.party[unit]].last_blow &&
         distance(units.position[unit], fighter.gave_up_at) <= 2 * army_.type_of(unit).combat.sight;
}

template <class Visit>
void Combat::for_enemies_in_sight(const std::vector<Side>& sides, int unit, const Visit& visit) const {
  const Units& units = army_.units();
  const CombatStats& stats = army_.type_of(unit).combat;
  for (int team = 0; team < groups_.team_count(); ++team) {
    if (team == team_of(unit)) continue;
    sides[team].discs.for_near(units.position[unit], std::max(stats.sight, stats.range) + units.radius[unit],
                               [&](int disc, double) { visit(sides[team].units[disc]); });
  }
}

int Combat::pick_target(const std::vector<Side>& sides, int unit) const {
  const Units& units = army_.units();
  const int current = fights_.fighters[unit].target;
  if (current >= 0 && may_attack(unit, current) && in_range(unit, current)) return current;
  const TerrainView& view = missions_.view_of(unit);
  const bool closes_in = !has_given_up(unit);
  int nearest = -1;
  for_enemies_in_sight(sides, unit, [&](int enemy) {
    if (nearest >= 0 && std::pair(gap_between(unit, enemy), enemy) >= std::pair(gap_between(unit, nearest), nearest)) {
      return;
    }
    // A way as wide as the attacker, or it could glare through a slit for ever.
    const double width = std::min(units.radius[unit], units.radius[enemy]);
    if (!may_attack(unit, enemy)) return;
    if (in_range(unit, enemy) ||
        (closes_in && sees(unit, enemy, width) &&
         view.in_sight(units.position[unit], striking_spot(unit, enemy, kJustInRange), units.radius[unit]))) {
      nearest = enemy;
    }
  });
  return nearest;
}

Vec2 Combat::striking_spot(int unit, int target, double share, double least_step) const {
  const Units& units = army_.units();
  const double to_go = std::max(least_step, gap_between(unit, target) - share * army_.type_of(unit).combat.range);
  return units.position[unit] + normalized(units.position[target] - units.position[unit]) * to_go;
}

std::optional<Vec2> Combat::pick_refuge(const std::vector<Side>& sides, int unit) const {
  const Units& units = army_.units();
  const Vec2 position = units.position[unit];
  Vec2 away;
  for_enemies_in_sight(sides, unit, [&](int enemy) {
    const Vec2 from_enemy = position - units.position[enemy];
    if (fights_.fighters[enemy].wounded_since < 0 && from_enemy != Vec2{})
      away += from_enemy / length_squared(from_enemy);
  });
  if (away == Vec2{}) return fights_.fighters[unit].refuge.value_or(position);

  const TerrainView& view = missions_.view_of(unit);
  const double stride = std::max(2.0, 2 * kLookSeconds * units.speed[unit]);
  for (const double veer : {0, 30, -30, 60, -60, 90, -90, 120, -120}) {
    const Vec2 spot = position + direction_of(degrees_of(away) + veer) * stride;
    if (view.in_sight(position, spot, view.radius())) return spot;
  }
  return position;
}

void Combat::look_around() {
  const Units& units = army_.units();
  double longest_sight = 1;
  for (const UnitType& type : army_.types()) longest_sight = std::max(longest_sight, type.combat.sight);
  std::vector<Side> sides(groups_.team_count(), {DiscSet(longest_sight), {}});
  for (int unit = 0; unit < std::ssize(units); ++unit) {
    if (!units.alive[unit] || team_of(unit) < 0) continue;
    sides[team_of(unit)].discs.add(units.position[unit], units.radius[unit]);
    sides[team_of(unit)].units.push_back(unit);
  }
  for (const Side& side : sides) {
    executor_.for_chunks(side.units.size(), 256, [&](std::size_t begin, std::size_t end) {
      for (std::size_t i = begin; i < end; ++i) {
        const int unit = side.units[i];
        Fighter& fighter = fights_.fighters[unit];
        if (fighter.wounded_since < 0) {
          fighter.target = army_.type_of(unit).combat.damage > 0 ? pick_target(sides, unit) : -1;
        } else if (fights_.fighting[units.party[unit]] && !stands_fast(unit)) {
          fighter.refuge = pick_refuge(sides, unit);
        }
      }
    });
  }
}

// All blows of a tick land before anyone falls, so that a low number is no advantage.
void Combat::strike() {
  const Units& units = army_.units();
  for (int unit = 0; unit < std::ssize(fights_.fighters); ++unit) {
    int& target = fights_.fighters[unit].target;
    if (target >= 0 && (!units.alive[unit] || !may_attack(unit, target))) target = -1;
    if (target < 0) continue;
    const bool hits = in_range(unit, target);
    if (hits) army_.wound(target, army_.type_of(unit).combat.damage * clock_.dt);
    for (const int involved : {unit, target}) {
      Engagement& fight = fights_.engagements[units.party[involved]];
      if (!fights_.fighting[units.party[involved]]) fight.began = clock_.tick;
      if (hits) fight.last_blow = clock_.tick;
      fight.quiet_from = clock_.tick + clock_.ticks_in(kLullSeconds);
    }
    if (out_of_patience(unit))
      fights_.fighters[unit] = {
          .gave_up_tick = clock_.tick, .gave_up_at = units.position[unit], .post = fights_.fighters[unit].post};
  }
  std::vector<int> fallen;
  for (int unit = 0; unit < std::ssize(fights_.fighters); ++unit) {
    if (!units.alive[unit]) continue;
    const CombatStats& stats = army_.type_of(unit).combat;
    if (army_.health(unit) <= 0) {
      fallen.push_back(unit);
    } else if (army_.health(unit) < stats.flee_below * stats.health && fights_.fighters[unit].wounded_since < 0 &&
               !stands_fast(unit)) {
      fights_.fighters[unit] = {.wounded_since = clock_.tick};
      ++counters_.fled;
    }
  }
  counters_.casualties += std::ssize(fallen);
  remove_units(fallen, army_, missions_, groups_);
}

void Combat::chase(int unit) {
  const Units& units = army_.units();
  Fighter& fighter = fights_.fighters[unit];
  fighter.post = {fighter.post ? fighter.post->place : units.position[unit], missions_.of(unit).order, clock_.tick};
  const bool near_enough = in_range(unit, fighter.target);
  // A unit does not stir for a spot within the arrival radius, which may be more than its range leaves to spare.
  Vec2 spot = striking_spot(unit, fighter.target, kCloseIn, near_enough ? 0 : army_.arrival_radius());
  if (missions_.steps_on_nodes(unit)) spot = units.position[near_enough ? unit : fighter.target];
  if (near_enough && stray(unit, spot) > leash_of(unit)) spot = units.position[unit];
  army_.steer(unit, {spot, {}}, kByCombat);
}

// The post counts until the unit is back, or a bait could draw it away a leash at a time.
void Combat::return_to_post(int unit) {
  constexpr double kLongestWayBack = 100;
  const Units& units = army_.units();
  std::optional<Fights::Post>& post = fights_.fighters[unit].post;
  if (!post) return;
  const double walked = (clock_.seconds_since(post->chased_at) - kPatienceSeconds) * units.speed[unit];
  if (stray(unit, units.position[unit]) <= kBackWithin || walked > std::min(2 * leash_of(unit), kLongestWayBack)) {
    post.reset();
  } else if (!units.has_slot[unit]) {
    army_.steer(unit, {post->place, {}}, kByCombat);
    fights_.anyone_returning = true;
  }
}

void Combat::steer_fighters() {
  const Units& units = army_.units();
  fights_.anyone_returning = false;
  for (int unit = 0; unit < std::ssize(fights_.fighters); ++unit) {
    Fighter& fighter = fights_.fighters[unit];
    if (!units.alive[unit]) continue;
    if (!fights_.fighting[units.party[unit]] || units.stance[unit] == Stance::move) fighter.refuge.reset();
    if (fighter.refuge) army_.steer(unit, {*fighter.refuge, {}}, kByCombat);
    if (fighter.post && fighter.post->order != missions_.of(unit).order) fighter.post.reset();
    if (fighter.target < 0) {
      return_to_post(unit);
    } else if (!stands_fast(unit)) {
      chase(unit);
    }
  }
}

void Combat::fight() {
  fights_.engagements.resize(groups_.size());
  fights_.fighting.resize(groups_.size());
  if (groups_.team_count() < 2) return;
  sight_ = terrain_.sight_view();
  const ScopedTimer timer(counters_.combat_ms);
  fights_.fighters.resize(army_.size());
  if (clock_.every(kLookSeconds)) {
    look_around();
  } else if (!busy()) {
    return;
  }
  strike();
  for (std::size_t group = 0; group < fights_.engagements.size(); ++group) {
    fights_.fighting[group] = clock_.tick < fights_.engagements[group].quiet_from ? 1 : 0;
  }
  steer_fighters();
}

}  // namespace muster
