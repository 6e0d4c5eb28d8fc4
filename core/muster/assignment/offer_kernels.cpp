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
#if HWY_HAVE_SCALABLE
using Reals = hn::FixedTag<double, 2>;  // The width must be known when compiling.
#else
using Reals = hn::CappedTag<double, kQuadColumns>;
#endif
using Indices = hn::RebindToSigned<Reals>;
using RealVector = hn::Vec<Reals>;

/// For each mask of four lanes, those that are set. Highway 1.0's CompressStore has such a table too, but GCC copies
/// it to the stack at every call.
constexpr auto kPackedLanes = [] {
  std::array<std::array<std::int64_t, 4>, 16> table{};
  for (int mask = 0; mask < 16; ++mask) {
    for (int lane = 0, count = 0; lane < 4; ++lane) {
      if ((mask >> lane & 1) != 0) table[mask][count++] = lane;
    }
  }
  return table;
}();

constexpr int kLanes = static_cast<int>(hn::MaxLanes(Reals()));

/// Appends to a list of offers, from its start.
struct OfferWriter {
  explicit OfferWriter(Offers& offers) : values(offers.values.data()), quads(offers.quads.data()) {}

  HWY_INLINE void add_within(RealVector limit, RealVector value, hn::Vec<Indices> quad) {
    std::uint8_t within[8] = {};
    hn::StoreMaskBits(Reals(), hn::Le(value, limit), within);
    const auto order = hn::SetTableIndices(Reals(), kPackedLanes[within[0]].data());
    hn::StoreU(hn::TableLookupLanes(value, order), Reals(), values + count);
    const auto packed = hn::TableLookupLanes(hn::BitCast(Reals(), quad), order);
    hn::StoreU(hn::BitCast(Indices(), packed), Indices(), quads + count);
    count += hwy::PopCount(within[0]);
  }

  double* values;
  std::int64_t* quads;
  std::size_t count = 0;
};

/// The least value of each of kLanes quads from `column` on. `value(j)` gives a vector of them from column j.
template <class Value>
HWY_INLINE RealVector QuadMinima(int column, const Value& value) {
#if HWY_TARGET == HWY_SCALAR
  return hn::Min(hn::Min(value(column), value(column + 1)), hn::Min(value(column + 2), value(column + 3)));
#else
  const Reals d;
  const auto pairs = [&](RealVector a, RealVector b)
                         HWY_ATTR { return hn::Min(hn::InterleaveLower(d, a, b), hn::InterleaveUpper(d, a, b)); };
  if constexpr (kLanes == 2) {
    return pairs(hn::Min(value(column), value(column + 2)), hn::Min(value(column + 4), value(column + 6)));
  } else {
    const auto front = pairs(value(column), value(column + 4));
    const auto back = pairs(value(column + 8), value(column + 12));
    return hn::Min(hn::ConcatLowerLower(d, back, front), hn::ConcatUpperUpper(d, back, front));
  }
#endif
}

/// Offers the quads of one leaf.
template <class Value>
HWY_INLINE void OfferLeaf(int leaf, RealVector limit, const Value& value, OfferWriter& writer) {
  constexpr int kLeafQuads = PriceTree::kLeafColumns / kQuadColumns;
  for (int k = 0; k < kLeafQuads; k += kLanes) {
    const int quad = leaf * kLeafQuads + k;
    writer.add_within(limit, QuadMinima(quad * kQuadColumns, value),
                      hn::Add(hn::Iota(Indices(), 0), hn::Set(Indices(), quad)));
  }
}

void CollectFromRow(const double* prices, int columns, double limit, Offers& offers) {
  const Reals d;
  const double* costs = offers.row_costs;
  const auto value = [&](int j) HWY_ATTR { return hn::Add(hn::LoadU(d, costs + j), hn::LoadU(d, prices + j)); };
  OfferWriter writer(offers);
  const int leaves = columns / PriceTree::kLeafColumns;
  for (int leaf = 0; leaf < leaves; ++leaf) OfferLeaf(leaf, hn::Set(d, limit), value, writer);
  for (int first = leaves * PriceTree::kLeafColumns; first < columns; first += kQuadColumns) {
    double least = kForbidden;
    for (int j = first; j < std::min(columns, first + kQuadColumns); ++j) least = std::min(least, costs[j] + prices[j]);
    writer.values[writer.count] = least;
    writer.quads[writer.count] = first / kQuadColumns;
    writer.count += static_cast<std::size_t>(least <= limit);
  }
  offers.count = static_cast<int>(writer.count);
}

/// Which of the nodes from `child` on may hold a value within `limit`, for a row at `from`.
template <Measure kMeasure>
HWY_INLINE auto MayOffer(const PriceTree::Siblings& nodes, int child, Vec2 from, double row_pace, RealVector limit) {
  const Reals d;
  const auto load = [&](const PriceTree::Siblings::Values& values) HWY_ATTR { return hn::LoadU(d, &values[child]); };
  const auto pace = hn::Set(d, row_pace);
  const auto dx = hn::Sub(load(nodes.centre_x), hn::Set(d, from.x));
  const auto dy = hn::Sub(load(nodes.centre_y), hn::Set(d, from.y));
  const auto along = hn::Add(hn::Mul(load(nodes.axis_x), dx), hn::Mul(load(nodes.axis_y), dy));
  const auto across = hn::Sub(hn::Mul(load(nodes.axis_x), dy), hn::Mul(load(nodes.axis_y), dx));
  const auto excess = hn::Sub(load(nodes.floor), limit);
  if constexpr (kMeasure == Measure::distance) {
    // Distance lies above its tangent plane at the box's centre. Both sides are multiplied by it, to save a division.
    const auto way = hn::Sqrt(hn::Add(hn::Mul(dx, dx), hn::Mul(dy, dy)));
    const auto fall = [&](RealVector offset, RealVector slope, RealVector half) HWY_ATTR {
      return hn::Mul(hn::Abs(hn::Add(hn::Mul(pace, offset), hn::Mul(slope, way))), half);
    };
    return hn::Le(hn::Mul(way, hn::Add(hn::Mul(pace, way), excess)),
                  hn::Add(fall(along, load(nodes.slope_along), load(nodes.half_along)),
                          fall(across, load(nodes.slope_across), load(nodes.half_across))));
  } else {
    const auto least = [&](RealVector offset, RealVector slope, RealVector half) HWY_ATTR {
      const auto vertex = hn::Sub(hn::Mul(slope, hn::Set(d, -0.5 / row_pace)), offset);
      const auto step = hn::Min(hn::Max(vertex, hn::Neg(half)), half);
      const auto way = hn::Add(offset, step);
      return hn::Add(hn::Mul(hn::Mul(way, way), pace), hn::Mul(slope, step));
    };
    return hn::Le(hn::Add(least(along, load(nodes.slope_along), load(nodes.half_along)),
                          least(across, load(nodes.slope_across), load(nodes.half_across))),
                  hn::Neg(excess));
  }
}

template <Measure kMeasure>
HWY_INLINE std::span<const int> FindLeaves(const PriceTree& tree, const OfferQuery& query) {
  const Reals d;
  const Vec2 from = query.position;
  const auto limit = hn::Set(d, query.limit + 0x1p-48 * std::abs(query.limit));
  int* parents = query.nodes;
  int* children = parents + tree.most_nodes();
  parents[0] = 0;
  std::size_t count = 1;
  for (std::size_t height = tree.levels().size(); height > 0; --height) {
    const PriceTree::Siblings* level = tree.levels()[height - 1].data();
    std::size_t found = 0;
    for (const int parent : std::span(parents, count)) {
      for (int child = 0; child < PriceTree::kFanOut; child += kLanes) {
        std::uint8_t bits[8] = {};
        hn::StoreMaskBits(d, MayOffer<kMeasure>(level[parent], child, from, query.pace, limit), bits);
        for (int lane = 0; lane < kLanes; ++lane) {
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
  const std::span<const int> leaves = FindLeaves<kMeasure>(tree, query);
  const double* x = tree.points().x.data();
  const double* y = tree.points().y.data();
  const double* prices = query.prices;
  const auto from_x = hn::Set(d, query.position.x);
  const auto from_y = hn::Set(d, query.position.y);
  const auto pace = hn::Set(d, query.pace);
  const auto limit = hn::Set(d, query.limit);
  double* costs = offers.scratch.data();
  const auto value = [&](int j) HWY_ATTR {
    const auto dx = hn::Sub(hn::LoadU(d, x + j), from_x);
    const auto dy = hn::Sub(hn::LoadU(d, y + j), from_y);
    const auto squared = hn::Add(hn::Mul(dx, dx), hn::Mul(dy, dy));
    const auto cost = hn::Mul(kMeasure == Measure::distance ? hn::Sqrt(squared) : squared, pace);
    hn::StoreU(cost, d, costs + j);
    return hn::Add(cost, hn::LoadU(d, prices + j));
  };
  OfferWriter writer(offers);
  for (const int leaf : leaves) OfferLeaf(leaf, limit, value, writer);
  offers.row_costs = costs;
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
  for (int k = 0; k < offers.count; k += kLanes) {
    writer.add_within(hn::Set(d, limit), hn::LoadU(d, writer.values + k), hn::LoadU(Indices(), writer.quads + k));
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
  for (int k = 0, kept = 0; kept < most; ++k) {
    const double value = offers.values[k];
    if (value > cut || (value == cut && ties-- <= 0)) continue;
    offers.values[kept] = value;
    offers.quads[kept++] = offers.quads[k];
  }
  offers.count = most;
  return cut;
}

double KeepBest(Offers& offers, int most, double limit) {
  const Reals d;
  double* values = offers.values.data();
  std::fill_n(values + offers.count, 4, kForbidden);
  auto minima = hn::Set(d, kForbidden);
  for (int k = 0; k < offers.count; k += kLanes) minima = hn::Min(minima, hn::LoadU(d, values + k));
  // Interpolates between a value that keeps too few and one that keeps too many.
  double low = hn::GetLane(hn::MinOfLanes(d, minima));
  int low_count = 1;
  int high_count = offers.count;
  for (int attempt = 0; attempt < 12 && low < limit; ++attempt) {
    const double cut = low + (limit - low) * (most - 1 - low_count) / (high_count - low_count);
    int count = 0;
    for (int k = 0; k < offers.count; k += kLanes) {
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

BestColumn FindBestColumn(const QuadCosts* costs, const int* quads, int count, const double* prices) {
  const Reals d;
  const auto none = hn::Set(d, kForbidden);
  auto best = none;
  auto second = none;
  auto best_place = hn::Zero(d);
  auto place = hn::Iota(d, 0);
  for (int k = 0; k < count; ++k) {
    const double* quad_prices = prices + static_cast<std::ptrdiff_t>(quads[k]) * kQuadColumns;
    for (int lane = 0; lane < kQuadColumns; lane += kLanes) {
      const auto value = hn::Add(hn::LoadU(d, &costs[k].costs[lane]), hn::LoadU(d, quad_prices + lane));
      best_place = hn::Max(best_place, hn::IfThenElseZero(hn::Lt(value, best), place));
      second = hn::Min(second, hn::Max(best, value));
      best = hn::Min(best, value);
      place = hn::Add(place, hn::Set(d, kLanes));
    }
  }
  const auto least = hn::MinOfLanes(d, best);
  const auto first = hn::MinOfLanes(d, hn::IfThenElse(hn::Eq(best, least), best_place, none));
  const auto next =
      hn::MinOfLanes(d, hn::IfThenElse(hn::And(hn::Eq(best_place, first), hn::Eq(best, least)), second, best));
  const auto at = static_cast<unsigned>(hn::GetLane(first));
  return {quads[at / kQuadColumns] * kQuadColumns + static_cast<int>(at % kQuadColumns),
          costs[at / kQuadColumns].costs[at % kQuadColumns], hn::GetLane(least), hn::GetLane(next)};
}

void FillKernels(OfferKernels& kernels) {
  kernels.collect_from_row = CollectFromRow;
  kernels.collect_from_tree = CollectFromTree;
  kernels.keep_best = KeepBest;
  kernels.best_column = FindBestColumn;
}

}  // namespace muster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace muster {

HWY_EXPORT(FillKernels);

OfferKernels::OfferKernels(bool simd) { MUSTER_KERNEL(FillKernels, simd)(*this); }

}  // namespace muster
#endif
