#include "muster/formation/sizing.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <set>
#include <tuple>
#include <utility>

namespace muster {
namespace {

/// Stretches an axis round some points, each by its own factor; where they overlap, by the greatest.
class AxisStretch {
 public:
  AxisStretch(const std::vector<std::pair<double, double>>& points_and_factors, double reach) {
    std::vector<std::tuple<double, bool, double>> edges;
    for (const auto& [point, factor] : points_and_factors) {
      edges.emplace_back(point - reach, true, factor);
      edges.emplace_back(point + reach, false, factor);
    }
    std::ranges::sort(edges);
    std::multiset<double> factors = {1};
    for (const auto& [edge, opens, factor] : edges) {
      if (opens) {
        factors.insert(factor);
      } else {
        factors.erase(factors.find(factor));
      }
      pieces_.push_back({edge, from_first(edge), *factors.rbegin()});
    }
  }

  /// 0 stays where it is.
  double operator()(double at) const { return from_first(at) - from_first(0); }

 private:
  struct Piece {
    double start;
    double image;
    double factor;
  };

  double from_first(double at) const {
    const auto next = std::ranges::upper_bound(pieces_, at, {}, &Piece::start);
    if (next == pieces_.begin()) return at;
    const Piece& piece = *std::prev(next);
    return piece.image + (at - piece.start) * piece.factor;
  }

  std::vector<Piece> pieces_;
};

double gap_to_next_slot(const Layout& layout, std::size_t slot) {
  double least = std::numeric_limits<double>::infinity();
  for (std::size_t other = 0; other < layout.slots.size(); ++other) {
    if (other != slot) least = std::min(least, distance(layout.slots[slot].position, layout.slots[other].position));
  }
  return least;
}

/// Lower for the slots that large members should have.
std::vector<double> unfitness_for_large(const Layout& layout, const Shape& shape) {
  const auto off_centre = [](const Pose& slot) { return length_squared(slot.position); };
  const Vec2 middle = std::ranges::min(layout.slots, {}, off_centre).position;
  std::vector<double> unfitness;
  for (std::size_t slot = 0; slot < layout.slots.size(); ++slot) {
    const Vec2 off = layout.slots[slot].position - middle;
    unfitness.push_back(shape.listed ? -gap_to_next_slot(layout, slot) : std::max(std::abs(off.x), std::abs(off.y)));
  }
  return unfitness;
}

}  // namespace

std::vector<double> rooms_for(std::span<const double> radii, double spacing) {
  const std::set<double> sizes(radii.begin(), radii.end());
  std::vector<double> rooms(radii.begin(), radii.end());
  for (double& room : rooms) {
    for (const double size : sizes) {
      if (size > room && least_spacing(size) <= spacing && std::ceil(2 * size) == std::ceil(2 * room)) room = size;
    }
  }
  return rooms;
}

std::vector<double> share_out_slots(const Layout& layout, const Shape& shape, double least_room,
                                    std::vector<LargeMembers> large) {
  std::vector<double> rooms(layout.slots.size(), least_room);
  if (rooms.empty()) return rooms;
  const std::vector<double> unfitness = unfitness_for_large(layout, shape);
  std::vector<int> vacant(rooms.size());
  std::iota(vacant.begin(), vacant.end(), 0);
  std::ranges::stable_sort(large, std::greater(), &LargeMembers::room);
  for (const LargeMembers& members : large) {
    std::ranges::sort(vacant, {},
                      [&](int slot) { return std::tuple(members.role_costs[slot], unfitness[slot], slot); });
    auto slot = vacant.begin();
    for (; slot != vacant.end() && slot - vacant.begin() < members.count; ++slot) {
      if (std::isinf(members.role_costs[*slot])) break;
      rooms[*slot] = members.room;
    }
    vacant.erase(vacant.begin(), slot);
  }
  return rooms;
}

void widen_for_rooms(Layout& layout, const Shape& shape, std::span<const double> rooms) {
  if (shape.listed) return;
  std::vector<std::pair<double, double>> ranks_to_widen;
  std::vector<std::pair<double, double>> files_to_widen;
  for (std::size_t slot = 0; slot < rooms.size(); ++slot) {
    const double factor = least_spacing(rooms[slot]) / layout.spacing;
    if (factor <= 1) continue;
    ranks_to_widen.emplace_back(layout.slots[slot].position.x, factor);
    files_to_widen.emplace_back(layout.slots[slot].position.y, factor);
  }
  const AxisStretch forward(ranks_to_widen, layout.spacing / 2);
  const AxisStretch right(files_to_widen, layout.spacing / 2);
  for (Pose& slot : layout.slots) slot.position = {forward(slot.position.x), right(slot.position.y)};
  if (!shape.centred) return;
  const Vec2 centre = mean_pose(layout.slots).position;
  for (Pose& slot : layout.slots) slot.position -= centre;
}

}  // namespace muster
