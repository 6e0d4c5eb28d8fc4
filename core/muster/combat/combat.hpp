#pragma once

#include <vector>

#include "muster/base/clock.hpp"
#include "muster/spatial/disc_set.hpp"
#include "muster/squads/groups.hpp"

namespace muster {

struct Fights {
  /// Where a unit left its slot or its route to give chase.
  struct Post {
    Vec2 place;
    int order = -1;     ///< Another one frees it of the post.
    int chased_at = 0;  ///< The latest tick.
  };

  struct Fighter {
    int target = -1;
    int wounded_since = -1;  ///< The tick; -1 while it is fit.
    std::optional<Vec2> refuge = {};
    int gave_up_tick = -1;  ///< When it last gave up closing in, and where.
    Vec2 gave_up_at = {};
    std::optional<Post> post = {};
  };

  /// The ticks that mark a party's fight.
  struct Engagement {
    int began = 0;
    int last_blow = -1;  ///< Dealt or taken.
    int quiet_from = 0;  ///< When it is over, unless it goes on.
  };

  explicit Fights(int groups) : engagements(groups), fighting(groups) {}

  std::vector<Fighter> fighters;
  std::vector<Engagement> engagements;  ///< Of each party.
  std::vector<std::uint8_t> fighting;
  bool anyone_returning = false;  ///< To a post, for want of a slot.
};

/// Fights between the units of different teams. Fighters and the wounded are led away from their slots for as long
/// as their party's fight lasts.
class Combat {
 public:
  Combat(Fights& fights, Army& army, Groups& groups, Missions& missions, Terrain& terrain, const Clock& clock,
         const Executor& executor, Counters& counters)
      : fights_(fights),
        army_(army),
        groups_(groups),
        missions_(missions),
        terrain_(terrain),
        clock_(clock),
        executor_(executor),
        counters_(counters) {}

  /// Picks targets, deals damage, removes the dead and steers everyone involved, for one tick.
  void fight();
  /// For a selection whose number will be used again.
  void forget(int party);
  /// For each party: whether it is in a fight.
  std::span<const std::uint8_t> fighting() const { return fights_.fighting; }
  bool busy() const;
  /// Whether everyone has looked for enemies at the last step, or there can be none.
  bool has_just_looked() const;

 private:
  using Fighter = Fights::Fighter;
  using Engagement = Fights::Engagement;
  /// The living units of one team, for finding those near a point.
  struct Side {
    DiscSet discs;
    std::vector<int> units;
  };

  int team_of(int unit) const { return army_.units().team[unit]; }
  double gap_between(int unit, int other) const;
  bool stands_fast(int unit) const;
  bool sees(int unit, int other, double width) const;
  bool in_range(int unit, int target) const;
  bool may_attack(int unit, int target) const;
  bool out_of_patience(int unit) const;
  bool has_given_up(int unit) const;
  template <class Visit>
  void for_enemies_in_sight(const std::vector<Side>& sides, int unit, const Visit& visit) const;

  /// On the line to the target, where that is `share` of the unit's range away.
  Vec2 striking_spot(int unit, int target, double share, double least_step = 0) const;
  double leash_of(int unit) const;
  /// From `spot` to the line between the unit's post and its slot.
  double stray(int unit, Vec2 spot) const;

  void look_around();
  int pick_target(const std::vector<Side>& sides, int unit) const;
  std::optional<Vec2> pick_refuge(const std::vector<Side>& sides, int unit) const;
  void strike();
  void steer_fighters();
  void chase(int unit);
  void return_to_post(int unit);

  Fights& fights_;
  Army& army_;
  Groups& groups_;
  Missions& missions_;
  Terrain& terrain_;
  const Clock& clock_;
  const Executor& executor_;
  Counters& counters_;
  std::shared_ptr<const TerrainView> sight_;
};

}  // namespace muster
