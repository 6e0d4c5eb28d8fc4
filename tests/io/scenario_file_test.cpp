#include "muster/io/scenario/scenario_file.hpp"

#include "muster/io/results/results_file.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/suggestion.hpp"
#include "support/catch.hpp"

#include <nlohmann/json.hpp>

namespace muster {
namespace {

using test::error_of;
using test::mentions;

/// A valid scenario with `more` members at its start.
std::string scenario_with(const std::string& more) {
  return std::string("{").append(more).append(R"(
    "map": {"width": 40, "height": 20},
    "groups": [{"name": "army", "count": 5, "spawn": {"around": [5, 5]}},
               {"name": "v1.2", "count": 3, "spawn": {"around": [5, 15]}, "formation": {"spacing": 2}}],
    "orders": [{"group": "army", "goal": [30, 10]}, {"group": "v1.2", "goal": [20, 10], "formation": {"shape": "grid"}}]})");
}

ScenarioFile scenario_read(const std::string& more, const std::vector<Setting>& settings = {}) {
  MapLibrary maps;
  return read_scenario(scenario_from_text(scenario_with(more), "some/file.json"), settings, maps);
}

std::string scenario_error(const std::string& more, const std::vector<Setting>& settings = {}) {
  return error_of([&] { scenario_read(more, settings); });
}

std::string json_error(const std::string& text) {
  return error_of([&] { scenario_from_text(text, "f.json"); });
}

}  // namespace

TEST_CASE("a scenario may have comments, whole numbers with a point, and choices in any spelling") {
  const ScenarioFile file = scenario_read(R"(// a line
      "ticks": 200.0, /* a block */ "seed": 1e3, "formation": {"shape": " Half-Circle"}, "assignment": {"algorithm": "IN ORDER"},)");
  CHECK(file.scenario.ticks == 200);
  CHECK(file.scenario.seed == 1000);
  CHECK(file.scenario.name == "file");
  CHECK(file.scenario.tactics.formation.shape == "half_circle");
  CHECK(given_value(file, "assignment.algorithm") == Literal{"in_order", true});
}

TEST_CASE("an order inherits from its group, and a group from the scenario") {
  const Scenario scenario = scenario_read(R"("formation": {"shape": "star", "spacing": 3},)").scenario;
  CHECK(scenario.orders[0].tactics.formation.shape == "star");
  CHECK(scenario.orders[0].tactics.formation.spacing == 3);
  CHECK(scenario.orders[1].tactics.formation.shape == "grid");
  CHECK(scenario.orders[1].tactics.formation.spacing == 2);
}

TEST_CASE("faulty JSON is refused with its line and cause") {
  const std::vector<std::pair<std::string, std::string>> cases = {
      {"{\n\"a\": 1,\n\"b\": {},\n\"a\": 2}", "f.json: line 4: duplicate key \"a\""},
      {"{\"a\": 1,\n\"b\": 2, // note\n\n}", "line 2: trailing comma"},
      {"{\"a\": [\n[1, 2],\n]}", "line 2: trailing comma"},
      {"{\"a\": 1\n\"b\": 2}", "line 2: not valid JSON"},
      {"{\"a\": 1,\n\"b\": }", "line 2: not valid JSON"},
      {"{\"a\": 1e999}", "overflow"},
      {R"({"a": "maps\arena"})", "backslash"},
      {"{\"a\": [1", "cut short"},
      {" \n", "empty"},
      {"[1]", "not a scenario"},
      {std::string("{}\0x", 4), "zero byte"},
      {std::string(100'000, '['), "nesting"},
      {R"({"format": 2, "novel": 1})", "format: 2 is newer"}};
  for (const auto& [text, expected] : cases) {
    INFO(json_error(text));
    CHECK(mentions(json_error(text), expected));
  }
}

TEST_CASE("all of a scenario's faults are reported together, each with its path and remedy") {
  const std::string error = scenario_error(
      R"("tikcs": 5, "dt": -1, "seed": 1.5, "arrival_radius": "2", "formation": {"shape": "stra", "slots": [[0, 0], [1]]},
         "expect": {"arived": {"min": 1}, "stuck": {}, "units": {"min": 2, "max": 1}},)",
      {{"orders.0.goal", "[10, 30]"},
       {"groups.army.count", "0"},
       {"map.walls", "[[90, 90, 1, 1]]"},
       {"orders.1.group", "navy"}});
  INFO(error);
  for (const char* expected :
       {"some/file.json: 12 errors", "tikcs: unknown key; did you mean \"ticks\"?", "dt: -1 is out of range",
        "seed: 1.5 has the wrong type; expected whole number", "arrival_radius: \"2\"", "did you mean \"star\"?",
        "formation.slots.1: [1]", "did you mean \"arrived\"?", "expect.stuck: has no bound",
        "expect.units: min 2 is above", "groups.army.count: 0 is out of range", "map.walls.0",
        "orders.1.group: \"navy\""}) {
    INFO(expected);
    CHECK(mentions(error, expected));
  }
  CHECK(mentions(scenario_error("", {{"orders.0.goal", "[10, 30]"}}), "swapped"));
}

TEST_CASE("a setting reaches an entry by its name or index") {
  const Scenario scenario = scenario_read("", {{"groups.army.count", "7"},
                                               {"groups.v1.2.count", "9"},
                                               {"orders.1.goal.0", "11"},
                                               {"unit_types.default.speed", "2"},
                                               {"name", "2024"}})
                                .scenario;
  CHECK(scenario.groups[0].count == 7);
  CHECK(scenario.groups[1].count == 9);
  CHECK(scenario.orders[1].goal == Vec2{11, 10});
  CHECK(scenario.unit_types[0].speed == 2);
  CHECK(scenario.name == "2024");

  CHECK(mentions(scenario_error("", {{"groups.armey.count", "1"}}), "did you mean \"army\"?"));
  CHECK(mentions(scenario_error("", {{"orders.2.tick", "1"}}), "from 0 to 1"));
  CHECK(mentions(scenario_error("", {{"map.width.x", "1"}}), "one value"));
  CHECK(mentions(scenario_error("", {{"unit_types.defualt.speed", "1"}}), "did you mean \"default\"?"));
  CHECK(scenario_error("", {{"unit_types.tank.speed", "1"}, {"groups.0.type", "tank"}}).empty());
}

TEST_CASE("a resolved scenario resolves to itself, and keeps an override that equals its parent") {
  const std::string resolved =
      pretty_json(resolved_scenario(scenario_read(R"("sweep": {"vary": {"dt": [0.1, 0.2]}},)")));
  CHECK(mentions(resolved, "\"arrival_radius\": 0.2"));
  CHECK(pretty_json(resolved_scenario(parse_scenario(resolved, "other.json"))) == resolved);

  MapLibrary maps;
  const Scenario varied =
      read_scenario(scenario_from_text(resolved, "r"), {{"formation.shape", "star"}}, maps).scenario;
  CHECK(varied.orders[0].tactics.formation.shape == "star");
  CHECK(varied.orders[1].tactics.formation.shape == "grid");
}

TEST_CASE("a suggestion is made only for a close name") {
  const std::vector<std::string_view> names = {"radius", "speed", "arrival_radius"};
  CHECK(suggestion("Raduis", names) == "did you mean \"radius\"?");
  CHECK(suggestion("arrival", names) == "did you mean \"arrival_radius\"?");
  CHECK(suggestion("colour", names) == "use one of radius, speed, arrival_radius");
}

TEST_CASE("names stay text") {
  CHECK(csv_field("plain é") == "plain é");
  CHECK(csv_field("a,\"b\"") == "\"a,\"\"b\"\"\"");
  CHECK(csv_field(" =1+1") == "' =1+1");
  CHECK(param_cells({{"-5"}, {"-5", true}, {"[1,2]"}, {}}) == "-5,'-5,\"[1,2]\",,");
  CHECK(printable("a\x1b[2J\xc2\x9b\xff\n") == "a\\x1b[2J\\xc2\\x9b\\xff\n");
  CHECK(markdown_text("a|<b>") == "a\\|\\<b\\>");
  CHECK(xml_text("<\"&") == "&#60;&#34;&#38;");
  CHECK(file_name_part("../../etc/x y") == "etc-x-y");
  CHECK(file_name_part("..") == "x");
}

TEST_CASE("a journal keeps its whole lines, with numbers to the bit") {
  Results results;
  results.keys = {"name"};
  results.columns = {{"a"}, {"b"}, {"c"}};
  RunRecord run;
  run.id = "r";
  run.variant = results.add_variant({{"x\n\"y\"", true}});
  run.numbers = {0.1 + 0.2, NAN, NAN};
  run.words[2] = {"00ff", true};
  const std::string line = flat_json(run_json(results, run)).append("\n");
  const Results read =
      parse_journal(journal_header(results).append("\n").append(line).append(line, 0, line.size() - 2), "j");
  REQUIRE(read.runs.size() == 1);
  CHECK(read.runs[0].number(0) == 0.1 + 0.2);
  CHECK(flat_json(run_json(read, read.runs[0])).append("\n") == line);
}

TEST_CASE("what is no result file is refused") {
  const auto refusal = [](const char* text) { return error_of([&] { parse_results(text, "runs.json"); }); };
  CHECK(mentions(refusal(R"({"format": 1})"), "\"runs\" is missing"));
  CHECK(mentions(refusal(R"({"format": 1, "runs": [{"run_id": 3}]})"), "runs.0: run_id: 3 has the wrong type"));
  CHECK(mentions(refusal(R"({"runs": [7], "format": 2})"), "newer"));
  CHECK(refusal(R"({"format": 1, "runs": [], "added_later": {}})").empty());
}

}  // namespace muster
