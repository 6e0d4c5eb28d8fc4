#include <fmt/format.h>

#include "command.hpp"
#include "muster/io/scenario/scenario_file.hpp"

namespace muster::cli {

Command schema_command() {
  auto plugins = std::make_shared<PluginOptions>();
  return {
      .name = "schema",
      .summary = "Print the JSON Schema of scenarios, for editors",
      .examples = {R"(muster schema > muster.schema.json   # then add "$schema": "muster.schema.json" to a scenario)"},
      .options = {plugin_option(*plugins)},
      .run = [plugins] {
        fmt::print("{}\n", scenario_schema(Plugins(*plugins).registry()));
        return Exit::done;
      }};
}

}  // namespace muster::cli
