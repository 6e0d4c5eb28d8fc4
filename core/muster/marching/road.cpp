#include "muster/marching/road.hpp"

#include <cmath>

#include "muster/base/angles.hpp"

namespace muster {
namespace {

constexpr double kSectionPitch = 0.5;
/// Cells that a verge draws in for each cell along. Files then move sideways at this share of their pace.
constexpr double kFunnelSlope = 0.6;
/// A corner is rounded off over this many times the room beside the route, on each side of it.
constexpr double kRounding = 1.5;
constexpr double kVergeMargin = 0.15;
constexpr int kSmoothedSections = 3;

using Profile = std::vector<double>;

/// Lowers the values until they change by at most `slope` a cell.
void limit_slope(Profile& values, double slope) {
  for (std::size_t i = 1; i < values.size(); ++i)
    values[i] = std::min(values[i], values[i - 1] + slope * kSectionPitch);
  for (std::size_t i = values.size() - 1; i-- > 0;)
    values[i] = std::min(values[i], values[i + 1] + slope * kSectionPitch);
}

/// For each value, `fold` over it and its neighbours, from `start`.
template <class Fold>
Profile folded(const Profile& values, double start, const Fold& fold) {
  const int last = static_cast<int>(values.size()) - 1;
  Profile result(values.size(), start);
  for (int i = 0; i <= last; ++i) {
    for (int near = i - kSmoothedSections; near <= i + kSmoothedSections; ++near)
      result[i] = fold(result[i], values[std::clamp(near, 0, last)]);
  }
  return result;
}

Profile smoothed(const Profile& values) {
  return folded(values, 0, [](double sum, double value) { return sum + value / (2 * kSmoothedSections + 1); });
}

/// Smooth, and nowhere beyond `room`.
Profile verge_within(Profile room) {
  limit_slope(room, kFunnelSlope);
  return smoothed(folded(room, std::ranges::max(room), [](double a, double b) { return std::min(a, b); }));
}

/// How far a unit can go from `from`, up to `limit`.
double free_run(const TerrainView& view, Vec2 from, Vec2 way, double limit) {
  constexpr double kStride = 0.2;
  double run = 0;
  while (run < limit) {
    const double safe = view.free_margin(cell_of(from + way * run)) - view.radius();
    if (safe < kStride && view.wall_distance(from + way * (run + kStride), view.radius()) < view.radius()) break;
    run += std::max(safe, kStride);
  }
  return std::min(run, limit);
}

Profile headings_along(const AnchorRoute& route) {
  const auto sections = static_cast<std::size_t>(std::ceil(route.length() / kSectionPitch)) + 1;
  Profile windows;
  for (std::size_t i = 0; i < sections; ++i) {
    const double room =
        route.landmarks().free_margin(cell_of(route.position(static_cast<double>(i) * kSectionPitch))) + 1;
    windows.push_back(std::max(2.0, kRounding * std::min(room, route.half_width())));
  }
  limit_slope(windows, 0.5);
  Profile headings;
  for (std::size_t i = 0; i < sections; ++i) {
    const double heading = route.heading(static_cast<double>(i) * kSectionPitch, windows[i]);
    headings.push_back(i == 0 ? heading : headings.back() + wrap_degrees(heading - headings.back()));
  }
  return smoothed(headings);
}

}  // namespace

Road::Road(const AnchorRoute& route, Stretch ranks, double reach) : route_(route) {
  const TerrainView& view = route.landmarks();
  Profile headings = headings_along(route);
  way_in_ = direction_of(headings.front());
  way_out_ = direction_of(headings.back());
  const auto sections_beyond = [&](double end, Vec2 way, double needed) {
    return static_cast<std::size_t>(free_run(view, route.position(end), way, needed + kSectionPitch) / kSectionPitch);
  };
  const std::size_t before = sections_beyond(0, -way_in_, -ranks.from);
  headings.insert(headings.begin(), before, double{headings.front()});
  headings.insert(headings.end(), sections_beyond(route.length(), way_out_, ranks.to), double{headings.back()});
  first_ = -static_cast<double>(before) * kSectionPitch;

  const auto verge = [&](double side) {
    const double limit = std::max(reach, 2 * route.half_width()) + 1;
    Profile room;
    for (std::size_t i = 0; i < headings.size(); ++i) {
      const double run = free_run(view, centre(along_of(i)), right_of(direction_of(headings[i])) * side, limit);
      room.push_back(std::max(0.0, run - kVergeMargin));
    }
    return verge_within(room);
  };
  const Profile left = verge(-1);
  const Profile right = verge(1);
  for (std::size_t i = 0; i < headings.size(); ++i) sections_.push_back({headings[i], left[i], right[i]});
}

double Road::along_of(std::size_t section) const { return first_ + static_cast<double>(section) * kSectionPitch; }

Vec2 Road::centre(double along) const {
  return route_.position(along) + way_in_ * std::min(along, 0.0) + way_out_ * std::max(along - route_.length(), 0.0);
}

std::span<const Road::Section> Road::sections_in(Stretch stretch) const {
  const auto last = static_cast<double>(sections_.size() - 1);
  const auto from = static_cast<std::size_t>(std::clamp((stretch.from - first_) / kSectionPitch, 0.0, last));
  const auto to = static_cast<std::size_t>(std::clamp((stretch.to - first_) / kSectionPitch + 1, 0.0, last));
  return std::span(sections_).subspan(from, to - from + 1);
}

Road::Section Road::section_at(double along) const {
  const std::span<const Section> ends = sections_in({along, along});
  const Section& a = ends.front();
  const Section& b = ends.back();
  const double share = std::clamp((along - along_of(&a - sections_.data())) / kSectionPitch, 0.0, 1.0);
  const auto between = [&](double from, double to) { return from + (to - from) * share; };
  return {between(a.heading, b.heading), between(a.left, b.left), between(a.right, b.right)};
}

Vec2 Road::place(double along, double right, Stretch files, bool narrows) const {
  const Section section = section_at(along);
  const double room = section.left + section.right;
  if (room >= files.size()) {
    right += std::max(0.0, -section.left - files.from) - std::max(0.0, files.to - section.right);
  } else {
    const double from_middle = right - (files.from + files.to) / 2;
    right = (section.right - section.left) / 2 + from_middle * (narrows ? room / files.size() : 1);
  }
  return centre(along) + right_of(direction_of(section.heading)) * right;
}

double Road::width(Stretch stretch) const {
  const auto across = [](const Section& section) { return section.left + section.right; };
  return across(std::ranges::min(sections_in(stretch), {}, across));
}

bool Road::straight(Stretch stretch) const {
  constexpr double kStraightDegrees = 0.05;
  const auto [least, most] = std::ranges::minmax(sections_in(stretch), {}, &Section::heading);
  return most.heading - least.heading < kStraightDegrees;
}

}  // namespace muster
