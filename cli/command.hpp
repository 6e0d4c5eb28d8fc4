#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "muster/base/keys.hpp"
#include "muster/plugins/plugins.hpp"

// A subcommand is plain data, so that the slow-to-compile parser is included by main.cpp alone.
namespace muster::cli {

/// A thrown InputError ends the program with `bad_input`, any other exception with `run_failed`.
enum class Exit : std::uint8_t {
  done = 0,
  check_failed = 1,
  bad_input = 2,
  run_failed = 3,
  inconclusive = 4,
  interrupted = 130
};

/// A bool is a flag; a vector may be repeated.
using Target = std::variant<bool*, int*, double*, std::string*, std::optional<int>*, std::optional<double>*,
                            std::vector<std::string>*>;

struct Option {
  std::string name;  ///< "--jobs", or "SCENARIO" for a positional argument.
  Target target;
  std::string help;
  std::string value_name = {};  ///< "N" in "--jobs N". One that ends in "..." stands for several words.
  Range range = {};             ///< For numbers.
  bool required = false;
};

struct Command {
  std::string name;
  std::string summary;
  std::vector<std::string> examples;
  std::vector<Option> options;
  std::function<Exit()> run;  ///< Owns what the options point to, by capturing a shared_ptr.
  /// Told the value of --out, if there is one, and the cause when the command or its usage is refused or fails.
  std::function<void(const std::string& out, std::string_view cause)> on_failure = {};
};

/// "a, b, c", for an option's help.
inline std::string names_in(const std::vector<Choice>& choices) {
  std::string names;
  for (const Choice& choice : choices) names.append(names.empty() ? "" : ", ").append(choice.name);
  return names;
}

inline Option plugin_option(PluginOptions& plugins) {
  return {"--plugin", &plugins.files, "Add the algorithm or model of a shared library or Python file; repeatable",
          "FILE"};
}

inline Option plugin_timeout_option(PluginOptions& plugins) {
  return {"--plugin-timeout", &plugins.timeout, "A plug-in that takes longer for one call hangs (60)", "SECONDS",
          Range{1e-3, 1e7}};
}

Command assign_command();
Command completions_command();
Command explain_command();
Command export_command();
Command gate_command();
Command init_command();
Command list_command();
Command merge_command();
Command paths_command();
Command race_command();
Command rank_command();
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
      race_command(),
      explain_command(),
      rank_command(),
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
