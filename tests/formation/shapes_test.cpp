#include <algorithm>
#include <numbers>

#include "muster/base/angles.hpp"
#include "muster/base/random.hpp"
#include "muster/formation/layout.hpp"
#include "muster/formation/play.hpp"
#include "muster/marching/anchor_route.hpp"
#include "muster/world/grid.hpp"
#include "support/catch.hpp"

namespace muster {
namespace {

FormationConfig shape_named(std::string_view shape, bool filled = false) {
  FormationConfig config;
  config.shape = shape;
  config.filled = filled;
  return config;
}

std::vector<Vec2> offsets_of(const FormationConfig& config, int count) {
  return positions_of(lay_out(config, {count, 0.35}).slots);
}

double closest_pair(std::vector<Vec2> points) {
  std::ranges::sort(points, {}, &Vec2::x);
  double closest = 1e9;
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (std::size_t j = i + 1; j < points.size() && points[j].x - points[i].x < closest; ++j) {
      closest = std::min(closest, distance(points[i], points[j]));
    }
  }
  return closest;
}

bool near(Vec2 a, Vec2 b) { return distance(a, b) < 1e-9; }

void require_sound(const FormationConfig& config, int count, double facing, const TerrainView& view) {
  const Pose pose = {{64.3, 63.8}, facing};
  const std::vector<Vec2> slots = positions_of(to_map(lay_out(config, {count, 0.35, &view, pose}).slots, pose));
  const double closest = closest_pair(slots);
  const bool finite = std::ranges::all_of(slots, [](Vec2 slot) { return std::isfinite(slot.x + slot.y); });
  if (std::ssize(slots) == count && finite && closest >= config.spacing - 1e-9) return;
  FAIL(config.shape << (config.filled ? " filled" : "") << " of " << count << " has " << slots.size()
                    << " slots, the closest " << closest << " apart");
}

}  // namespace

TEST_CASE("every shape has n slots, none closer than the spacing, at counts 1 to 500 and any facing") {
  const TerrainView view(Grid(128, 128), "land", 0.35);
  Random random(1);
  for (const Choice& shape : shape_choices()) {
    if (shape.name == "custom") continue;
    for (const bool filled : {false, true}) {
      const FormationConfig config = shape_named(shape.name, filled);
      if (filled && offsets_of(config, 50) == offsets_of(shape_named(shape.name), 50)) continue;
      for (int count = 1; count <= 500; ++count) require_sound(config, count, random.uniform(-180, 180), view);
    }
  }
  SUCCEED();
}

TEST_CASE("and so with any parameters") {
  const TerrainView view(Grid(128, 128), "land", 0.35);
  const std::vector<Choice> shapes = shape_choices();
  Random random(2);
  for (int trial = 0; trial < 3000; ++trial) {
    FormationConfig config = shape_named(shapes[random.below(static_cast<int>(shapes.size()))].name, random.below(2));
    if (config.shape == "custom") continue;
    config.spacing = random.uniform(0.9, 4);
    config.units_per_line = 1 + random.below(20);
    config.line_gap = random.uniform(0.1, 5);
    config.stagger = random.uniform(-3, 3);
    config.points = 3 + random.below(30);
    config.inner_ratio = random.uniform(0.1, 0.95);
    config.aspect = square(random.uniform(0.15, 7));
    config.fan = {random.uniform(0, 90), random.uniform(1, 90), random.uniform(0.1, 5),
                  1 + random.below(5),   random.below(2) == 0,  "forward",
                  random.below(2) == 0,  1 + random.below(9)};
    require_sound(config, 1 + random.below(120), random.uniform(-180, 180), view);
  }
  SUCCEED();
}

TEST_CASE("a star has five tips and five deep notches at 10, 50 and 500 units") {
  for (const bool filled : {false, true}) {
    for (const int count : {10, 50, 500}) {
      std::vector<double> reach(10);
      for (const Vec2 slot : offsets_of(shape_named("star", filled), count)) {
        const int ray = floor_to_int(degrees_of(slot) / 36 + 10.5) % 10;
        if (dot(normalized(slot), direction_of(36 * ray)) > 0.997) reach[ray] = std::max(reach[ray], length(slot));
      }
      INFO(count << (filled ? " filled" : ""));
      for (int ray = 0; ray < 10; ++ray) CHECK(reach[ray] / reach[0] == Approx(ray % 2 ? 0.38 : 1).margin(0.06));
    }
  }
}

TEST_CASE("an outline circle has the textbook radius and faces out or in") {
  FormationConfig config = shape_named("circle");
  for (const Pose& slot : lay_out(config, {17, 0.35}).slots) {
    CHECK(length(slot.position) == Approx(1.5 / (2 * std::sin(std::numbers::pi / 17))));
    CHECK(near(direction_of(slot.facing), normalized(slot.position)));
  }
  config.face = "inward";
  for (const Pose& slot : lay_out(config, {17, 0.35}).slots) {
    CHECK(near(direction_of(slot.facing), -normalized(slot.position)));
  }
}

TEST_CASE("a grid has the ranks asked for, and stagger sweeps its wings back") {
  FormationConfig config;
  config.spacing = 2;
  config.units_per_line = 3;
  config.line_gap = 5;
  config.stagger = 0.5;
  const std::vector<Vec2> slots = offsets_of(config, 6);
  CHECK(near(slots[0] - slots[1], {-1, -2}));
  CHECK(near(slots[2] - slots[1], {-1, 2}));
  CHECK(near(slots[4] - slots[1], {-5, 0}));
}

TEST_CASE("line, column, wedge, vee, rectangle, half circle and rings are as drawn on paper") {
  const auto from_first = [](std::string_view shape, int count, int slot) {
    const std::vector<Vec2> slots = offsets_of(shape_named(shape), count);
    return slots[slot] - slots[0];
  };
  CHECK(near(from_first("line", 5, 4), {0, 6}));
  CHECK(near(from_first("column", 5, 4), {-6, 0}));
  CHECK(near(from_first("wedge", 6, 4), {-3, 0}));
  CHECK(near(from_first("wedge", 6, 5), {-3, 1.5}));
  CHECK(near(from_first("vee", 5, 4), Vec2{-3, 3} / std::sqrt(2)));
  CHECK(near(from_first("rectangle", 12, 6), {-3, 6}));
  CHECK(near(from_first("half_circle", 4, 3), {0, 3}));
  const std::vector<Vec2> rings = offsets_of(shape_named("rings"), 21);
  for (int slot = 0; slot < 21; ++slot) CHECK(length(rings[slot]) == Approx(slot < 6 ? 1.5 : 3.75));
}

TEST_CASE("spacing grows only when the largest unit needs it") {
  FormationConfig config;
  config.spacing = 1.1;
  CHECK(lay_out(config, {4, 0.35}).spacing == 1.1);
  CHECK(closest_pair(positions_of(lay_out(config, {4, 1.4}).slots)) > 2.8 * 1.1);
}

TEST_CASE("facing turns forward to the heading and right to its right") {
  const std::vector<Pose> slots = {{{2, 1}, 100}};
  const Pose placed = to_map(slots, {{10, 20}, 90}).front();
  CHECK(placed.position == Vec2{9, 22});
  CHECK(placed.facing == -170);
}

TEST_CASE("a fan of three is a leader with one on each flank") {
  FormationConfig config = shape_named("fan");
  const std::vector<Vec2> slots = offsets_of(config, 3);
  CHECK((near(slots[0], {0, 0}) && near(slots[1], {0, -2.1}) && near(slots[2], {0, 2.1})));
  CHECK(offsets_of(config, 4)[3].x < 0);

  SECTION("its keys move the slots") {
    config.fan = {.start_angle = 30, .ring_gap = 4, .sweep = "forward", .slot_at_goal = false, .max_per_side = 1};
    const std::vector<Vec2> moved = offsets_of(config, 9);
    CHECK(near(moved[0], {2, -std::sqrt(12)}));
    CHECK(near(moved[3], {4, std::sqrt(48)}));
    CHECK(length(moved[8]) == Approx(20));
  }
  SECTION("a full circle also has slots ahead") {
    CHECK(std::ranges::max(offsets_of(config, 30), {}, &Vec2::x).x <= 0);
    config.fan.full_circle = true;
    CHECK(std::ranges::max(offsets_of(config, 30), {}, &Vec2::x).x > 2);
  }
  SECTION("in a passage it folds in behind the leader") {
    const TerrainView view(grid_from_rows({"############", "............", "############"}), "land", 0.35);
    const std::vector<Pose> folded = lay_out(config, {3, 0.35, &view, {{9.5, 1.5}, 0}}).slots;
    for (const Pose& slot : folded) CHECK((slot.position.x <= 0 && std::abs(slot.position.y) < 0.15));
  }
}

TEST_CASE("a cluster takes the cells nearest on foot, not those across a wall") {
  const TerrainView view(grid_from_rows({"......", "#####.", "......"}), "land", 0.35);
  FormationConfig config = shape_named("cluster");
  config.spacing = 1;
  const Pose pose = {{0.5, 0.5}, 33};
  const std::vector<Pose> slots = to_map(lay_out(config, {5, 0.35, &view, pose}).slots, pose);
  for (int slot = 0; slot < 5; ++slot) CHECK(near(slots[slot].position, {slot + 0.5, 0.5}));
}

TEST_CASE("custom slots keep their offsets, orientations and roles") {
  FormationConfig config = shape_named("custom");
  config.slots = {{9, 1}, {5, 0}, {7, 0}};
  config.orientations = {10, 20, 30};
  config.roles = {"scout", "guard"};
  const Layout layout = lay_out(config, {7, 0.35});
  CHECK(positions_of(layout.slots) == config.slots);
  CHECK(layout.slots[2].facing == 30);
  CHECK(layout.roles == std::vector<std::string>{"scout", "guard", "guard"});
}

TEST_CASE("roles are dealt from the inside or from the front") {
  FormationConfig config = shape_named("column");
  config.roles = {"a", "b"};
  config.role_counts = {3};
  CHECK(lay_out(config, {5, 0.35}).roles == std::vector<std::string>{"b", "a", "a", "a", "b"});
  config.role_order = "front_to_back";
  CHECK(lay_out(config, {5, 0.35}).roles == std::vector<std::string>{"a", "a", "a", "b", "b"});
}

TEST_CASE("the mean facing is circular") {
  CHECK(mean_pose(std::vector<Pose>{{{0, 0}, 170}, {{2, 4}, -150}}).facing == Approx(-170));
  CHECK(mean_pose(lay_out(shape_named("circle"), {7, 0.35}).slots).facing == 0);
}

TEST_CASE("keyframes are walked or jumped") {
  SlotScript script;
  script.times = {2, 6};
  script.points = {{4, 0}, {4, 8}};
  CHECK(keyframed_position(script, {0, 0}, 1) == Vec2{2, 0});
  CHECK(keyframed_position(script, {0, 0}, 5) == Vec2{4, 6});
  CHECK(keyframed_position(script, {0, 0}, 9) == Vec2{4, 8});
  script.motion = "jump";
  CHECK(keyframed_position(script, {0, 0}, 1.9) == Vec2{0, 0});
  CHECK(keyframed_position(script, {0, 0}, 5) == Vec2{4, 0});
}

TEST_CASE("a cover point takes the nearest slot within reach, and only one") {
  Play play;
  play.cover = {{1, 0}, {30, 0}};
  std::vector<Vec2> slots = {{-1, 0}, {2, 0}, {20, 0}};
  snap_to_cover(play, slots);
  CHECK(slots == std::vector<Vec2>{{-1, 0}, {1, 0}, {20, 0}});
}

TEST_CASE("an anchor walks through a pillar but round a house, and knows that a door has no room") {
  const std::vector<Vec2> stops = {{10.5, 30.5}, {90.5, 30.5}};
  const std::vector<Vec2> slots = offsets_of(shape_named("line"), 9);
  const auto route_among = [&](const std::vector<Rect>& walls) {
    Grid map(100, 61);
    for (const Rect& wall : walls) map.fill(wall, Tile::of_weight(kWallWeight));
    return AnchorRoute({map, TerrainView(map, "land", 0.35), stops, slots, 180, false, {}});
  };
  CHECK(route_among({{50, 29, 2, 2}}).length() == Approx(80));

  const AnchorRoute round = route_among({{45, 25, 10, 10}});
  CHECK(round.length() > 82);
  for (int along = 0; along < round.length(); ++along) CHECK(round.fits(along));

  const AnchorRoute door = route_among({{50, 0, 2, 29}, {50, 32, 2, 29}});
  CHECK(!door.fits(40.0));
  CHECK(door.fits(46.0));
}

}  // namespace muster
