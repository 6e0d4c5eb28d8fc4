#include "muster/navigation/flooded_field.hpp"

#include <bit>

namespace muster {
namespace {

constexpr std::array<Vec2, kStepCount + 1> kStepHeadings = [] {
  std::array<Vec2, kStepCount + 1> headings{};
  for (int step = 0; step < kStepCount; ++step) headings[step] = step_direction(step);
  return headings;
}();

/// The cosine of 60 degrees. A heading further than that from every way down could lead a unit in circles.
constexpr double kLeastAgreement = 0.5;

}  // namespace

FloodedField::FloodedField(const TerrainView& view, Flood flood)
    : view_(view), flood_(std::move(flood)), steps_(flood_.costs.size()) {}

int FloodedField::step_at(Cell node) const {
  if (!view_.contains(node)) return kStay;
  const int index = view_.index(node);
  const int known = steps_[index].load(std::memory_order_relaxed);
  if (known != 0) return known - 1;
  const int step = cost_at(index) > 0 && cost_at(index) < kNoWay ? choose_step(index) : kStay;
  steps_[index].store(static_cast<std::uint8_t>(step + 1), std::memory_order_relaxed);
  return step;
}

Vec2 FloodedField::direction(Cell node) const { return kStepHeadings[step_at(node)]; }

Cell FloodedField::next(Cell node) const {
  const int step = step_at(node);
  return step == kStay ? node : node + kSteps[step];
}

FreeHeadingField::FreeHeadingField(const TerrainView& view, Flood flood)
    : FloodedField(view, std::move(flood)), headings_(view.padded_size()) {}

int FreeHeadingField::choose_step(int index) const {
  const Vec2 wanted = heading(index);
  if (wanted == Vec2{}) return best_descent(index, [&](int step) { return cost_after(index, step); });
  return best_descent(index, [&](int step) { return -dot(wanted, kStepHeadings[step]); });
}

Vec2 FreeHeadingField::safe_heading(int index, int step) const {
  const Vec2 wanted = normalized(heading(index));
  return dot(wanted, kStepHeadings[step]) > kLeastAgreement ? wanted : kStepHeadings[step];
}

Vec2 FreeHeadingField::direction(Cell node) const {
  using Pair = std::array<float, 2>;
  if (!view().contains(node)) return {};
  const int index = view().index(node);
  std::uint64_t bits = headings_[index].load(std::memory_order_relaxed);
  if (bits == 0) {
    const int step = step_at(node);
    if (step == kStay) return {};
    const Vec2 found = safe_heading(index, step);
    bits = std::bit_cast<std::uint64_t>(Pair{static_cast<float>(found.x), static_cast<float>(found.y)});
    headings_[index].store(bits, std::memory_order_relaxed);
  }
  const auto pair = std::bit_cast<Pair>(bits);
  return {pair[0], pair[1]};
}

}  // namespace muster
