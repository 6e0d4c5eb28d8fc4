#include "muster/assignment/offer_kernels.hpp"

#include <algorithm>

#include "muster/base/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "muster/assignment/offer_kernels.cpp"
#include <hwy/foreach_target.h>
// After foreach_target.h, which includes this file once for each target.
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace muster::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;
using Reals = hn::CappedTag<double, 4>;
using Columns = hn::RebindToSigned<Reals>;
using RealVector = hn::Vec<Reals>;

/// Appends to a list of offers, from its start.
struct OfferWriter {
  explicit OfferWriter(Offers& offers)
      : values(offers.values.data()), costs(offers.costs.data()), columns(offers.columns.data()) {}

  HWY_INLINE void add_within(RealVector limit, RealVector value, RealVector cost, hn::Vec<Columns> column) {
    const auto within = hn::Le(value, limit);
    hn::CompressStore(column, hn::RebindMask(Columns(), within), Columns(), columns + count);
    hn::CompressStore(cost, within, Reals(), costs + count);
    count += hn::CompressStore(value, within, Reals(), values + count);
  }

  HWY_INLINE void add(double value, double cost, std::int64_t column) {
    values[count] = value;
    costs[count] = cost;
    columns[count++] = column;
  }

  double* values;
  double* costs;
  std::int64_t* columns;
  std::size_t count = 0;
};

void CollectFromRow(const double* costs, const double* prices, int count, double limit, Offers& offers) {
  const Reals d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const auto limits = hn::Set(d, limit);
  const auto value = [&](int j) HWY_ATTR { return hn::Add(hn::LoadU(d, costs + j), hn::LoadU(d, prices + j)); };
  OfferWriter writer(offers);
  int j = 0;
  for (; j + 4 * lanes <= count; j += 4 * lanes) {
    const auto least =
        hn::Min(hn::Min(value(j), value(j + lanes)), hn::Min(value(j + 2 * lanes), value(j + 3 * lanes)));
    if (hn::AllFalse(d, hn::Le(least, limits))) continue;
    for (int k = j; k < j + 4 * lanes; k += lanes) {
      writer.add_within(limits, value(k), hn::LoadU(d, costs + k), hn::Iota(Columns(), k));
    }
  }
  for (; j < count; ++j) {
    if (costs[j] + prices[j] <= limit) writer.add(costs[j] + prices[j], costs[j], j);
  }
  offers.count = static_cast<int>(writer.count);
}

/// Which of the nodes from `child` on may hold a value within `limit`, for a row at `from` in the tree's frame.
template <Measure kMeasure>
HWY_INLINE auto MayOffer(const PriceTree::Siblings& nodes, int child, Vec2 from, double row_pace, RealVector limit) {
  const Reals d;
  const auto load = [&](const PriceTree::Siblings::Values& values) HWY_ATTR { return hn::LoadU(d, &values[child]); };
  const auto pace = hn::Set(d, row_pace);
  const auto dx = hn::Sub(load(nodes.centre_x), hn::Set(d, from.x));
  const auto dy = hn::Sub(load(nodes.centre_y), hn::Set(d, from.y));
  const auto excess = hn::Sub(load(nodes.floor), limit);
  if constexpr (kMeasure == Measure::distance) {
    // Distance lies above its tangent plane at the box's centre. Both sides are multiplied by it, to save a division.
    const auto way = hn::Sqrt(hn::Add(hn::Mul(dx, dx), hn::Mul(dy, dy)));
    const auto fall = [&](RealVector offset, RealVector slope, RealVector half) HWY_ATTR {
      return hn::Mul(hn::Abs(hn::Add(hn::Mul(pace, offset), hn::Mul(slope, way))), half);
    };
    return hn::Le(
        hn::Mul(way, hn::Add(hn::Mul(pace, way), excess)),
        hn::Add(fall(dx, load(nodes.slope_x), load(nodes.half_x)), fall(dy, load(nodes.slope_y), load(nodes.half_y))));
  } else {
    const auto least = [&](RealVector offset, RealVector slope, RealVector half) HWY_ATTR {
      const auto vertex = hn::Sub(hn::Mul(slope, hn::Set(d, -0.5 / row_pace)), offset);
      const auto step = hn::Min(hn::Max(vertex, hn::Neg(half)), half);
      const auto way = hn::Add(offset, step);
      return hn::Add(hn::Mul(hn::Mul(way, way), pace), hn::Mul(slope, step));
    };
    return hn::Le(
        hn::Add(least(dx, load(nodes.slope_x), load(nodes.half_x)), least(dy, load(nodes.slope_y), load(nodes.half_y))),
        hn::Neg(excess));
  }
}

template <Measure kMeasure>
HWY_INLINE std::span<const int> FindLeaves(const PriceTree& tree, const OfferQuery& query) {
  const Reals d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const Vec2 from = tree.frame().local(query.position);
  const auto limit = hn::Set(d, query.limit + 0x1p-48 * std::abs(query.limit));
  int* parents = query.nodes;
  int* children = parents + (tree.levels().front().size() + 1) * PriceTree::kFanOut;
  parents[0] = 0;
  std::size_t count = 1;
  for (auto level = tree.levels().rbegin(); level != tree.levels().rend(); ++level) {
    std::size_t found = 0;
    for (const int parent : std::span(parents, count)) {
      for (int child = 0; child < PriceTree::kFanOut; child += lanes) {
        std::uint8_t bits[8] = {};
        hn::StoreMaskBits(d, MayOffer<kMeasure>((*level)[parent], child, from, query.pace, limit), bits);
        for (int lane = 0; lane < lanes; ++lane) {
          children[found] = parent * PriceTree::kFanOut + child + lane;
          found += bits[0] >> lane & 1;
        }
      }
    }
    std::swap(parents, children);
    count = found;
  }
  return {parents, count};
}

template <Measure kMeasure>
int CollectByMeasure(const PriceTree& tree, const OfferQuery& query, Offers& offers) {
  const Reals d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  const std::span<const int> leaves = FindLeaves<kMeasure>(tree, query);
  const double* x = tree.points().x.data();
  const double* y = tree.points().y.data();
  const double* prices = query.prices;
  const auto from_x = hn::Set(d, query.position.x);
  const auto from_y = hn::Set(d, query.position.y);
  const auto pace = hn::Set(d, query.pace);
  const auto limit = hn::Set(d, query.limit);
  OfferWriter writer(offers);
  for (const int leaf : leaves) {
    auto columns = hn::Add(hn::Iota(Columns(), 0), hn::Set(Columns(), leaf * PriceTree::kLeafColumns));
    for (int k = 0; k < PriceTree::kLeafColumns; k += lanes) {
      const int j = leaf * PriceTree::kLeafColumns + k;
      const auto dx = hn::Sub(hn::LoadU(d, x + j), from_x);
      const auto dy = hn::Sub(hn::LoadU(d, y + j), from_y);
      const auto squared = hn::Add(hn::Mul(dx, dx), hn::Mul(dy, dy));
      const auto cost = hn::Mul(kMeasure == Measure::distance ? hn::Sqrt(squared) : squared, pace);
      writer.add_within(limit, hn::Add(cost, hn::LoadU(d, prices + j)), cost, columns);
      columns = hn::Add(columns, hn::Set(Columns(), lanes));
    }
  }
  offers.count = static_cast<int>(writer.count);
  return static_cast<int>(leaves.size()) * PriceTree::kLeafColumns;
}

int CollectFromTree(const PriceTree& tree, const OfferQuery& query, Offers& offers) {
  return query.measure == Measure::distance ? CollectByMeasure<Measure::distance>(tree, query, offers)
                                            : CollectByMeasure<Measure::squared>(tree, query, offers);
}

/// Keeps the offers within `limit`. Their values are padded with infinity, before and after.
HWY_INLINE void KeepWithin(Offers& offers, double limit) {
  const Reals d;
  OfferWriter writer(offers);
  for (int k = 0; k < offers.count; k += static_cast<int>(hn::Lanes(d))) {
    writer.add_within(hn::Set(d, limit), hn::LoadU(d, writer.values + k), hn::LoadU(d, writer.costs + k),
                      hn::LoadU(Columns(), writer.columns + k));
  }
  offers.count = static_cast<int>(writer.count);
  std::fill_n(writer.values + writer.count, 4, kForbidden);
}

/// The slow way, which ties and wild values cannot defeat.
double KeepExactly(Offers& offers, int most) {
  std::vector<double> values(offers.values.begin(), offers.values.begin() + offers.count);
  std::nth_element(values.begin(), values.begin() + most, values.end());
  const double cut = values[most];
  auto ties = most - std::count_if(values.begin(), values.begin() + most, [cut](double value) { return value < cut; });
  OfferWriter writer(offers);
  for (int k = 0; static_cast<int>(writer.count) < most; ++k) {
    const double value = offers.values[k];
    if (value < cut || (value == cut && ties-- > 0)) writer.add(value, offers.costs[k], offers.columns[k]);
  }
  offers.count = most;
  return cut;
}

double KeepBest(Offers& offers, int most, double limit) {
  const Reals d;
  const int lanes = static_cast<int>(hn::Lanes(d));
  double* values = offers.values.data();
  std::fill_n(values + offers.count, 4, kForbidden);
  auto minima = hn::Set(d, kForbidden);
  for (int k = 0; k < offers.count; k += lanes) minima = hn::Min(minima, hn::LoadU(d, values + k));
  // Interpolates between a value that keeps too few and one that keeps too many.
  double low = hn::GetLane(hn::MinOfLanes(d, minima));
  int low_count = 1;
  int high_count = offers.count;
  for (int attempt = 0; attempt < 12 && low < limit; ++attempt) {
    const double cut = low + (limit - low) * (most - 1 - low_count) / (high_count - low_count);
    int count = 0;
    for (int k = 0; k < offers.count; k += lanes) {
      count += static_cast<int>(hn::CountTrue(d, hn::Le(hn::LoadU(d, values + k), hn::Set(d, cut))));
    }
    if (count > most) {
      if (count > 4 * most && 2 * count < offers.count) KeepWithin(offers, cut);
      limit = cut;
      high_count = count;
    } else if (count < most - most / 4) {
      low = cut;
      low_count = count;
    } else {
      KeepWithin(offers, cut);
      return cut;
    }
  }
  return KeepExactly(offers, most);
}

}  // namespace muster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace muster {

HWY_EXPORT(CollectFromRow);
HWY_EXPORT(CollectFromTree);
HWY_EXPORT(KeepBest);

void collect_offers(const double* costs, const double* prices, int count, double limit, Offers& offers, bool simd) {
  MUSTER_KERNEL(CollectFromRow, simd)(costs, prices, count, limit, offers);
}

int collect_offers(const PriceTree& tree, const OfferQuery& query, Offers& offers, bool simd) {
  return MUSTER_KERNEL(CollectFromTree, simd)(tree, query, offers);
}

double keep_best_offers(Offers& offers, int most, double limit, bool simd) {
  return offers.count <= most ? limit : MUSTER_KERNEL(KeepBest, simd)(offers, most, limit);
}

}  // namespace muster
#endif
