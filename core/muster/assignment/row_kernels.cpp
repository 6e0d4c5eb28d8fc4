#include "muster/assignment/row_kernels.hpp"

#include <algorithm>

#include "muster/assignment/assignment.hpp"
#include "muster/base/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "muster/assignment/row_kernels.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file once for each target.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace muster::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using Doubles = hn::CappedTag<double, kWidestVector>;

void MeasureRow(Vec2 from, double pace, const Costs::Points& to, Measure measure, double* HWY_RESTRICT costs) {
  const Doubles d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const int count = static_cast<int>(to.x.size());
  const double* x = to.x.data();
  const double* y = to.y.data();
  int j = 0;
  for (; j + lanes <= count; j += lanes) {
    const auto dx = hn::Sub(hn::LoadU(d, x + j), hn::Set(d, from.x));
    const auto dy = hn::Sub(hn::LoadU(d, y + j), hn::Set(d, from.y));
    const auto squared = hn::Add(hn::Mul(dx, dx), hn::Mul(dy, dy));
    hn::StoreU(hn::Mul(measure == Measure::distance ? hn::Sqrt(squared) : squared, hn::Set(d, pace)), d, costs + j);
  }
  for (; j < count; ++j) {
    const double squared = length_squared(Vec2{x[j], y[j]} - from);
    costs[j] = (measure == Measure::distance ? std::sqrt(squared) : squared) * pace;
  }
  for (std::size_t k = 0; k < to.pace.size(); ++k) costs[k] *= to.pace[k];
}

int CheapestColumn(const double* costs, const double* prices, int count) {
  const Doubles d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const auto value = [&](int j) HWY_ATTR { return hn::Add(hn::LoadU(d, costs + j), hn::LoadU(d, prices + j)); };
  auto minima = hn::Set(d, kForbidden);
  int j = 0;
  for (; j + 2 * lanes <= count; j += 2 * lanes) minima = hn::Min(minima, hn::Min(value(j), value(j + lanes)));
  double least = hn::GetLane(hn::MinOfLanes(d, minima));
  for (; j < count; ++j) least = std::min(least, costs[j] + prices[j]);
  if (least == kForbidden) return kUnassigned;
  j = 0;
  while (j + lanes <= count && hn::AllFalse(d, hn::Eq(value(j), hn::Set(d, least)))) j += lanes;
  while (costs[j] + prices[j] != least) ++j;
  return j;
}

std::size_t CountLeadingWithin(const double* values, std::size_t count, double low, double high) {
  const Doubles d;
  const std::size_t lanes = hn::Lanes(d);
  const auto within = [&](std::size_t j) HWY_ATTR {
    const auto value = hn::LoadU(d, values + j);
    return hn::And(hn::Ge(value, hn::Set(d, low)), hn::Le(value, hn::Set(d, high)));
  };
  std::size_t j = 0;
  while (j + 2 * lanes <= count && hn::AllTrue(d, hn::And(within(j), within(j + lanes)))) j += 2 * lanes;
  return j;
}

void LowerColumnMinima(const double* costs, const double* prices, double* minima, int count) {
  const Doubles d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const int whole = count - count % lanes;
  auto lowest = hn::Set(d, kForbidden);
  for (int j = 0; j < whole; j += lanes)
    lowest = hn::Min(lowest, hn::Add(hn::LoadU(d, costs + j), hn::LoadU(d, prices + j)));
  double least = hn::GetLane(hn::MinOfLanes(d, lowest));
  for (int j = whole; j < count; ++j) least = std::min(least, costs[j] + prices[j]);
  for (int j = 0; j < whole; j += lanes) {
    const auto reduced = hn::Sub(hn::LoadU(d, costs + j), hn::Set(d, least));
    hn::StoreU(hn::Min(hn::LoadU(d, minima + j), reduced), d, minima + j);
  }
  for (int j = whole; j < count; ++j) minima[j] = std::min(minima[j], costs[j] - least);
}

/// Relaxes every column, notes the least reach of each chunk by lane, and returns the least of all.
double RelaxAll(const Relaxation& step) {
  const Doubles d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const double* HWY_RESTRICT costs = step.costs;
  const double* HWY_RESTRICT prices = step.prices;
  double* HWY_RESTRICT reach = step.reach;
  double* HWY_RESTRICT noted = step.chunk_minima;
  const int count = step.count;
  const auto base = hn::Set(d, step.base);
  const auto relax = [&](int j) HWY_ATTR {
    const auto way = hn::Add(hn::Add(hn::LoadU(d, costs + j), hn::LoadU(d, prices + j)), base);
    const auto shortest = hn::Min(way, hn::LoadU(d, reach + j));
    hn::StoreU(shortest, d, reach + j);
    return shortest;
  };
  auto overall = hn::Set(d, kForbidden);
  int j = 0;
  for (; j + kColumnChunk <= count; j += kColumnChunk, noted += kWidestVector) {
    auto minima = relax(j);
    for (int k = lanes; k < kColumnChunk; k += lanes) minima = hn::Min(minima, relax(j + k));
    hn::StoreU(minima, d, noted);
    overall = hn::Min(overall, minima);
  }
  auto minima = hn::Set(d, kForbidden);
  for (; j + lanes <= count; j += lanes) minima = hn::Min(minima, relax(j));
  for (; j < count; ++j) {
    reach[j] = std::min(reach[j], costs[j] + prices[j] + step.base);
    minima = hn::Min(minima, hn::Set(d, reach[j]));
  }
  hn::StoreU(minima, d, noted);
  return hn::GetLane(hn::MinOfLanes(d, hn::Min(overall, minima)));
}

int RelaxColumns(const Relaxation& step) {
  const Doubles d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const double least = RelaxAll(step);
  if (least == kForbidden) return kUnassigned;
  const auto limit = hn::Set(d, std::max(least, step.good_enough));
  const auto bits_of = [&](auto mask) HWY_ATTR {
    std::uint8_t bytes[8] = {};
    hn::StoreMaskBits(d, mask, bytes);
    return static_cast<std::uint32_t>(bytes[0]);
  };
  int nearest = kUnassigned;
  const double* noted = step.chunk_minima;
  for (int first = 0; first < step.count; first += kColumnChunk, noted += kWidestVector) {
    if (hn::AllFalse(d, hn::Le(hn::LoadU(d, noted), limit))) continue;
    std::uint32_t free = 0;
    std::uint32_t tied = 0;
    for (int k = 0; k < kColumnChunk; k += lanes) {
      const auto reach = hn::LoadU(d, step.reach + first + k);
      free |= bits_of(hn::Le(hn::Add(reach, hn::LoadU(d, step.taken + first + k)), limit)) << k;
      tied |= bits_of(hn::Eq(reach, hn::Set(d, least))) << k;
    }
    if (free != 0) return first + static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero32(free));
    if (nearest == kUnassigned && tied != 0) {
      nearest = first + static_cast<int>(hwy::Num0BitsBelowLS1Bit_Nonzero32(tied));
    }
  }
  return nearest;
}

}  // namespace muster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace muster {

HWY_EXPORT(MeasureRow);
HWY_EXPORT(CheapestColumn);
HWY_EXPORT(CountLeadingWithin);
HWY_EXPORT(LowerColumnMinima);
HWY_EXPORT(RelaxColumns);

void measure_row(Vec2 from, double pace, const Costs::Points& to, Measure measure, double* costs, bool simd) {
  MUSTER_KERNEL(MeasureRow, simd)(from, pace, to, measure, costs);
}

int cheapest_column(const double* costs, const double* prices, int count, bool simd) {
  return MUSTER_KERNEL(CheapestColumn, simd)(costs, prices, count);
}

std::size_t count_leading_within(const double* values, std::size_t count, double low, double high) {
  return MUSTER_KERNEL(CountLeadingWithin, true)(values, count, low, high);
}

void lower_column_minima(const double* costs, const double* prices, double* minima, int count, bool simd) {
  MUSTER_KERNEL(LowerColumnMinima, simd)(costs, prices, minima, count);
}

int relax_columns(const Relaxation& step, bool simd) { return MUSTER_KERNEL(RelaxColumns, simd)(step); }

}  // namespace muster
#endif
