#include "muster/io/scenario/drawn_orders.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <numeric>

namespace muster {
namespace {

Json point_json(Vec2 point) { return {point.x, point.y}; }

/// Gives orders as a player does, knowing only where each unit was last sent.
class Player {
 public:
  Player(const DrawnGroup& group, const TripDrawer& ground, double dt, Random random, Json& orders)
      : group_(group),
        ground_(ground),
        dt_(dt),
        random_(random),
        orders_(orders),
        sent_to_(group.count, group.trip.start) {
    places_.push_back(group.trip.start);
    places_.insert(places_.end(), group.trip.goals.begin(), group.trip.goals.end());
    // Runs of numbers, so that some hold one type and some several.
    for (int key = 0; key < kControlGroups; ++key) {
      const int size = std::max(1, static_cast<int>(group.count * random_.uniform(0.2, 0.5)));
      std::vector<int>& members = control_groups_.emplace_back(size);
      std::iota(members.begin(), members.end(), random_.below(group.count - size + 1));
    }
  }

  void play(double seconds) {
    for (double time = 0; time < seconds; time += random_.uniform(2, 8)) {
      // All begin with an order, since a unit that never had one would count as not arrived.
      const std::vector<int> units = select(time == 0 ? kWholeArmy : random_.below(10));
      const Vec2 goal = pick_goal(units);
      click(time, units, goal, false);
      const int habit = random_.below(10);
      if (habit < 3) {  // Clicks again, on the spot or beside it.
        for (int again = 1 + random_.below(3); again > 0; --again)
          click(time += random_.uniform(0.15, 0.4), units, ground_.place_near(goal, 3, random_), false);
      } else if (habit < 5) {
        for (int more = 1 + random_.below(2); more > 0; --more)
          click(time += random_.uniform(0.3, 0.8), units, pick_goal(units), true);
      } else if (habit < 7) {  // A change of mind.
        click(time += random_.uniform(0.5, 2), units, pick_goal(units), false);
      }
    }
  }

 private:
  static constexpr int kControlGroups = 4;
  /// Of ten ways to select, those below this take a control group and those above it a box.
  static constexpr int kWholeArmy = 4;
  /// Nodes round the last goal: a short move is of 5 to 10 cells on open ground.
  static constexpr int kShortMove = 300;
  static constexpr int kAtAPlace = 60;

  /// A control group, the whole army, or a box round some of those that were sent to one spot.
  std::vector<int> select(int way) {
    if (way < kWholeArmy) return control_groups_[random_.below(kControlGroups)];
    const int seen = random_.below(group_.count);
    const double share = random_.uniform(0.3, 1);
    std::vector<int> units;
    for (int unit = 0; unit < group_.count; ++unit) {
      if (way == kWholeArmy || unit == seen || (sent_to_[unit] == sent_to_[seen] && random_.uniform() < share))
        units.push_back(unit);
    }
    return units;
  }

  Vec2 pick_goal(const std::vector<int>& units) {
    if (random_.below(2) == 0) return ground_.place_near(sent_to_[units.front()], kShortMove, random_);
    return ground_.place_near(places_[random_.below(static_cast<int>(places_.size()))], kAtAPlace, random_);
  }

  void click(double time, const std::vector<int>& units, Vec2 goal, bool queued) {
    Json& order = orders_.emplace_back();
    order["tick"] = std::llround(time / dt_);
    for (const int unit : units) {
      order["units"].push_back(group_.first_unit + unit);
      sent_to_[unit] = goal;
    }
    order["goal"] = point_json(goal);
    if (queued) order["queued"] = true;
  }

  const DrawnGroup& group_;
  const TripDrawer& ground_;
  double dt_;
  Random random_;
  Json& orders_;
  std::vector<Vec2> sent_to_;
  std::vector<Vec2> places_;
  std::vector<std::vector<int>> control_groups_;
};

}  // namespace

void add_trip_orders(const DrawnGroup& group, Json& orders) {
  for (const Vec2& goal : group.trip.goals) {
    Json& order = orders.emplace_back();
    order["group"] = group.name;
    order["goal"] = point_json(goal);
    order["queued"] = &goal != group.trip.goals.data();
  }
}

void add_play_orders(const DrawnGroup& group, const TripDrawer& ground, double seconds, double dt, Random random,
                     Json& orders) {
  Player(group, ground, dt, random, orders).play(seconds);
}

void add_shuttle_orders(const DrawnGroup& group, Json& orders) {
  constexpr int kWorkersAMine = 12;
  constexpr double kMiningSeconds = 2;
  const int mines = std::clamp(group.count / kWorkersAMine, 1, static_cast<int>(group.trip.goals.size()));
  for (int mine = 0; mine < mines; ++mine) {
    Json& order = orders.emplace_back();
    for (int unit = mine; unit < group.count; unit += mines) order["units"].push_back(group.first_unit + unit);
    order["waypoints"].push_back(point_json(group.trip.start));
    order["goal"] = point_json(group.trip.goals[mine]);
    order["repeat"] = true;
    order["dwell"] = kMiningSeconds;
  }
}

Json mixed_army(const UnitType& type, int count, Json& unit_types) {
  struct Arm {
    const char* name;
    int one_in;
    double speed;  ///< This and the next are shares of the type's.
    double radius;
    bool flies;
  };
  constexpr Arm kArms[] = {{"scout", 5, 1.5, 0.8, false}, {"siege", 5, 0.7, 1, false}, {"flyer", 10, 1.3, 1, true}};
  const Json base = unit_types.contains(type.name) ? unit_types[type.name] : Json::object();
  Json army = Json::array();
  const auto add = [&](const std::string& name, int number) {
    army.emplace_back()["type"] = name;
    army.back()["count"] = number;
  };
  for (const Arm& arm : kArms) {
    add(arm.name, count / arm.one_in);
    if (unit_types.contains(arm.name)) continue;
    Json& made = unit_types[arm.name] = base;
    made["speed"] = type.speed * arm.speed;
    made["radius"] = type.radius * arm.radius;
    if (arm.flies) made["mobility"] = "air";
  }
  int rest = count;
  for (const Arm& arm : kArms) rest -= count / arm.one_in;
  add(type.name, rest);
  return army;
}

}  // namespace muster
