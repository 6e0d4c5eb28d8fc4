#include "muster/navigation/flooded_field.hpp"

#include <bit>

namespace muster {
namespace {

constexpr std::array<Vec2, kStepCount + 1> kStepHeadings = [] {
  std::array<Vec2, kStepCount + 1> headings{};
  for (int step = 0; step < kStepCount; ++step) headings[step] = step_direction(step);
  return headings;
}();

}  // namespace

std::unique_ptr<FloodedField> whole_field(const Flooding& flooding, const FloodRequest& request) {
  constexpr std::array kFloods = {flood_least_costs, flood_octile_lengths, flood_step_counts, flood_travel_times};
  return flooding.read(request.view, kFloods[static_cast<int>(flooding.measure)](request));
}

FloodedField::FloodedField(const TerrainView& view, Flood flood)
    : view_(view), flood_(std::move(flood)), steps_(flood_.costs.size()) {}

int FloodedField::step_at(Cell node) const {
  if (!view_.contains(node)) return kStay;
  const int slot = slot_of(node);
  const int known = steps_[slot].load(std::memory_order_relaxed);
  if (known != 0) return known - 1;
  const double cost = flood_.costs[slot];
  const int step = cost > 0 && cost < kNoWay ? choose_step(view_.index(node)) : kStay;
  steps_[slot].store(static_cast<std::uint8_t>(step + 1), std::memory_order_relaxed);
  return step;
}

Vec2 FloodedField::direction(Cell node) const { return kStepHeadings[step_at(node)]; }

Cell FloodedField::next(Cell node) const {
  const int step = step_at(node);
  return step == kStay ? node : node + kSteps[step];
}

FreeHeadingField::FreeHeadingField(const TerrainView& view, Flood flood)
    : FloodedField(view, std::move(flood)), headings_(this->flood().costs.size()) {}

int FreeHeadingField::choose_step(int index) const {
  const Vec2 wanted = downhill_heading(index);
  if (wanted == Vec2{}) return best_descent(index, [&](int step) { return cost_after(index, step); });
  return best_descent(index, [&](int step) { return -dot(wanted, kStepHeadings[step]); });
}

// With only the parts that lead to a lower neighbour, every cell a unit drifts into is lower than the last.
Vec2 FreeHeadingField::downhill_heading(int index) const {
  Vec2 way = heading(index);
  const int across = way.x > 0 ? 1 : -1;
  const int down = way.y > 0 ? view().stride() : -view().stride();
  if (cost_at(index + across) >= cost_at(index)) way.x = 0;
  if (cost_at(index + down) >= cost_at(index)) way.y = 0;
  if (cost_at(index + across + down) < cost_at(index)) return way;
  // Two ways part at a corner or a saddle: take one of them, not the line between.
  return std::abs(way.x) >= std::abs(way.y) ? Vec2{way.x, 0} : Vec2{0, way.y};
}

Vec2 FreeHeadingField::direction(Cell node) const {
  using Pair = std::array<float, 2>;
  if (!view().contains(node)) return {};
  const int slot = slot_of(node);
  std::uint64_t bits = headings_[slot].load(std::memory_order_relaxed);
  if (bits == 0) {
    const int step = step_at(node);
    if (step == kStay) return {};
    const Vec2 wanted = downhill_heading(view().index(node));
    const Vec2 found = wanted == Vec2{} ? kStepHeadings[step] : normalized(wanted);
    bits = std::bit_cast<std::uint64_t>(Pair{static_cast<float>(found.x), static_cast<float>(found.y)});
    headings_[slot].store(bits, std::memory_order_relaxed);
  }
  const auto pair = std::bit_cast<Pair>(bits);
  return {pair[0], pair[1]};
}

}  // namespace muster
