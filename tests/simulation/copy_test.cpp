#include <memory>
#include <thread>

#include "muster/base/random.hpp"
#include "muster/io/scenario/scenario_file.hpp"
#include "muster/metrics/metrics.hpp"
#include "support/catch.hpp"

namespace muster {
namespace {

Scenario bundled(const std::filesystem::path& path, const std::vector<Setting>& settings = {}) {
  MapLibrary maps;
  Scenario scenario = read_scenario(open_scenario(path), settings, maps).scenario;
  scenario.ticks = std::min(scenario.ticks, 400);
  return scenario;
}

/// The state and the work of each tick that is left.
std::vector<std::uint64_t> rest_of(Simulation& simulation, int most_ticks = kMaxTicks) {
  std::vector<std::uint64_t> marks;
  while (!simulation.finished() && std::ssize(marks) < most_ticks) {
    simulation.step();
    const Counters& work = simulation.state().tally;
    marks.push_back(state_hash(simulation.state()) + work.field_cells_expanded + work.motion.cells_expanded +
                    work.bids + work.augmentations + work.motion.neighbours_tested);
  }
  return marks;
}

/// Again and again, goes on with a copy after the original has run ahead and been destroyed.
void check_copies(const Scenario& scenario) {
  Simulation unbroken(scenario);
  const std::vector<std::uint64_t> expected = rest_of(unbroken);
  std::vector<std::uint64_t> found;
  Random random(scenario.seed, "copies");
  for (auto simulation = std::make_unique<Simulation>(scenario); !simulation->finished();) {
    auto copy = std::make_unique<Simulation>(*simulation);
    rest_of(*simulation, 4);
    simulation = std::move(copy);
    std::ranges::move(rest_of(*simulation, 1 + random.below(found.size() < 10 ? 2 : 30)), std::back_inserter(found));
  }
  CHECK(found == expected);
}

TEST_CASE("a copy of each bundled scenario goes on as the original would") {
  int checked = 0;
  for (const auto& entry : std::filesystem::directory_iterator("scenarios")) {
    if (entry.path().extension() != ".json") continue;
    CAPTURE(entry.path());
    check_copies(bundled(entry.path()));
    ++checked;
  }
  CHECK(checked > 10);
}

TEST_CASE("a copy goes on alike under every model, in a fight and while slots are being assigned") {
  const std::string model = GENERATE("steering", "flocking", "orca", "tiles", "pibt");
  const std::string algorithm = GENERATE("auction", "hungarian");
  CAPTURE(model, algorithm);
  check_copies(bundled("scenarios/skirmish.json", {{"movement.model", model},
                                                   {"assignment.algorithm", algorithm},
                                                   {"assignment.work_per_tick", "5"},
                                                   {"assignment.reassign", "swap"},
                                                   {"unit_types.captain.radius", "0.35"}}));
}

TEST_CASE("a copy goes on alike with selections, aircraft and rounds under every model") {
  const std::string model = GENERATE("steering", "flocking", "tiles", "pibt");
  CAPTURE(model);
  check_copies(bundled("scenarios/selections.json", {{"movement.model", model}}));
  check_copies(bundled("scenarios/workers.json", {{"movement.model", model}}));
}

TEST_CASE("an order can be tried and undone, also beside the original on another thread") {
  const std::string model = GENERATE("orca", "pibt");
  const Scenario scenario = bundled("scenarios/demo.json", {{"movement.model", model}});
  Simulation unbroken(scenario);
  Simulation simulation(scenario);
  rest_of(unbroken, 20);
  rest_of(simulation, 20);
  const State& state = simulation.state();
  const Simulation saved = simulation;

  Order order = scenario.orders.front();
  order.goal = {3, 3};
  simulation.give(order);
  simulation.set_terrain({1, 1, 3, 3}, Tile::of_weight(kWallWeight));
  simulation.remove_unit(0);
  Simulation beside = saved;
  std::vector<std::uint64_t> found_beside;
  std::thread other([&] { found_beside = rest_of(beside); });
  rest_of(simulation, 100);
  other.join();

  simulation = saved;
  CHECK(state.tick == 20);
  CHECK(state.map == scenario.map);
  const std::vector<std::uint64_t> expected = rest_of(unbroken);
  CHECK(rest_of(simulation) == expected);
  CHECK(found_beside == expected);
}

TEST_CASE("a model that cannot be cloned is named, and the target of the copy is left whole") {
  struct Frozen : MovementModel {
    void move(const MotionStep& /*step*/, std::span<const int> /*members*/) override {}
  };
  Registry registry;
  registry.models.add({"frozen", "Never moves", [] { return std::make_unique<Frozen>(); }});
  Scenario scenario = bundled("scenarios/demo.json");
  Simulation target(scenario);
  scenario.orders.front().tactics.movement.model = "frozen";
  Simulation simulation(scenario, registry);
  simulation.step();
  CHECK_THROWS_WITH(target = simulation, Catch::Contains("\"frozen\"") && Catch::Contains("clone"));
  CHECK(rest_of(target, 5).size() == 5);
}

}  // namespace
}  // namespace muster
