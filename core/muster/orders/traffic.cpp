#include "muster/orders/traffic.hpp"

#include <algorithm>
#include <map>

#include "muster/base/stopwatch.hpp"
#include "muster/navigation/path_finder.hpp"

namespace muster {
namespace {

using Passage = TrafficBook::Passage;

/// The ground that a unit takes up in a stream through a door, in radii squared; measured under "orca".
constexpr double kStreamArea = 7.6;
constexpr double kStreamAreaOnNodes = 2;  // In footprints.
constexpr int kLanesRoundCorner = 2;
// The wait for each second that another order fills a gate.
constexpr double kOpposedFactor = 2;
constexpr double kSameWayFactor = 0.5;
/// In cells of walking. Less is not worth a search, nor a split.
constexpr double kLeastWait = 6;
constexpr double kCostOfSplitting = 3;
constexpr double kWidestGate = 12;
constexpr std::size_t kMostWays = 4;

/// Gates whose middles are this near are one.
constexpr double kSameGate = 2.5;

std::pair<int, int> square_of(Vec2 point) {
  const Cell square = cell_of(point / (2 * kSameGate));
  return {square.x, square.y};
}

struct Crossing {
  Gate gate;
  Vec2 heading;
  double along = 0;   ///< Cells from the start.
  double others = 0;  ///< Cells' worth of waiting for other orders.
};

struct Way {
  std::vector<Penalty> avoided;
  double cost = 0;
  std::vector<Crossing> crossings = {};
  std::vector<int> units = {};
};

class Spreader {
 public:
  Spreader(TrafficBook& book, Missions& missions, std::vector<int> crew, const Clock& clock)
      : book_(book),
        missions_(missions),
        units_(missions.army().units()),
        crew_(std::move(crew)),
        mission_(missions.of(crew_.front())),
        view_(*mission_.view),
        now_(clock.tick * clock.dt),
        speed_(units_.speed[crew_.front()]),
        area_(mission_.model->on_nodes ? kStreamAreaOnNodes * square(view_.footprint())
                                       : kStreamArea * square(view_.radius())),
        centre_(missions.army().centre_of_mass(crew_)) {
    for (const int unit : crew_)
      depth_ += 2 * distance(units_.position[unit], centre_) / static_cast<double>(crew_.size());
  }

  std::int64_t spread() {
    const int middle = std::ranges::min(crew_, {}, [&](int unit) { return distance(units_.position[unit], centre_); });
    const std::optional<Cell> from = view_.entry_node(units_.position[middle]);
    const std::optional<Cell> to = view_.node_to_walk_from(mission_.goal);
    if (!from || !to || speed_ == 0 || view_.region(*from) != view_.region(*to) || !add_way(*from, *to, {})) return 0;
    for (std::vector<Penalty> avoided; ways_.size() < kMostWays;) {
      share_out();
      const std::size_t before = avoided.size();
      for (const Crossing& crossing : ways_.back().crossings) {
        const double wait = wait_at(crossing, ways_.back().units.size());
        if (wait >= kLeastWait) add_penalties(crossing.gate, wait, avoided);
      }
      if (avoided.size() == before || !add_way(*from, *to, avoided)) break;
    }
    share_out();
    for (const Way& way : ways_) {
      for (const Crossing& crossing : way.crossings) {
        if (!way.units.empty())
          book_.passages.emplace(
              square_of(crossing.gate.middle()),
              Passage{crossing.gate, crossing.heading, mission_.order, now_ + crossing.along / speed_,
                      std::max(depth_, own_wait(crossing.gate, way.units.size())) / speed_});
      }
    }
    for (const Way& way : std::span(ways_).subspan(1)) missions_.divert(way.units, way.avoided);
    return finder_.cells_expanded();
  }

 private:
  double own_wait(const Gate& gate, std::size_t count) const {
    return static_cast<double>(count) * area_ / gate.width();
  }
  /// For the last of so many, who would anyway come a little after the first.
  double wait_at(const Crossing& crossing, std::size_t count) const {
    return std::max(0.0, own_wait(crossing.gate, count) - depth_) + crossing.others;
  }

  double time_of(const Way& way, std::size_t count) const {
    double longest = 0;
    for (const Crossing& crossing : way.crossings) longest = std::max(longest, wait_at(crossing, count));
    return way.cost + longest;
  }

  /// Two cells thick, so that no diagonal step slips through.
  void add_penalties(const Gate& gate, double wait, std::vector<Penalty>& penalties) const {
    const auto weight = static_cast<std::uint8_t>(std::min(1 + wait, kWallWeight - 2.0));
    for (int index = 0; index < gate.count; ++index) {
      penalties.push_back({gate.cell(index), weight});
      if (is_diagonal(gate.step)) penalties.push_back({gate.cell(index) + Cell{-kSteps[gate.step].x, 0}, weight});
    }
  }

  /// Units on nodes keep to the shortest routes, and so pass the end of a wall, or of a penalty, in only a few lanes.
  std::optional<Gate> lanes_round_corner(Cell node, const std::vector<Penalty>& avoided) const {
    const auto is_shut = [&](Cell cell) {
      return view_.solid(cell) || std::ranges::count(avoided, cell, &Penalty::cell) > 0;
    };
    for (int step = kStraightStepCount; step < kStepCount; ++step) {
      const Cell back = {-kSteps[step].x, -kSteps[step].y};
      if (is_shut(node + back) && (!view_.solid(node + Cell{back.x, 0}) && !view_.solid(node + Cell{0, back.y})))
        return Gate{node, step, kLanesRoundCorner};
    }
    return {};
  }

  /// False if it is no other than one of those known.
  bool add_way(Cell from, Cell to, const std::vector<Penalty>& avoided) {
    std::vector<Cell> path = {from};
    if (avoided.empty() && mission_.field) {
      for (Cell next; (next = mission_.field->next(path.back())) != path.back();) path.push_back(next);
      to = path.back();
      end_ = to;
    } else if (!finder_.find(avoided.empty() ? view_ : with_penalties(view_, avoided), from, end_.value_or(to), path)) {
      return false;
    }
    Way way = {avoided};
    for (std::size_t node = 1; node < path.size(); ++node) {
      const Vec2 step = centre_of(path[node]) - centre_of(path[node - 1]);
      way.cost += length(step) * view_.weight(path[node]);
      std::optional<Gate> gate = gate_through(view_, path[node], kWidestGate);
      if (!gate && mission_.model->on_nodes) gate = lanes_round_corner(path[node], avoided);
      // One that the group starts in, or forms up in, is not on its way.
      if (!gate || std::abs(dot(step_direction(gate->step), normalized(step))) > 0.9 ||
          distance(gate->middle(), centre_) < 0.5 * depth_ ||
          distance(gate->middle(), mission_.goal) < 0.7 * mission_.formation_radius)
        continue;
      // A passage counts once, where it is narrowest.
      const Crossing crossing = {*gate, normalized(step), way.cost, wait_for_others(*gate, step, way.cost)};
      if (way.crossings.empty() || way.cost > way.crossings.back().along + 3)
        way.crossings.push_back(crossing);
      else if (wait_at(crossing, crew_.size()) > wait_at(way.crossings.back(), crew_.size()))
        way.crossings.back() = crossing;
    }
    // Through a gate that it was to avoid, it would only join the same queue.
    const auto is_avoided = [&](Cell node) { return std::ranges::count(avoided, node, &Penalty::cell) > 0; };
    if (std::ranges::any_of(path, is_avoided)) return false;
    ways_.push_back(std::move(way));
    return true;
  }

  double wait_for_others(const Gate& gate, Vec2 heading, double along) const {
    const double arrives = now_ + along / speed_;
    const double lasts = std::max(depth_, own_wait(gate, crew_.size())) / speed_;
    double seconds = 0;
    const double fill = std::min(1.0, 8 * view_.radius() / gate.width());
    const auto [left, top] = square_of(gate.middle() - Vec2{kSameGate, kSameGate});
    for (const int column : {left, left + 1}) {
      const auto end = book_.passages.upper_bound({column, top + 1});
      for (auto entry = book_.passages.lower_bound({column, top}); entry != end; ++entry) {
        const Passage& other = entry->second;
        if (other.order == mission_.order || distance(other.gate.middle(), gate.middle()) > kSameGate ||
            other.arrives > arrives + lasts)
          continue;
        const double overlap = std::min(other.seconds, other.arrives + other.seconds - arrives);
        seconds =
            std::max(seconds, overlap * fill * (dot(other.heading, heading) < 0 ? kOpposedFactor : kSameWayFactor));
      }
    }
    return seconds * speed_;
  }

  /// Each unit in turn takes the quickest way; then those nearest a way's first narrow place are the ones to take it.
  void share_out() {
    std::vector<std::size_t> counts(ways_.size());
    for (std::size_t unit = 0; unit < crew_.size(); ++unit) {
      std::size_t best = 0;
      for (std::size_t way = 1; way < ways_.size(); ++way) {
        if (time_of(ways_[way], counts[way] + 1) + kCostOfSplitting <
            time_of(ways_[best], counts[best] + 1) + (best > 0 ? kCostOfSplitting : 0))
          best = way;
      }
      ++counts[best];
    }
    std::vector<int> left = crew_;
    for (std::size_t way = 0; way < ways_.size(); ++way) {
      const Vec2 gate =
          way + 1 < ways_.size() ? centre_of(ways_[way + 1].avoided[ways_[way].avoided.size()].cell) : centre_;
      std::ranges::stable_sort(left, {}, [&](int unit) { return -distance(units_.position[unit], gate); });
      ways_[way].units.assign(left.end() - static_cast<std::ptrdiff_t>(counts[way]), left.end());
      left.resize(left.size() - counts[way]);
    }
  }

  TrafficBook& book_;
  Missions& missions_;
  const Units& units_;
  std::vector<int> crew_;
  Mission mission_;
  const TerrainView& view_;
  double now_;
  double speed_;
  double area_;
  Vec2 centre_;
  double depth_ = 0;  ///< About how long the group is as it walks.
  std::optional<Cell> end_;
  PathFinder finder_;
  std::vector<Way> ways_;
};

}  // namespace

void spread_traffic(TrafficBook& book, std::span<const Command> commands, Missions& missions, const Clock& clock,
                    Counters& counters) {
  constexpr std::size_t kFewestUnits = 4;
  if (book.missions_seen == missions.opened()) return;
  const ScopedTimer timer(counters.navigation_ms);
  const Units& units = missions.army().units();
  std::map<std::int64_t, std::vector<int>> crews;
  for (int unit = 0; unit < missions.army().size(); ++unit) {
    const Mission& mission = missions.of(unit);
    if (mission.serial >= book.missions_seen && units.alive[unit] && missions.can_reach_slot(unit) &&
        !units.ghost[unit] && !units.aloft[unit] && mission.order >= 0 && mission.movement.minds_traffic &&
        !mission.model->passes_through_units)
      crews[mission.serial].push_back(unit);
  }
  std::erase_if(book.passages,
                [&](const auto& entry) { return entry.second.arrives + entry.second.seconds < clock.tick * clock.dt; });
  for (auto& [serial, crew] : crews) {
    if (crew.size() < kFewestUnits) continue;
    const int order = missions.of(crew.front()).order;
    const auto command = std::ranges::find(commands, order, [](const Command& one) { return one.order->number; });
    if (command == commands.end() || command->marches() || command->repeats()) continue;
    counters.motion.cells_expanded += Spreader(book, missions, std::move(crew), clock).spread();
  }
  book.missions_seen = missions.opened();
}

}  // namespace muster
