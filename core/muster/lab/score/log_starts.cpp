#include "muster/lab/score/log_starts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

struct StartPair {
  Vec2 instance;
  Vec2 logged;
};

/// The least-squares fit of one logged coordinate to one of the instance's.
struct AxisFit {
  AxisFit(std::span<const StartPair> pairs, double Vec2::*from, double Vec2::*to) {
    const auto count = static_cast<double>(pairs.size());
    Vec2 mean;
    for (const StartPair& pair : pairs) mean += Vec2{pair.instance.*from, pair.logged.*to} / count;
    double spread = 0;
    double shared = 0;
    for (const StartPair& pair : pairs) {
      spread += square(pair.instance.*from - mean.x);
      shared += (pair.instance.*from - mean.x) * (pair.logged.*to - mean.y);
    }
    slope = spread > 1e-9 ? shared / spread : 1;
    offset = mean.y - slope * mean.x;
    double error = 0;
    for (const StartPair& pair : pairs)
      error += std::abs(pair.logged.*to - offset - slope * pair.instance.*from) / count;
    fits = error < 0.1 * std::abs(slope);
  }

  double slope = 1;
  double offset = 0;
  bool fits = false;
};

}  // namespace

std::string mismatch_of_starts(std::span<const NamedStart> logged, std::span<const NamedStart> instance,
                               double tolerance) {
  if (logged.empty() || instance.empty()) return "";
  std::vector<StartPair> pairs;
  double by_name = 0;
  double by_place = 0;
  for (const NamedStart& start : logged) {
    const auto gap_to = [&](const NamedStart& other) { return distance(start.second, other.second); };
    by_place += gap_to(std::ranges::min(instance, {}, gap_to)) / static_cast<double>(logged.size());
    const auto same = std::ranges::find(instance, start.first, &NamedStart::first);
    if (same == instance.end()) continue;
    pairs.push_back({same->second, start.second});
    by_name += gap_to(*same);
  }
  // An engine may name the units as it likes.
  if (by_place <= tolerance / 2 ||
      (pairs.empty() ? by_place : by_name / static_cast<double>(pairs.size())) <= tolerance)
    return "";

  const AxisFit x(pairs, &Vec2::x, &Vec2::x);
  const AxisFit y(pairs, &Vec2::y, &Vec2::y);
  if (pairs.size() > 2 && x.fits && y.fits) {
    const char* cause = x.slope < 0                                            ? "its x axis is flipped"
                        : y.slope < 0                                          ? "its y axis is flipped"
                        : std::abs(x.slope - 1) + std::abs(y.slope - 1) > 0.05 ? "it has another scale"
                                                                               : "its starts are shifted";
    const auto tidy = [](double value) { return std::round(value * 1e3) / 1e3 + 0.0; };
    return fmt::format("{}; if it is of this instance, score it with --scale {},{} --origin {},{}", cause,
                       tidy(x.slope), tidy(y.slope), tidy(x.offset), tidy(y.offset));
  }
  if (pairs.size() > 2 && AxisFit(pairs, &Vec2::x, &Vec2::y).fits && AxisFit(pairs, &Vec2::y, &Vec2::x).fits)
    return "its x and y are swapped; score it with --columns that name them the other way round";
  return fmt::format(
      "its starts differ, as those of a stale log do: unit {} is at ({:.4g}, {:.4g}); export the instances and run the "
      "engine again",
      excerpt(logged[0].first), logged[0].second.x, logged[0].second.y);
}

}  // namespace muster
