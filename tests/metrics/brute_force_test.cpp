#include "metrics/puppets.hpp"
#include "muster/base/random.hpp"
#include "muster/metrics/crossings.hpp"
#include "muster/metrics/trails.hpp"
#include "support/catch.hpp"

using namespace muster;
using test::Puppets;

namespace {

bool segments_cross(Vec2 a, Vec2 b, Vec2 c, Vec2 d) {
  return cross(b - a, c - a) * cross(b - a, d - a) < 0 && cross(d - c, a - c) * cross(d - c, b - c) < 0;
}

bool polylines_cross(const std::vector<Vec2>& one, const std::vector<Vec2>& other) {
  for (std::size_t i = 1; i < one.size(); ++i) {
    for (std::size_t j = 1; j < other.size(); ++j) {
      if (segments_cross(one[i - 1], one[i], other[j - 1], other[j])) return true;
    }
  }
  return false;
}

std::int64_t crossing_pairs(const std::vector<std::vector<Vec2>>& lines) {
  std::int64_t pairs = 0;
  for (std::size_t i = 0; i < lines.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) pairs += polylines_cross(lines[i], lines[j]);
  }
  return pairs;
}

Vec2 random_point(Random& random, double low, double high) {
  return {random.uniform(low, high), random.uniform(low, high)};
}

/// Every pair at every tick.
struct PlainObserver {
  void observe(const Units& units) {
    std::int64_t pairs = 0;
    for (std::size_t i = 0; i < units.size(); ++i) {
      if (i == trails.size()) trails.push_back({units.position[i]});
      if (distance(trails[i].back(), units.position[i]) >= 1) trails[i].push_back(units.position[i]);
      for (std::size_t j = 0; j < i; ++j) {
        if (!units.alive[i] || !units.alive[j] || units.ghost[i] || units.ghost[j]) continue;
        const double depth = 1 - distance(units.position[i], units.position[j]) / (units.radius[i] + units.radius[j]);
        deepest = std::max(deepest, depth);
        pairs += depth > 0.01;
      }
    }
    most_pairs = std::max(most_pairs, pairs);
    pair_ticks += pairs;
  }

  std::vector<std::vector<Vec2>> trails;
  double deepest = 0;
  std::int64_t most_pairs = 0;
  std::int64_t pair_ticks = 0;
};

void wander(Puppets& scene, Random& random, double stride) {
  const Units& units = scene.state.units;
  std::vector<Vec2> next = units.position;
  for (std::size_t unit = 0; unit < next.size(); ++unit) {
    // Some stand, some drift one way, and a few leap.
    if (!units.alive[unit] || unit % 5 == 0) continue;
    next[unit] += random_point(random, -stride, stride) * (unit % 31 == 1 ? 8 : 1) + Vec2{0.03, 0.02} * (unit % 3);
  }
  scene.step(next);
}

}  // namespace

TEST_CASE("overlap and crossings equal a search of all pairs, as units come and go") {
  const int seed = GENERATE(range(0, 12));
  Random random(seed);
  Puppets scene(Grid(64, 64), {.simd = seed % 2 == 0});
  const double spread = 6 + 4 * seed;
  const auto add_unit = [&] {
    const int unit =
        scene.add(random_point(random, 5, 5 + spread), random.below(20) == 0 ? 2.5 : random.uniform(0.2, 0.5));
    scene.state.units.ghost[unit] = random.below(10) == 0;
  };
  PlainObserver plain;
  for (int unit = 0; unit < 60 + seed; ++unit) add_unit();
  for (const Vec2 start : scene.state.units.position) plain.trails.push_back({start});
  for (int tick = 0; tick < 70 + seed; ++tick) {
    if (tick % 23 == 11) add_unit();
    if (tick % 19 == 5) scene.remove(random.below(60));
    wander(scene, random, 0.3);
    plain.observe(scene.state.units);
  }
  for (std::size_t unit = 0; unit < plain.trails.size(); ++unit) {
    plain.trails[unit].push_back(scene.state.units.position[unit]);
  }
  REQUIRE(plain.pair_ticks > 0);
  CHECK(scene.real("max_overlap") == Approx(plain.deepest).margin(1e-12));
  CHECK(scene.count("overlapping_pairs") == plain.most_pairs);
  CHECK(scene.real("overlap_time") == Approx(plain.pair_ticks * 0.05).epsilon(1e-12));
  CHECK(scene.count("path_crossings") == crossing_pairs(plain.trails));
  CHECK_FALSE(std::get<bool>(scene.value("crossings_estimated")));
}

TEST_CASE("crossings in a long file, where most pairs cross early, equal a search of all pairs") {
  Random random(GENERATE(1, 2, 3));
  std::vector<std::vector<Vec2>> trails(200);
  for (std::vector<Vec2>& trail : trails) {
    // Most weave about the middle; the rest keep to a lane but for a rare swerve.
    const bool weaves = random.below(8) > 0;
    const double lane = random.uniform(0.55, 1);
    for (Vec2 at = {random.uniform(0, 2), 0}; at.x < 25; at.x += random.uniform(-0.3, 1.6)) {
      at.y = weaves ? random.uniform(0.1, 0.5) : lane - (random.below(40) == 0 ? random.uniform(0, 0.45) : 0);
      trail.push_back(at);
    }
  }
  const std::int64_t pairs = crossing_pairs(trails);
  CHECK(count_trail_crossings(trails, Executor()) == pairs);
  CHECK(count_trail_crossings(trails, Executor({.simd = false})) == pairs);
}

TEST_CASE("wall penetration equals a search of all cells") {
  Random random(GENERATE(range(0, 40)));
  Grid map(24, 24);
  for (int wall = 0; wall < 12; ++wall) map.set({random.below(24), random.below(24)}, Tile::of_weight(kWallWeight));
  Puppets scene(map);
  const double radius = random.uniform(0.2, random.below(2) == 0 ? 0.5 : 2);
  Vec2 at = random_point(random, 4, 20);
  scene.add(at, radius);
  double deepest = 0;
  for (Vec2 heading; deepest < 0.5;) {
    heading = limited(heading + random_point(random, -0.02, 0.02), 0.1);
    scene.step({at += heading});
    for (int y = -1; y <= 24; ++y) {
      for (int x = -1; x <= 24; ++x) {
        const Vec2 nearest = {std::clamp<double>(at.x, x, x + 1), std::clamp<double>(at.y, y, y + 1)};
        if (map.at({x, y}).surface == Surface::wall) deepest = std::max(deepest, 1 - distance(at, nearest) / radius);
      }
    }
    if (deepest > 0) REQUIRE(scene.real("wall_penetration") == Approx(deepest).margin(1e-9));
  }
}

TEST_CASE("touching and collinear lines do not cross") {
  const Executor executor;
  const auto count = [&](Vec2 c, Vec2 d) {
    const std::vector<Vec2> starts = {{0, 0}, c}, ends = {{4, 4}, d};
    const std::vector<std::vector<Vec2>> trails = {{starts[0], ends[0]}, {c, d}};
    CHECK(count_trail_crossings(trails, executor) == count_line_crossings(starts, ends, executor));
    return count_line_crossings(starts, ends, executor);
  };
  CHECK(count({0, 4}, {4, 0}) == 1);
  CHECK(count({0, 4}, {2, 2}) == 0);
  CHECK(count({4, 4}, {6, 0}) == 0);
  CHECK(count({1, 1}, {6, 6}) == 0);
  CHECK(count({2, 2}, {2, 2}) == 0);
}

TEST_CASE("planned crossings equal a search of all pairs") {
  const int count = GENERATE(0, 1, 2, 65, 700, 2500);
  const std::string kind = GENERATE("scatter", "march", "reversal", "lattice");
  Random random(count);
  std::vector<Vec2> starts, ends;
  for (int line = 0; line < count; ++line) {
    Vec2 start = random_point(random, 0, 50), end = random_point(random, 0, 50);
    if (kind == "march") end = start + Vec2{300, 70} + end * 0.05;
    if (kind == "reversal") end = Vec2{300, 70} - start + end * 0.05;
    if (kind == "lattice") start = centre_of(cell_of(start / 5)), end = centre_of(cell_of(end / 5));
    starts.push_back(start);
    ends.push_back(end);
  }
  std::int64_t pairs = 0;
  for (int i = 0; i < count; ++i) {
    for (int j = 0; j < i; ++j) pairs += segments_cross(starts[i], ends[i], starts[j], ends[j]);
  }
  CHECK(count_line_crossings(starts, ends, Executor({.threads = 2})) == pairs);
  CHECK(count_line_crossings(starts, ends, Executor({.simd = false})) == pairs);
}

TEST_CASE("a sample of trails estimates the crossings of all, and says so") {
  Random random(5);
  const Executor executor;
  State state;
  TrailObserver all(1), sampled(1, 300);
  std::vector<Vec2> starts, ends;
  for (int unit = 0; unit < 900; ++unit) {
    // The later half is unlike the first, so a sample that favoured early units would be far off.
    starts.push_back(random_point(random, 0, 50));
    ends.push_back(unit < 450 ? starts.back() + Vec2{2, 0} : random_point(random, 0, 50));
    state.units.add(starts.back(), 0.35, 3);
    for (TrailObserver* observer : {&all, &sampled}) observer->observe(state, executor);
  }
  state.units.position = ends;
  const PathCrossings exact = all.finish(state, executor), estimate = sampled.finish(state, executor);
  CHECK(exact.pairs == count_line_crossings(starts, ends, executor));
  CHECK_FALSE(exact.estimated);
  CHECK(estimate.estimated);
  CHECK(estimate.pairs == Approx(exact.pairs).epsilon(0.25));
}

TEST_CASE("no metric but the measured ones depends on threads or instruction set") {
  const auto values_under = [](Execution execution) {
    Random random(3);
    Puppets scene(Grid(100, 100), execution);
    std::vector<Vec2> slots;
    for (int unit = 0; unit < 5003; ++unit) {
      scene.add(random_point(random, 1, 99));
      slots.push_back(scene.state.units.position.back() + random_point(random, -0.5, 0.5));
    }
    scene.send(slots);
    for (int tick = 0; tick < 30; ++tick) wander(scene, random, 0.3);
    return scene.values();
  };
  const auto plain = values_under({.threads = 1, .simd = false});
  const auto fast = values_under({.threads = 2, .simd = true});
  for (std::size_t row = 0; row < plain.size(); ++row) {
    INFO(metric_table()[row].name);
    CHECK((metric_table()[row].measured() || plain[row] == fast[row]));
  }
}
