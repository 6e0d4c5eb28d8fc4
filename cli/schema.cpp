#include <fmt/format.h>

#include "commands.hpp"
#include "muster/io/scenario/scenario_file.hpp"

namespace muster::cli {

Command schema_command() {
  return {
      .name = "schema",
      .summary = "Print the JSON Schema of scenarios, for editors",
      .examples = {R"(muster schema > muster.schema.json   # then add "$schema": "muster.schema.json" to a scenario)"},
      .options = {},
      .run = [] {
        fmt::print("{}\n", scenario_schema());
        return Exit::done;
      }};
}

}  // namespace muster::cli
