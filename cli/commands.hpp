#pragma once

#include "command.hpp"

namespace muster::cli {

Command list_command();
Command paths_command();

/// In the order of `muster --help`.
inline std::vector<Command> all_commands() {
  return {
      paths_command(),
      list_command(),
  };
}

}  // namespace muster::cli
