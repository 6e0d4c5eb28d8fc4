#include "muster/lab/score/score.hpp"

#include <fmt/format.h>

#include <cmath>
#include <memory>

#include "command.hpp"
#include "console.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_scan.hpp"
#include "muster/lab/sweep/host.hpp"
#include "sweep_flags.hpp"

namespace muster::cli {
namespace {

struct ScoreFlags {
  ScoreRequest request;
  std::string columns;
  std::string scale;
  std::string origin;
  std::string out;
  bool force = false;
  bool quiet = false;
};

/// "X,Y", or for a scale one number for both.
std::optional<Vec2> pair_of_flag(std::string_view flag, const std::string& text) {
  if (text.empty()) return {};
  const bool is_scale = flag == "--scale";
  const std::vector<std::string> parts = split_outside_brackets(text, ',');
  const Vec2 pair = {number_in(parts.front()).value_or(NAN), number_in(parts.back()).value_or(NAN)};
  const bool well_formed = (parts.size() == 2 || (is_scale && parts.size() == 1)) && std::isfinite(pair.x + pair.y);
  if (well_formed && (!is_scale || (pair.x != 0 && pair.y != 0))) return pair;
  throw InputError(fmt::format("{} {}: write {}", flag, excerpt(text),
                               is_scale ? "a number other than 0, or two as in 32,-32" : "two numbers, as in -50,20"));
}

Exit score(const ScoreFlags& flags) {
  ScoreRequest request = flags.request;
  if (!flags.columns.empty()) request.format.columns = split_outside_brackets(flags.columns, ',');
  request.format.scale = pair_of_flag("--scale", flags.scale);
  request.format.origin = pair_of_flag("--origin", flags.origin);
  request.version = MUSTER_VERSION;
  if (request.roster.ends_as_slots && (request.roster.any_slot || !request.slots.empty()))
    throw InputError("--ends-as-slots takes the place of --slots and --any-slot; give one or the other");
  ResultFolder folder(flags.out, std::filesystem::path(request.logs.front()).stem().string(),
                      flags.force ? IfResultsExist::replace : IfResultsExist::refuse);
  MapNotes map_notes;
  const Results results = score_logs(request, folder.traces(), map_notes);
  const InterruptGuard guard;
  folder.finish(results);
  note(flags.quiet ? MapNotes{{}, map_notes.warnings} : map_notes);
  const Exit code = present(results, {}, results.runs.size() == 1, flags.quiet);
  note_folder(folder, flags.quiet);
  return code;
}

}  // namespace

Command score_command() {
  auto flags = std::make_shared<ScoreFlags>();
  ScoreRequest& request = flags->request;
  std::vector<Option> options = {
      {.name = "LOG",
       .target = &request.logs,
       .help = "A table of positions, a PeTrack file, a MAPF solver's paths or a trace; one for each seed",
       .required = true},
      {"--map", &request.maps, "For walls and routes; once, or once for each log", "MAP"},
      {"--slots", &request.slots, "Where units should end, in the log's coordinates; likewise", "FILE"},
      {"--any-slot", &request.roster.any_slot, "A unit may take any of the slots"},
      {"--ends-as-slots", &request.roster.ends_as_slots, "Take each unit's last position for its slot"},
      {"--radius", &request.roster.radius, "Of every unit, in cells (0.35)", "R", {1e-3, 1e3}},
      {"--speed", &request.roster.speed, "Top speed, in cells a second; by default from the log", "V", {1e-6, 1e6}},
      {"--arrival-radius", &request.arrival_radius, "A unit this near its slot has arrived (0.2)", "R", {1e-6, 1e6}},
      {"--dt", &request.dt, "Seconds a tick; by default from the log, or 0.05", "S", {1e-6, 1e6}},
      {"--scale", &flags->scale, "The size of a cell in the log's units; a negative Y turns it over", "X[,Y]"},
      {"--origin", &flags->origin, "Where the log has the map's top left corner", "X,Y"},
      {"--columns", &flags->columns, "Name the columns in order, such as frame,id,x,_,z", "A,B,C"},
      {"--stay", &request.stay, "A unit with no more rows stands still, and is not gone"},
      {"--seed", &request.first_seed, "Number the logs from this seed, in the order given", "N", {0, 1e9}},
      {"--trace-every", &request.trace_every, "Keep every K-th tick for plots, or none for 0", "K", {0, 1e9}},
      {"--out", &flags->out, "Folder for the results; by default a fresh one under results/", "DIR"},
      {"--force", &flags->force, "Replace results that the folder holds"},
      quiet_option(flags->quiet)};
  return {
      .name = "score",
      .summary = "Measure a log of positions from any engine, as a result folder",
      .examples = {"muster score log.csv --map level.png --slots slots.csv --radius 0.4 --dt 0.02 --out results/mine",
                   "muster score instances/*/log.csv --out results/mine"},
      .options = options,
      .run = [flags] { return score(*flags); }};
}

}  // namespace muster::cli
