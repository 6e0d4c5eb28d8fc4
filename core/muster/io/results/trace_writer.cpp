#include "muster/io/results/trace_writer.hpp"

#include <cmath>

#include "muster/io/text/safe_text.hpp"

namespace muster {
namespace {

OutputFile& operator<<(OutputFile& file, Vec2 point) { return file << point.x << ',' << point.y; }

const std::filesystem::path& created(const std::filesystem::path& folder) {
  make_folders(folder);
  return folder;
}

template <class Item>
std::string name_field(const std::vector<Item>& items, int index) {
  return index >= 0 && index < std::ssize(items) ? csv_field(items[index].name) : "";
}

void write_field(const Mission& mission, int number, const std::filesystem::path& path) {
  const auto whole = mission.field->whole();
  const FlowField& field = whole ? *whole : *mission.field;
  const TerrainView& view = *mission.view;
  OutputFile file(path);
  file << "mission,x,y,cost,dx,dy\n";
  for (int y = 0; y < view.height(); ++y) {
    for (int x = 0; x < view.width(); ++x) {
      const double cost = field.cost({x, y});
      if (!std::isfinite(cost)) continue;
      file << number << ',' << view.node_position({x, y}) << ',' << cost << ',' << field.direction({x, y}) << '\n';
    }
  }
  file.commit();
}

}  // namespace

void write_weights(const Grid& map, const std::filesystem::path& path) {
  OutputFile file(path);
  for (int y = 0; y < map.height(); ++y) {
    for (int x = 0; x < map.width(); ++x)
      file << int{map.at({x, y}).land_weight()} << (x + 1 < map.width() ? ',' : '\n');
  }
  file.commit();
}

void write_units(const Scenario& scenario, const Units& units, const std::filesystem::path& path) {
  OutputFile file(path);
  file << "unit,group,type,radius,speed,slot_x,slot_y,alive\n";
  for (int unit = 0; unit < std::ssize(units.position); ++unit) {
    const Vec2 slot = units.alive[unit] && units.has_slot[unit] ? units.slot[unit] : Vec2{NAN, NAN};
    file << unit << ',' << name_field(scenario.groups, units.group[unit]) << ','
         << name_field(scenario.unit_types, units.type[unit]) << ',' << units.radius[unit] << ',' << units.speed[unit]
         << ',' << slot << ',' << int{units.alive[unit]} << '\n';
  }
  file.commit();
}

void write_assignments(const std::vector<Plan>& plans, const std::filesystem::path& path) {
  OutputFile file(path);
  file << "order,tick,unit,start_x,start_y,slot_x,slot_y\n";
  for (const Plan& plan : plans) {
    for (std::size_t i = 0; i < plan.units.size(); ++i) {
      file << plan.order << ',' << plan.tick << ',' << plan.units[i] << ',' << plan.starts[i] << ',' << plan.slots[i]
           << '\n';
    }
  }
  file.commit();
}

void write_map_changes(const std::vector<TerrainChange>& changes, const std::filesystem::path& path) {
  OutputFile file(path);
  file << "tick,x,y,weight\n";
  for (const TerrainChange& change : changes) {
    file << change.tick << ',' << change.cell.x << ',' << change.cell.y << ',' << int{change.tile.land_weight()}
         << '\n';
  }
  file.commit();
}

TraceWriter::TraceWriter(const Simulation& simulation, const std::filesystem::path& folder, TraceOptions options)
    : simulation_(simulation), folder_(created(folder)), options_(options), trajectory_(folder / "trajectory.csv") {
  write_weights(simulation.state().map, folder / "map.csv");
  trajectory_ << "tick,unit,x,y\n";
  write_positions();
}

void TraceWriter::observe() {
  if (simulation_.state().tick % options_.every == 0) write_positions();
  if (options_.field) write_field_once();
}

void TraceWriter::finish() {
  const State& state = simulation_.state();
  if (state.tick != last_written_tick_) write_positions();
  trajectory_.commit();
  write_units(simulation_.scenario(), state.units, folder_ / "units.csv");
  write_assignments(state.plans, folder_ / "assignments.csv");
  if (!state.terrain_changes.empty()) write_map_changes(state.terrain_changes, folder_ / "map_changes.csv");
}

void TraceWriter::write_positions() {
  const Units& units = simulation_.state().units;
  last_written_tick_ = simulation_.state().tick;
  const std::string tick = std::to_string(last_written_tick_);
  written_at_.resize(units.size(), {NAN, NAN});
  row_ends_.resize(units.size());
  for (std::size_t unit = 0; unit < units.size(); ++unit) {
    if (!units.alive[unit]) continue;
    std::string& row_end = row_ends_[unit];
    if (written_at_[unit] != units.position[unit]) {
      written_at_[unit] = units.position[unit];
      row_end.clear();
      for (const double number : {static_cast<double>(unit), written_at_[unit].x, written_at_[unit].y}) {
        append_number(row_end += ',', number, "nan");
      }
      row_end += '\n';
    }
    trajectory_ << tick << row_end;
  }
}

void TraceWriter::write_field_once() {
  const std::vector<Mission>& missions = simulation_.state().missions;
  for (int number = 0; number < std::ssize(missions); ++number) {
    if (!missions[number].field) continue;
    write_field(missions[number], number, folder_ / "field.csv");
    options_.field = false;
    return;
  }
}

}  // namespace muster
