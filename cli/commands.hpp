#pragma once

#include "command.hpp"

namespace muster::cli {

Command list_command();

/// In the order of `muster --help`.
inline std::vector<Command> all_commands() {
  return {
      list_command(),
  };
}

}  // namespace muster::cli
