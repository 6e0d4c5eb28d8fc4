#include "game.hpp"

#include <nlohmann/json.hpp>

#include "muster/base/stopwatch.hpp"
#include "muster/io/scenario/scenario_file.hpp"

namespace muster::python {
namespace {

Scenario scenario_in(const std::string& text, const std::string& folder) {
  // The readers note the files that they open in one place.
  static std::mutex reading;
  const std::scoped_lock lock(reading);
  MapLibrary maps;
  return read_scenario(scenario_from_text(text, "scenario", folder), {}, maps).scenario;
}

void read_argument(const std::string& text, std::string_view name, const KeyList& keys) {
  Json document = parse_json(text, name);
  refuse_faults(name, lines_of(read_keys(document, keys)));
}

}  // namespace

Game::Game(const std::string& scenario, const std::string& folder, int threads)
    : start_(std::make_shared<const Simulation>(scenario_in(scenario, folder), Execution{threads})),
      simulation_(*start_) {}

std::unique_ptr<Game> Game::copy() {
  const std::scoped_lock lock(mutex_);
  std::unique_ptr<Game> twin(new Game(start_, simulation_));
  twin->actions_ = actions_;
  return twin;
}

void Game::act(Action action) {
  action(simulation_);
  actions_.emplace_back(simulation_.state().tick, std::move(action));
}

void Game::give(const std::string& order) {
  const std::scoped_lock lock(mutex_);
  Order given;
  read_argument(order, "order", [&](KeyVisitor& keys) {
    describe(keys, given, simulation_.scenario(), NameIndex(simulation_.scenario().groups), simulation_.registry());
  });
  act([given](Simulation& simulation) { simulation.give(given); });
}

void Game::set_terrain(const std::string& event) {
  const std::scoped_lock lock(mutex_);
  Event given;
  read_argument(event, "set_terrain", [&](KeyVisitor& keys) { describe(keys, given); });
  act([rect = given.rect.value_or(Rect()), tile = parse_tile(given)](Simulation& simulation) {
    simulation.set_terrain(rect, tile);
  });
}

int Game::add_unit(const std::string& group, Vec2 position, const std::string& type) {
  const std::scoped_lock lock(mutex_);
  act([=](Simulation& simulation) { simulation.add_unit(group, position, type); });
  return static_cast<int>(simulation_.state().units.size()) - 1;
}

void Game::remove_unit(int unit) {
  const std::scoped_lock lock(mutex_);
  act([unit](Simulation& simulation) { simulation.remove_unit(unit); });
}

void Game::step() {
  simulation_.step();
  if (observer_) observer_->observe();
}

std::int64_t Game::step_awhile(std::int64_t ticks, bool until_finished) {
  constexpr double kMomentMs = 50;
  const std::scoped_lock lock(mutex_);
  for (const Stopwatch watch; ticks > 0 && watch.elapsed_ms() < kMomentMs; --ticks) {
    if (until_finished && simulation_.finished()) return 0;
    step();
  }
  return ticks;
}

bool Game::finished() {
  const std::scoped_lock lock(mutex_);
  return simulation_.finished();
}

std::vector<std::pair<std::string, MetricValue>> Game::metrics() {
  const std::scoped_lock lock(mutex_);
  if (!observer_) {
    const int now = simulation_.state().tick;
    const auto step_to = [&](int tick) {
      while (simulation_.state().tick < tick) step();
    };
    simulation_ = *start_;
    observer_ = watch_positions(simulation_.scenario(), simulation_.state(), simulation_.executor(), {});
    for (const auto& [tick, action] : actions_) {
      step_to(tick);
      action(simulation_);
    }
    step_to(now);
  }
  std::vector<std::pair<std::string, MetricValue>> named;
  for (MetricValue& value : observer_->so_far())
    named.emplace_back(metric_table()[named.size()].name, std::move(value));
  return named;
}

}  // namespace muster::python
