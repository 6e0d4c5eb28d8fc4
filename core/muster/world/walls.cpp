#include "muster/world/walls.hpp"

#include <algorithm>

namespace muster {
namespace {

void insert_contact(WallContacts& contacts, const WallContact& contact) {
  auto& list = contacts.nearest_first;
  int at = std::min(contacts.count, WallContacts::kMost - 1);
  if (contacts.count == WallContacts::kMost && list[at].distance <= contact.distance) return;
  for (; at > 0 && list[at - 1].distance > contact.distance; --at) list[at] = list[at - 1];
  list[at] = contact;
  contacts.count = std::min(contacts.count + 1, WallContacts::kMost);
}

}  // namespace

WallContacts wall_contacts(const TerrainView& view, Vec2 point, double reach) {
  WallContacts contacts;
  const Cell own = cell_of(point);
  const Cell low = cell_of(point - Vec2{reach, reach});
  const Cell high = cell_of(point + Vec2{reach, reach});
  for (int y = low.y; y <= high.y; ++y) {
    for (int x = low.x; x <= high.x; ++x) {
      if (!view.solid({x, y})) continue;
      // A cell behind a nearer solid one offers only a seam, which would snag a sliding unit.
      if (x != own.x && view.solid({x < own.x ? x + 1 : x - 1, y})) continue;
      if (y != own.y && view.solid({x, y < own.y ? y + 1 : y - 1})) continue;
      const Vec2 away = point - Vec2{std::clamp<double>(point.x, x, x + 1), std::clamp<double>(point.y, y, y + 1)};
      if (length_squared(away) >= square(reach) || away == Vec2{}) continue;
      const double gap = length(away);
      insert_contact(contacts, {away * (1 / gap), gap});
    }
  }
  return contacts;
}

Vec2 slide(const TerrainView& view, Vec2 from, Vec2 step, double radius) {
  constexpr int kPushes = 12;
  constexpr double kTouching = 1e-7;
  Vec2 to = from + step;
  if (!wall_may_be_within(view, to, radius)) return to;
  for (int push = 0; push < kPushes; ++push) {
    const WallContacts contacts = wall_contacts(view, to, radius - kTouching);
    if (contacts.count == 0) return to;
    const WallContact& nearest = contacts.nearest_first[0];
    // Being pushed round a corner would lengthen the step.
    to = from + limited(to + nearest.normal * (radius - nearest.distance) - from, length(step));
  }
  return view.wall_distance(to, radius) >= view.wall_distance(from, radius) ? to : from;
}

}  // namespace muster
