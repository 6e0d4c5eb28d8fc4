#include "muster/motion/free/orca/closing_up.hpp"

#include "muster/base/simd.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "muster/motion/free/orca/closing_kernels.cpp"
#include <hwy/foreach_target.h>

#include "muster/motion/free/orca/half_planes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace muster::HWY_NAMESPACE {

/// The outcome of the first round.
struct FirstChoice {
  Point safe;
  Point lacking;  ///< What the intent has on top of that.
};

template <class Place>
HWY_INLINE FirstChoice load_choices(const AvoidanceResult* results, const Place& place) {
  const Columns columns = load_columns([&](int lane) { return &results[place(lane)].velocity_x; });
  return {{columns.a, columns.b}, {columns.c - columns.a, columns.d - columns.b}};
}

// The largest share of `extra`, up to all of it, that keeps `safe` + `extra` within the speed.
HWY_INLINE Floats share_within_speed(const Point& safe, const Point& extra, Floats top_speed) {
  const Floats size = dot(extra, extra) + all(kTiny);
  const Floats along = dot(extra, safe);
  const Floats spare = hn::Max(top_speed * top_speed - dot(safe, safe), all(0.0F));
  return hn::Min((hn::Sqrt(along * along + size * spare) - along) / size, all(1.0F));
}

HWY_INLINE Point close_up_lanes(const ClosingQuery& query, int lane) {
  const int first = query.block.first + lane;
  const FirstChoice own = load_choices(query.results, [first](int i) { return first + i; });
  const Floats top_speed = load_columns([&](int i) { return &query.bodies[first + i].preferred_x; }).c;
  Lines lines;
  for (int k = 0; k < query.block.contact_count; ++k) {
    const ContactRoom& contacts = query.contacts[k];
    const Point away = {load_lanes(contacts.away_x, lane), load_lanes(contacts.away_y, lane)};
    FirstChoice other = {{all(0.0F), all(0.0F)}, {all(0.0F), all(0.0F)}};
    if (k >= query.block.wall_count)
      other = load_choices(query.results, [&](int i) { return contacts.place[lane + i]; });
    const Floats left = hn::Max(load_lanes(contacts.room, lane) + dot(away, own.safe - other.safe), all(0.0F));
    const Floats split = clamp((left - dot(away, own.lacking + other.lacking)) * all(0.5F), all(0.0F), left);
    const Mask content = dot(other.lacking, other.lacking) == all(0.0F);
    lines.line[lines.count++] = {away, hn::Neg(hn::IfThenElse(content, left, split))};
  }
  const Point extra = nearest_safe(lines, own.lacking, top_speed);
  return own.safe + extra * share_within_speed(own.safe, extra, top_speed);
}

void close_up_block(const ClosingQuery& query, BlockOf<float>& velocity_x, BlockOf<float>& velocity_y) {
  for (int lane = 0; lane < kBlockSize; lane += kLanes) {
    const Point velocity = close_up_lanes(query, lane);
    store_lanes(velocity.x, velocity_x, lane);
    store_lanes(velocity.y, velocity_y, lane);
  }
}

}  // namespace muster::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace muster {

HWY_EXPORT(close_up_block);

void close_up(const ClosingQuery& query, bool simd, BlockOf<float>& velocity_x, BlockOf<float>& velocity_y) {
  MUSTER_KERNEL(close_up_block, simd)(query, velocity_x, velocity_y);
}

}  // namespace muster
#endif
