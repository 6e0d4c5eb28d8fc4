// Pulled taut, a unit's trail is a few straight stretches. A step loses its time less its progress along its stretch,
// and the whole trail loses what it is longer than the shortest route. Together these are exactly the unit's delay.
#include "muster/lab/explain/lost_time.hpp"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "muster/metrics/detour.hpp"
#include "muster/navigation/route.hpp"
#include "muster/spatial/disc_set.hpp"

namespace muster {
namespace {

using Leg = Recording::Leg;

constexpr double kNearRadii = 3;    // From edge to edge.
constexpr double kAtGoalRadii = 4;  // From any slot of its order.
constexpr double kSameWay = 0.3;    // A cosine.
constexpr double kHeldUpBelow = 0.7;
constexpr int kPlaceReach = 3;  // Cells.
constexpr std::size_t kMostPlaces = 5;
constexpr double kLeastPlaceShare = 0.02;
constexpr std::size_t kMostRoutedLegs = 5000;

class LossFinder {
 public:
  explicit LossFinder(const Recording& recording)
      : recording_(recording),
        headings_(recording.frames.size(), std::vector<Vec2>(recording.units.size())),
        tallies_(recording.units.size()) {}

  LostTime find() {
    std::vector<const Leg*> legs;
    for (const Leg& leg : recording_.legs) {
      slots_of_order_.try_emplace(leg.order, 2).first->second.add(leg.slot, 0);
      if (leg.first < leg.last && recording_.units[leg.unit].speed > 0) legs.push_back(&leg);
    }
    std::ranges::stable_sort(legs, {}, [](const Leg* leg) { return std::tuple(leg->goal.x, leg->goal.y); });
    for (const Leg* leg : legs) measure_way(*leg, legs.size() <= kMostRoutedLegs);
    std::ranges::stable_sort(legs, {}, &Leg::first);
    std::vector<const Leg*> under_way;
    auto next = legs.begin();
    for (int frame = 0; frame + 1 < std::ssize(recording_.frames); ++frame) {
      for (; next != legs.end() && (*next)->first == frame; ++next) {
        under_way.push_back(*next);
        tallies_[(*next)->unit].order = (*next)->order;
      }
      std::erase_if(under_way, [&](const Leg* leg) { return leg->last <= frame; });
      if (!under_way.empty()) measure_steps(frame, under_way);
    }
    for (int unit = 0; unit < std::ssize(tallies_); ++unit) {
      if (!tallies_[unit].travelled) continue;
      found_.units.push_back({unit, tallies_[unit].loss, tallies_[unit].worst_at});
      found_.loss += tallies_[unit].loss;
    }
    std::ranges::stable_sort(found_.units, {}, [](const LostTime::LateUnit& late) { return -late.loss.total(); });
    return std::move(found_);
  }

 private:
  struct Tally {
    Loss loss;
    bool travelled = false;
    int order = -1;
    Vec2 spot = {NAN, NAN};  ///< Where its present spell of losses began.
    double lost_at_spot = 0;
    Vec2 worst_at;
    double worst = -1;
  };

  /// Who is close to a unit.
  struct Company {
    bool opposed = false;
    bool opposed_by_mate = false;
    bool follows = false;
  };

  Vec2 at(int frame, int unit) const { return recording_.frames[frame][unit]; }

  /// Sets the headings of these frames, and returns the length of the taut trail.
  double pull_trail_taut(const Leg& leg, int first, int last) {
    double length = 0;
    for (int from = first; from < last;) {
      int to = from + 1;
      for (int ahead = to + 1; ahead <= last; ++ahead) {
        if (ahead < last && distance(at(ahead, leg.unit), at(to, leg.unit)) < 0.5) continue;
        if (!can_go_straight(*leg.view, at(from, leg.unit), at(ahead, leg.unit))) break;
        to = ahead;
      }
      const Vec2 stretch = at(to, leg.unit) - at(from, leg.unit);
      length += muster::length(stretch);
      for (; from < to; ++from) headings_[from][leg.unit] = normalized(stretch);
    }
    return length;
  }

  void measure_way(const Leg& leg, bool routed) {
    Tally& tally = tallies_[leg.unit];
    tally.travelled = true;
    int first = leg.first;
    for (std::size_t stop = 0; stop <= leg.waypoints.size(); ++stop) {
      const bool is_goal = stop == leg.waypoints.size();
      const Vec2 goal = is_goal ? leg.goal : leg.waypoints[stop];
      int last = leg.last;
      for (int frame = first; !is_goal && frame < leg.last; ++frame) {
        if (distance(at(frame, leg.unit), goal) < distance(at(last, leg.unit), goal)) last = frame;
      }
      const double taut = pull_trail_taut(leg, first, last);
      if (!routes_ || routed_on_ != leg.view.get() || routed_to_ != goal) routes_.emplace(*leg.view, goal);
      routed_on_ = leg.view.get();
      routed_to_ = goal;
      const double shortest =
          routed && routes_ ? routes_->length(at(first, leg.unit), at(last, leg.unit)).value_or(taut) : taut;
      tally.loss[Cause::detour] += std::max(0.0, taut - shortest) / recording_.units[leg.unit].speed;
      first = last;
    }
  }

  void measure_steps(int frame, const std::vector<const Leg*>& legs) {
    DiscSet crowd(2);
    std::vector<int> members;
    for (int unit = 0; unit < std::ssize(recording_.units); ++unit) {
      if (std::isnan(at(frame, unit).x) || !recording_.units[unit].solid) continue;
      crowd.add(at(frame, unit), recording_.units[unit].radius);
      members.push_back(unit);
    }
    for (const Leg* leg : legs) {
      const Recording::Unit& unit = recording_.units[leg->unit];
      const Vec2 position = at(frame, leg->unit);
      const Vec2 heading = headings_[frame][leg->unit];
      Company company;
      crowd.for_near(position, (1 + kNearRadii) * unit.radius, [&](int member, double) {
        const int other = members[member];
        if (other == leg->unit || !unit.solid) return;
        const bool ahead = dot(at(frame, other) - position, heading) >= 0;
        const Vec2 theirs = headings_[frame][other];
        const bool opposed = dot(theirs, heading) < kSameWay && (ahead || theirs != Vec2{});
        (tallies_[other].order == leg->order ? company.opposed_by_mate : company.opposed) |= opposed;
        company.follows |= ahead;
      });
      book(*leg, position, loss_of_step(*leg, frame, company));
    }
  }

  Loss loss_of_step(const Leg& leg, int frame, Company company) const {
    const bool opposed = company.opposed || company.opposed_by_mate;
    const bool follows = company.follows;
    const Recording::Unit& unit = recording_.units[leg.unit];
    const Vec2 position = at(frame, leg.unit);
    const Vec2 step = at(frame + 1, leg.unit) - position;
    const double seconds = recording_.seconds[frame + 1] - recording_.seconds[frame];
    const double slow = seconds - length(step) / unit.speed;
    const double astray = (length(step) - dot(step, headings_[frame][leg.unit])) / unit.speed;
    Loss loss;
    const bool at_goal = !slots_of_order_.at(leg.order).clear_of(position, kAtGoalRadii * unit.radius);
    if (step == Vec2{} && (position == at(leg.first, leg.unit) || !(at_goal || opposed || follows))) {
      loss[Cause::waiting] = seconds;
    } else if (at_goal && !company.opposed) {
      loss[Cause::sorting_out] = slow + astray;
    } else if (opposed) {
      loss[Cause::giving_way] = slow + astray;
    } else {
      loss[follows ? Cause::queueing : Cause::pace] = slow;
      loss[follows && slow + astray > (1 - kHeldUpBelow) * seconds ? Cause::queueing : Cause::detour] += astray;
    }
    return loss;
  }

  void book(const Leg& leg, Vec2 position, const Loss& loss) {
    Tally& tally = tallies_[leg.unit];
    tally.loss += loss;
    found_.cells[{cell_of(position).y, cell_of(position).x}] += loss;
    if (!(distance(position, tally.spot) <= kPlaceReach)) {
      tally.spot = position;
      tally.lost_at_spot = 0;
    }
    if ((tally.lost_at_spot += loss.total()) <= tally.worst) return;
    tally.worst = tally.lost_at_spot;
    tally.worst_at = (tally.spot + position) / 2;
  }

  const Recording& recording_;
  std::vector<std::vector<Vec2>> headings_;  ///< By frame and unit; zero for one that is bound nowhere.
  std::vector<Tally> tallies_;
  std::map<int, DiscSet> slots_of_order_;
  const TerrainView* routed_on_ = nullptr;  ///< With `routed_to_`, what `routes_` is for.
  Vec2 routed_to_;
  std::optional<ShortestRoutes> routes_;
  LostTime found_;
};

/// Takes the square with the most lost time, then the next among the cells that are left.
std::vector<LostTime::Place> worst_places(std::map<std::pair<int, int>, Loss> cells, double total) {
  const auto for_square = [&](std::pair<int, int> centre, int reach, const auto& visit) {
    for (int row = centre.first - reach; row <= centre.first + reach; ++row) {
      const auto end = cells.upper_bound({row, centre.second + reach});
      for (auto cell = cells.lower_bound({row, centre.second - reach}); cell != end; ++cell) visit(*cell);
    }
  };
  std::vector<LostTime::Place> places;
  while (places.size() < kMostPlaces) {
    std::pair<int, int> centre;
    double most = 0;
    for (const auto& [cell, loss] : cells) {
      double sum = 0;
      if (loss.total() > 0) for_square(cell, kPlaceReach, [&](const auto& near) { sum += near.second.total(); });
      if (sum > most) std::tie(most, centre) = std::pair(sum, cell);
    }
    if (most <= std::max(1e-6, kLeastPlaceShare * total)) break;
    LostTime::Place& place = places.emplace_back();
    for_square(centre, kPlaceReach, [&](auto& near) {
      place.at += centre_of({near.first.second, near.first.first}) * (near.second.total() / most);
      place.loss += std::exchange(near.second, {});
    });
  }
  return places;
}

}  // namespace

Loss& Loss::operator+=(const Loss& other) {
  for (std::size_t cause = 0; cause < parts.size(); ++cause) parts[cause] += other.parts[cause];
  return *this;
}

double Loss::total() const { return std::accumulate(parts.begin(), parts.end(), 0.0); }
const Choice& Loss::main_cause() const { return kCauses[std::ranges::max_element(parts) - parts.begin()]; }

LostTime find_lost_time(const Recording& recording) {
  LostTime found = LossFinder(recording).find();
  found.places = worst_places(found.cells, found.loss.total());
  return found;
}

}  // namespace muster
