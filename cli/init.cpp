#include <fmt/format.h>

#include <filesystem>
#include <memory>

#include "commands.hpp"
#include "muster/io/text/output_file.hpp"
#include "muster/io/text/safe_text.hpp"

namespace muster::cli {
namespace {

// Plain JSON, so that any tool can edit it.
constexpr std::string_view kStarter = R"({
  "format": 1,
  "description": "An army passes a gap and forms a star. `muster list keys` explains every key.",
  "seed": 1,
  "map": {"width": 80, "height": 48, "walls": [[36, 0, 2, 18], [36, 30, 2, 18]]},
  "unit_types": {"default": {"radius": 0.35, "speed": 3.0}},
  "groups": [{"name": "army", "count": 100, "spawn": {"around": [14, 24]}}],
  "formation": {"shape": "star", "spacing": 1.5},
  "assignment": {"algorithm": "hungarian", "cost": "distance"},
  "navigation": {"method": "dijkstra"},
  "movement": {"model": "orca"},
  "orders": [{"tick": 0, "group": "army", "goal": [60, 24]}],
  "expect": {"stuck": {"max": 0}}
}
)";

struct InitFlags {
  std::string file = "scenario.json";
  bool force = false;
};

Exit init(const InitFlags& flags) {
  if (flags.file == "-") {
    fmt::print("{}", kStarter);
    return Exit::done;
  }
  std::filesystem::path path = flags.file;
  if (std::filesystem::is_directory(path)) path /= InitFlags().file;
  if (std::filesystem::exists(path) && !flags.force) {
    throw InputError(path.string() + ": exists; name another file, or use --force to replace it");
  }
  if (path.has_parent_path()) std::filesystem::create_directories(path.parent_path());
  write_file(path, kStarter);
  fmt::print("Wrote {0}. Try:\n  muster run {0}\n  muster sweep {0} --seeds 10\n", printable_line(path.string()));
  return Exit::done;
}

}  // namespace

Command init_command() {
  auto flags = std::make_shared<InitFlags>();
  return {.name = "init",
          .summary = "Write a starter scenario",
          .examples = {"muster init my.json"},
          .options = {{"FILE", &flags->file, "Where to write it (scenario.json), or - for standard output"},
                      {"--force", &flags->force, "Replace the file if it exists"}},
          .run = [flags] { return init(*flags); }};
}

}  // namespace muster::cli
