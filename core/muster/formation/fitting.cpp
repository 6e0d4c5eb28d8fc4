#include "muster/formation/fitting.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <set>

#include "muster/formation/fitting_ground.hpp"
#include "muster/spatial/disc_set.hpp"

namespace muster {
namespace {

// A spot is cut off if the walk from the goal takes over 1.5 times the steps it would on open ground, plus this many.
constexpr int kDetourAllowance = 12;
// A slot that has to move takes no spot that is more steps than this out of the way.
constexpr int kStepsAside = 6;
// Share of the spacing kept from other groups: just enough that two grids cannot interleave.
constexpr double kOutsiderGap = 0.75;
constexpr std::size_t kLargestSquad = 12;

/// Candidate spots on a lattice. Spots only ever fill up, so one that fails is struck off for good.
class SpotLattice {
 public:
  SpotLattice(Vec2 origin, Vec2 far_corner, double pitch)
      : origin_(origin),
        pitch_(pitch),
        columns_(static_cast<int>((far_corner.x - origin.x) / pitch) + 1),
        rows_(static_cast<int>((far_corner.y - origin.y) / pitch) + 1),
        words_((columns_ + 63) / 64),
        live_(static_cast<std::size_t>(words_) * rows_, ~std::uint64_t{0}) {}

  template <class Accept>
  std::optional<Vec2> nearest(Vec2 wanted, const Accept& accept) {
    std::optional<Vec2> best;
    double best_squared = std::numeric_limits<double>::infinity();
    const int column = static_cast<int>(std::clamp((wanted.x - origin_.x) / pitch_, 0.0, columns_ - 1.0));
    const int row = static_cast<int>(std::clamp((wanted.y - origin_.y) / pitch_, 0.0, rows_ - 1.0));
    const auto scan = [&](int y, int first, int step) {
      for (int x = next_live(y, first, step); x >= 0 && x < columns_; x = next_live(y, x + step, step)) {
        const Vec2 spot = origin_ + Vec2{x * pitch_, y * pitch_};
        if (length_squared(spot - wanted) >= best_squared) return;
        if (accept(spot)) {
          best = spot;
          best_squared = length_squared(spot - wanted);
          return;
        }
        live_[y * words_ + x / 64] &= ~(std::uint64_t{1} << (x % 64));
      }
    };
    bool in_reach = true;
    for (int offset = 0; in_reach; ++offset) {
      in_reach = false;
      for (const int y : {row - offset, row + 1 + offset}) {
        if (y < 0 || y >= rows_ || square(origin_.y + y * pitch_ - wanted.y) >= best_squared) continue;
        in_reach = true;
        scan(y, column, -1);
        scan(y, column + 1, 1);
      }
    }
    return best;
  }

 private:
  int next_live(int y, int x, int step) const {
    while (x >= 0 && x < columns_) {
      const std::uint64_t word = live_[y * words_ + x / 64];
      const std::uint64_t ahead = step > 0 ? word >> (x % 64) : word << (63 - x % 64);
      if (ahead != 0) return step > 0 ? x + std::countr_zero(ahead) : x - std::countl_zero(ahead);
      x = step > 0 ? (x | 63) + 1 : (x & ~63) - 1;
    }
    return x;
  }

  Vec2 origin_;
  double pitch_;
  int columns_;
  int rows_;
  int words_;
  std::vector<std::uint64_t> live_;
};

class Fitter {
 public:
  Fitter(const TerrainView& view, const FitRequest& request, Cell goal_node)
      : view_(view),
        request_(request),
        goal_node_(goal_node),
        touching_(request.on_nodes ? std::max(1.0, 2 * view.radius()) : 2 * view.radius()),
        flood_(view, goal_node),
        passages_(view),
        outsiders_(2 * std::max(request.spacing, touching_)),
        placed_(2 * std::max(request.spacing, touching_)) {
    const bool lenient = request.fitting == Fitting::walls;
    spare_passages_ = !lenient;
    if (lenient) {
      for (const Vec2 member : request.members) {
        if (const auto node = view.entry_node(member)) members_regions_.insert(view.region(*node));
      }
    }
  }

  void fit(FittedSlots& result) {
    // In a maze the ground in easy reach may be too little, so ground for everyone always counts as near.
    const double area = static_cast<double>(request_.slots.size()) * square(std::min(request_.spacing, 4 * touching_));
    near_steps_ = flood_.extend_over(static_cast<std::size_t>(area));
    for (const Vec2 slot : request_.slots) reach_ = std::max(reach_, steps_on_open_ground(view_.node_of(slot)));
    admit_outsiders();
    std::vector<std::size_t> homeless = keep_sound_slots(result);
    result.moved = static_cast<int>(homeless.size());

    for (rehouse(homeless, request_.spacing, result); !homeless.empty() && near_steps_ < view_.padded_size();) {
      near_steps_ = flood_.exhausted() ? view_.padded_size() : near_steps_ + near_steps_ / 2 + kDetourAllowance;
      flood_.extend_to(near_steps_);
      admit_outsiders();
      rehouse(homeless, request_.spacing, result);
    }
    // The whole region is full: close ranks, and only then fill the passages.
    rehouse(homeless, touching_, result);
    spare_passages_ = false;
    rehouse(homeless, request_.spacing, result);
    rehouse(homeless, touching_, result);
    result.moved -= static_cast<int>(homeless.size());
  }

 private:
  /// Those near the ground that is searched so far. All of a large army would cost each of its groups too much.
  void admit_outsiders() {
    constexpr double kCellsBeyond = 32;
    const bool spaced = request_.slots.size() > 1 && request_.fitting != Fitting::walls;
    const double gap = spaced ? kOutsiderGap * request_.spacing : 0;
    const double before =
        std::exchange(admitted_to_, 2.0 * std::max(near_steps_, reach_) + kCellsBeyond + gap + view_.radius());
    for (const Disc& disc : request_.taken) {
      const Vec2 offset = disc.centre - centre_of(goal_node_);
      const double away = std::max(std::abs(offset.x), std::abs(offset.y)) - disc.radius;
      if (away <= before || away > admitted_to_ || disc.aloft != view_.aloft()) continue;
      outsiders_.add(disc.centre, std::max(disc.radius, gap - view_.radius()));
      if (const auto node = view_.entry_node(disc.centre); node && request_.slots.size() > 1) passages_.reserve(*node);
    }
  }

  int steps_on_open_ground(Cell node) const {
    return std::abs(node.x - goal_node_.x) + std::abs(node.y - goal_node_.y);
  }
  int steps_allowed(Cell node) const {
    return std::max(near_steps_, 3 * steps_on_open_ground(node) / 2 + kDetourAllowance);
  }

  // Ground round the end of a wall may be the nearest to a slot behind it, yet neither in the shape nor with the group.
  bool with_the_group(Vec2 point) const {
    const Cell node = view_.entry_node(point).value_or(goal_node_);
    return flood_.steps(node) <= std::max(near_steps_, std::min(steps_on_open_ground(node), reach_) + kStepsAside);
  }

  std::optional<Cell> standing_node(Vec2 point) const {
    const bool on_map = point.x > 0 && point.y > 0 && point.x < view_.width() && point.y < view_.height();
    if (!on_map || view_.wall_distance(point, view_.radius()) < view_.radius()) return std::nullopt;
    return view_.entry_node(point);
  }

  /// The node of a point where a unit has room, `gap` from the slots placed.
  std::optional<Cell> vacant_node(Vec2 point, double gap) const {
    constexpr double kRounding = 1e-9;
    if (!placed_.clear_of(point, std::max(gap, touching_) - kRounding)) return std::nullopt;
    if (!outsiders_.clear_of(point, view_.radius() - kRounding)) return std::nullopt;
    return standing_node(point);
  }

  bool may_stay(Vec2 point) {
    if (request_.fitting == Fitting::automatic) return sound(point, 0);
    const auto node = vacant_node(point, 0);
    return node && (view_.region(*node) == view_.region(goal_node_) || members_regions_.contains(view_.region(*node)));
  }

  bool in_easy_reach(Cell node) {
    if (view_.region(node) != view_.region(goal_node_)) return false;
    if (flood_.steps(node) < 0) flood_.extend_to(steps_allowed(node));
    return flood_.steps(node) >= 0 && flood_.steps(node) <= steps_allowed(node);
  }

  bool sound(Vec2 point, double gap) {
    const auto node = vacant_node(point, gap);
    return node && in_easy_reach(*node) && !(spare_passages_ && passages_.reserved(*node));
  }

  /// For a slot on ground that is cut off: where the line from it to the goal comes out on the goal's side.
  Vec2 on_near_side(Vec2 slot) {
    if (!view_.open(view_.node_of(slot))) return slot;
    const Vec2 goal = view_.node_position(goal_node_);
    while (distance(slot, goal) > 1 && !in_easy_reach(view_.node_of(slot))) slot += normalized(goal - slot);
    return slot;
  }

  // A crowd that spills over its shape also stands in a passage's mouth, where it gets pushed in ahead of the owner.
  bool plugs_a_passage(Vec2 point) const {
    return spare_passages_ && request_.slots.size() > kLargestSquad &&
           passages_.narrow(view_.entry_node(point).value_or(goal_node_));
  }

  void place(Vec2 point, std::optional<Vec2>& slot) {
    slot = point;
    placed_.add(point, 0);
    if (const auto node = view_.entry_node(point)) passages_.reserve(*node);
  }

  // Returns the others, those nearest the goal first.
  std::vector<std::size_t> keep_sound_slots(FittedSlots& result) {
    std::vector<std::pair<double, std::size_t>> by_distance;
    by_distance.reserve(request_.slots.size());
    for (std::size_t i = 0; i < request_.slots.size(); ++i) {
      by_distance.emplace_back(length_squared(request_.slots[i] - request_.goal), i);
    }
    std::sort(by_distance.begin(), by_distance.end());
    std::vector<std::size_t> homeless;
    for (const auto& [ignored, i] : by_distance) {
      Vec2 point = request_.slots[i];
      if (request_.on_nodes) {
        if (const auto node = standing_node(point)) point = view_.node_position(*node);
      }
      if (may_stay(point)) {
        place(point, result.slots[i]);
      } else {
        homeless.push_back(i);
      }
    }
    return homeless;
  }

  void rehouse(std::vector<std::size_t>& homeless, double gap, FittedSlots& result) {
    if (homeless.empty()) return;
    flood_.extend_to(steps_allowed(goal_node_));
    SpotLattice lattice(view_.node_position(flood_.low_corner()), view_.node_position(flood_.high_corner()),
                        request_.on_nodes ? 1 : 0.5);
    auto next = homeless.begin();
    for (; next != homeless.end(); ++next) {
      const auto spot = lattice.nearest(on_near_side(request_.slots[*next]), [&](Vec2 point) {
        return sound(point, gap) && with_the_group(point) && !plugs_a_passage(point);
      });
      if (!spot) break;
      place(*spot, result.slots[*next]);
    }
    homeless.erase(homeless.begin(), next);
  }

  const TerrainView& view_;
  const FitRequest& request_;
  Cell goal_node_;
  double touching_;
  int near_steps_ = 0;
  int reach_ = 0;  ///< Steps to the farthest slot, were the ground open.
  double admitted_to_ = -HUGE_VAL;
  bool spare_passages_ = true;
  std::set<int> members_regions_;
  GoalFlood flood_;
  Passages passages_;
  DiscSet outsiders_;
  DiscSet placed_;
};

}  // namespace

FittedSlots fit_slots(const TerrainView& view, const FitRequest& request) {
  FittedSlots result{.slots = std::vector<std::optional<Vec2>>(request.slots.size()), .goal = request.goal};
  const bool in_wall = view.solid(cell_of(request.goal));
  auto goal_node = in_wall ? std::nullopt : view.entry_node(request.goal);
  if (!goal_node) {
    const auto home = view.node_to_walk_from(request.origin);
    if (home) goal_node = view.nearest_open(request.goal, view.region(*home));
    if (!goal_node) return result;
    result.goal = view.node_position(*goal_node);
  }
  Fitter(view, request, *goal_node).fit(result);
  return result;
}

}  // namespace muster
