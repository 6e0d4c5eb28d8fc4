#include <fmt/core.h>

#include <memory>

#include "commands.hpp"
#include "muster/base/executor.hpp"

namespace muster::cli {

Command list_command() {
  auto scalar = std::make_shared<bool>(false);
  return {.name = "list",
          .summary = "Name the instruction set in use",
          .examples = {"muster list"},
          .options = {{"--scalar", scalar.get(), "Use no SIMD instructions"}},
          .run = [scalar] {
            fmt::print("{}\n", instruction_set(!*scalar));
            return Exit::done;
          }};
}

}  // namespace muster::cli
