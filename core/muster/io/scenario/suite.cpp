// Others compare their results with ours on these instances, so a change to any of them needs a new version.
#include "muster/io/scenario/suite.hpp"

#include <array>
#include <nlohmann/json.hpp>

#include "muster/base/angles.hpp"
#include "muster/base/random.hpp"

namespace muster {
namespace {

int draw_between(int least, int most, Random& random) { return least + random.below(most - least + 1); }

/// Rectangles that leave `gaps`, each a top and a width, in a wall down the whole map.
Json wall_with_gaps(int x, int thickness, const Json& map, const std::vector<std::pair<int, int>>& gaps) {
  Json walls = Json::array();
  int top = 0;
  for (const auto& [gap, width] : gaps) {
    walls.push_back({x, top, thickness, gap - top});
    top = gap + width;
  }
  walls.push_back({x, top, thickness, map.at("height").get<int>() - top});
  return walls;
}

void draw_door(Json& task, Random& random) {
  const int top = draw_between(14, 28, random);
  task["map"]["walls"] = wall_with_gaps(36, 1, task["map"], {{top, draw_between(2, 5, random)}});
}

void draw_counterflow(Json& task, Random& random) {
  const int width = draw_between(6, 12, random);
  task["map"]["walls"] = wall_with_gaps(26, 28, task["map"], {{16 - width / 2, width}});
}

void draw_circle(Json& task, Random& random) {
  constexpr Vec2 kCentre = {28, 28};
  const int count = draw_between(50, 90, random);
  const double turn = random.uniform(0, 360);
  for (int unit = 0; unit < count; ++unit) {
    const Vec2 offset = direction_of(turn + 360.0 * unit / count) * 24;
    task["groups"][0]["spawn"]["positions"].push_back({kCentre.x + offset.x, kCentre.y + offset.y});
    task["orders"].push_back({{"units", Json::array({unit})}, {"goal", {kCentre.x - offset.x, kCentre.y - offset.y}}});
  }
}

/// A narrow one on the straight way, and a wide one beside it.
void draw_bridges(Json& task, Random& random) {
  const int narrow = draw_between(1, 2, random);
  task["map"]["walls"] = wall_with_gaps(32, 6, task["map"], {{20, narrow}, {draw_between(27, 34, random), 6}});
}

/// The near gap closes as the group comes, and a building goes up beyond the far one.
void draw_changes(Json& task, Random& random) {
  const int far = draw_between(32, 40, random);
  task["map"]["walls"] = wall_with_gaps(36, 2, task["map"], {{14, 5}, {far, 5}});
  task["events"][0]["tick"] = draw_between(40, 140, random);
  task["events"][1]["rect"] = {44, far - 6, 5, 5};
}

/// Each worker has its own queue: to the mine, to the base and back.
void draw_workers(Json& task, Random& random) {
  const int count = draw_between(20, 30, random);
  task["groups"][0]["count"] = count;
  task["map"]["walls"] = wall_with_gaps(22, 3, task["map"], {{draw_between(11, 16, random), 4}});
  for (const int x : {38, 9, 38}) {
    for (int unit = 0; unit < count; ++unit) {
      const Json goal = {x + 1.5 * (unit % 3), 8 + 1.5 * static_cast<int>(unit / 3)};
      task["orders"].push_back({{"units", Json::array({unit})}, {"goal", goal}, {"queued", true}, {"dwell", 1}});
    }
  }
}

struct Family {
  std::string_view name;
  std::string_view task;
  void (*draw)(Json& task, Random& random) = nullptr;
};

constexpr std::array<Family, kSuiteFamilies> kFamilies = {{
    {"open-ground", R"({"map": {"width": 96, "height": 64},
       "workload": {"min_units": 80, "max_units": 160, "min_distance": 40, "max_distance": 70}})"},
    {"door", R"({"map": {"width": 72, "height": 46},
       "groups": [{"name": "army", "count": 120, "spawn": {"around": [20, 23]}}],
       "orders": [{"group": "army", "goal": [56, 23]}]})",
     draw_door},
    {"counterflow", R"({"map": {"width": 80, "height": 32},
       "groups": [{"name": "east", "count": 50, "spawn": {"around": [13, 16]}},
                  {"name": "west", "count": 50, "spawn": {"around": [67, 16]}}],
       "orders": [{"group": "east", "goal": [67, 16]}, {"group": "west", "goal": [13, 16]}]})",
     draw_counterflow},
    {"circle", R"({"map": {"width": 56, "height": 56}, "groups": [{"name": "ring"}]})", draw_circle},
    {"rooms", R"({"map": {"width": 64, "height": 64, "generate": {"kind": "rooms", "room_size": 8, "passage_width": 2}},
       "workload": {"groups": 3, "min_units": 12, "max_units": 25, "min_distance": 30, "max_distance": 70}})"},
    {"maze", R"({"map": {"width": 34, "height": 34, "generate": {"kind": "maze", "passage_width": 2}},
       "workload": {"groups": 3, "min_units": 8, "max_units": 16, "min_distance": 25, "max_distance": 60}})"},
    {"two-bridges", R"({"map": {"width": 70, "height": 46},
       "groups": [{"name": "army", "count": 100, "spawn": {"around": [15, 20]}}],
       "orders": [{"group": "army", "goal": [55, 20]}]})",
     draw_bridges},
    {"mixed-army", R"({"map": {"width": 112, "height": 80, "generate": {"kind": "highlands"}},
       "unit_types": {"scout": {"speed": 4.5, "radius": 0.25}, "siege": {"speed": 2},
                      "flyer": {"speed": 4, "mobility": "air"}},
       "groups": [{"name": "army", "units": [{"type": "default", "count": 40}, {"type": "scout", "count": 16},
                                             {"type": "siege", "count": 16}, {"type": "flyer", "count": 8}]}],
       "workload": {"min_distance": 40, "max_distance": 80}})"},
    {"march", R"({"map": {"width": 112, "height": 80, "generate": {"kind": "highlands", "passage_width": 5}},
       "groups": [{"name": "army", "march": {"mode": "anchor"}}],
       "workload": {"min_units": 30, "max_units": 60, "min_distance": 40, "max_distance": 80}})"},
    {"changing-ground", R"({"map": {"width": 72, "height": 48},
       "groups": [{"name": "army", "count": 80, "spawn": {"around": [14, 16]}}],
       "orders": [{"group": "army", "goal": [60, 16]}],
       "events": [{"type": "set_terrain", "rect": [36, 14, 2, 5]}, {"type": "set_terrain", "tick": 240}]})",
     draw_changes},
    {"match", R"({"map": {"width": 96, "height": 72, "generate": {"kind": "highlands"}},
       "workload": {"kind": "play", "seconds": 20, "min_units": 40, "max_units": 70}})"},
    {"workers", R"({"map": {"width": 48, "height": 30},
       "groups": [{"name": "workers", "spawn": {"around": [10, 15]}}]})",
     draw_workers},
}};

/// Seed 1 has the first.
const Family& family_of(std::int64_t seed) { return kFamilies[(seed + kSuiteFamilies - 1) % kSuiteFamilies]; }

}  // namespace

std::string_view suite_family(std::int64_t seed) { return family_of(seed).name; }

Json suite_instance(std::int64_t seed) {
  const Family& family = family_of(seed);
  Json task = parse_json(family.task, family.name);
  Random random(seed, "suite");
  if (family.draw != nullptr) family.draw(task, random);
  // Or the draw would depend on the formation.
  if (task.contains("workload")) task["workload"].update({{"radius", 0.35}, {"spacing", 1.5}});
  return task;
}

}  // namespace muster
