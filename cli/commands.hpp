#pragma once

#include "command.hpp"

namespace muster::cli {

Command assign_command();
Command completions_command();
Command export_command();
Command gate_command();
Command init_command();
Command list_command();
Command merge_command();
Command paths_command();
Command run_command();
Command schema_command();
Command score_command();
Command sweep_command();
Command validate_command();

/// In the order of `muster --help`.
// clang-format off
inline std::vector<Command> all_commands() {
  return {
      run_command(),
      sweep_command(),
      merge_command(),
      gate_command(),
      score_command(),
      export_command(),
      assign_command(),
      paths_command(),
      validate_command(),
      init_command(),
      list_command(),
      schema_command(),
      completions_command(),
  };
}
// clang-format on

}  // namespace muster::cli
