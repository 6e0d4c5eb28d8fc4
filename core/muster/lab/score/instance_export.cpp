#include "muster/lab/score/instance_export.hpp"

#include <cmath>
#include <vector>

#include "muster/io/results/trace_writer.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/lab/score/log_context.hpp"
#include "muster/lab/sweep/host.hpp"

namespace muster {
namespace {

struct FirstSight {
  int tick = 0;
  Vec2 position;
};

void write_starts_and_slots(const Simulation& simulation, const std::vector<FirstSight>& starts,
                            const std::filesystem::path& path) {
  const Scenario& scenario = simulation.scenario();
  const Units& units = simulation.state().units;
  OutputFile file(path);
  file << "unit,group,type,radius,speed,tick,x,y,slot_x,slot_y\n";
  for (int unit = 0; unit < std::ssize(starts); ++unit) {
    const Vec2 slot = units.alive[unit] && units.has_slot[unit] ? units.slot[unit] : Vec2{NAN, NAN};
    const auto& [tick, start] = starts[unit];
    file << unit << ',' << csv_field(scenario.groups[units.group[unit]].name) << ','
         << csv_field(scenario.unit_types[units.type[unit]].name) << ',' << units.radius[unit] << ','
         << units.speed[unit] << ',' << tick << ',' << start.x << ',' << start.y << ',' << slot.x << ',' << slot.y
         << '\n';
  }
  file.commit();
}

}  // namespace

void export_instance(const ScenarioFile& file, const std::string& standalone, const std::filesystem::path& folder) {
  Simulation simulation(file.scenario);
  const State& state = simulation.state();
  std::vector<FirstSight> starts;
  const auto note_newcomers = [&] {
    while (starts.size() < state.units.size()) starts.push_back({state.tick, state.units.position[starts.size()]});
  };
  for (note_newcomers(); !simulation.finished() && !InterruptGuard::interrupted(); note_newcomers()) simulation.step();

  make_folders(folder);
  write_weights(file.scenario.map, folder / "map.csv");
  write_starts_and_slots(simulation, starts, folder / "units.csv");
  write_assignments(state.plans, folder / "assignments.csv");
  if (!state.terrain_changes.empty()) write_map_changes(state.terrain_changes, folder / "map_changes.csv");
  write_file(folder / kInstanceFile, standalone);
}

}  // namespace muster
