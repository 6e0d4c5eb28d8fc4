#include <fmt/core.h>

#include <CLI/CLI.hpp>
#include <charconv>
#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "commands.hpp"
#include "muster/io/safe_text.hpp"

namespace muster::cli {
namespace {

template <class Number>
Number parse_number(const Option& option, const std::string& text) {
  Number number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || end != text.data() + text.size() ||
      !(number >= option.range.min && number <= option.range.max)) {
    throw InputError(fmt::format("{}: \"{}\" is not allowed; give a {}number from {} to {}", option.name, text,
                                 std::is_integral_v<Number> ? "whole " : "", option.range.min, option.range.max));
  }
  return number;
}

struct Store {
  const Option& option;
  const std::vector<std::string>& words;

  void operator()(bool* flag) const { *flag = true; }
  void operator()(std::string* text) const { *text = words.back(); }
  void operator()(std::vector<std::string>* texts) const { *texts = words; }
  template <class Number>
  void operator()(Number* number) const {
    *number = parse_number<Number>(option, words.back());
  }
  template <class Number>
  void operator()(std::optional<Number>* number) const {
    *number = parse_number<Number>(option, words.back());
  }
};

void add_option(CLI::App& parser, const Option& option) {
  if (bool* const* flag = std::get_if<bool*>(&option.target)) {
    parser.add_flag(option.name, **flag, option.help);
    return;
  }
  const auto store = [&option](const CLI::results_t& words) {
    std::visit(Store{option, words}, option.target);
    return true;
  };
  CLI::Option* added = parser.add_option(option.name, CLI::callback_t(store), option.help);
  added->required(option.required);
  if (!option.value_name.empty()) added->option_text(option.value_name);
  if (std::holds_alternative<std::vector<std::string>*>(option.target)) {
    added->take_all();
    if (!option.name.starts_with('-')) added->expected(-1)->allow_extra_args();
  }
}

void add_command(CLI::App& app, const Command& command) {
  CLI::App& parser = *app.add_subcommand(command.name, command.summary);
  for (const Option& option : command.options) add_option(parser, option);
  std::string examples = "Examples:";
  for (const std::string& example : command.examples) examples.append("\n  ").append(example);
  parser.footer(examples);
}

Exit dispatch(int argc, char** argv) {
  const std::vector<Command> commands = all_commands();
  CLI::App app("Experiments on RTS group movement", "muster");
  app.set_version_flag("--version", "muster " MUSTER_VERSION);
  app.require_subcommand(0, 1);
  for (const Command& command : commands) add_command(app, command);
  app.footer(
      "To begin:\n  muster init my.json && muster sweep my.json\n\n"
      "Exit codes: 0 done; 1 a gate or an expectation failed; 2 bad usage or input; 3 a run or a write failed;\n"
      "130 interrupted. `muster COMMAND --help` has each command's options and examples.");
  if (argc > 1 && argv[1][0] != '-') row_named(commands, argv[1], "command");
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    app.exit(request);
    return Exit::done;
  } catch (const CLI::ParseError& error) {
    const auto chosen = app.get_subcommands();
    throw InputError(
        fmt::format("{}; see `muster {}--help`", error.what(), chosen.empty() ? "" : chosen.front()->get_name() + " "));
  }
  for (const Command& command : commands) {
    if (app.got_subcommand(command.name)) return command.run();
  }
  std::fputs(app.help().c_str(), stderr);
  return Exit::bad_input;
}

int fail(Exit code, const char* message) {
  std::fprintf(stderr, "muster: %s\n", printable(message).c_str());
  return static_cast<int>(code);
}

}  // namespace
}  // namespace muster::cli

int main(int argc, char** argv) {
  using muster::cli::Exit;
  using muster::cli::fail;
  std::signal(SIGXFSZ, SIG_IGN);  // A file size limit should read as a failed write, like a full disk.
  std::signal(SIGINT, [](int) { std::_Exit(static_cast<int>(Exit::interrupted)); });
  try {
    const Exit code = muster::cli::dispatch(argc, argv);
    if (std::fflush(stdout) != 0 || std::ferror(stdout)) return fail(Exit::run_failed, "cannot write standard output");
    return static_cast<int>(code);
  } catch (const muster::InputError& error) {
    return fail(Exit::bad_input, error.what());
  } catch (const std::bad_alloc&) {
    return fail(Exit::run_failed, "out of memory");
  } catch (const std::exception& error) {
    return fail(Exit::run_failed, error.what());
  }
}
