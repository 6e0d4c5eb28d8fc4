#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <climits>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <cstdlib>

#include "command.hpp"
#include "muster/io/scenario/key_path.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_scan.hpp"
#include "muster/platform/system.hpp"
#include "muster/plugins/plugins.hpp"

namespace muster::cli {
namespace {

template <class Number>
Number parse_number(const Option& option, const std::string& text) {
  const double number = number_in(text).value_or(fraction_in(text).value_or(NAN));
  const bool fits_type = !std::is_integral_v<Number> || (number == std::floor(number) && std::abs(number) <= INT_MAX);
  if (!fits_type || !(number >= option.range.min && number <= option.range.max)) {
    throw InputError(fmt::format("{}: \"{}\" is not allowed; give a {}number from {} to {}", option.name, text,
                                 std::is_integral_v<Number> ? "whole " : "", option.range.min, option.range.max));
  }
  return static_cast<Number>(number);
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

/// The few flags that have a short form have the same in every command.
std::string spellings_of(const Option& option) {
  const bool has_short_form = option.name == "--jobs" || option.name == "--out" || option.name == "--quiet";
  return has_short_form ? fmt::format("-{},{}", option.name[2], option.name) : option.name;
}

void add_option(CLI::App& parser, const Option& option) {
  if (bool* const* flag = std::get_if<bool*>(&option.target)) {
    parser.add_flag(spellings_of(option), **flag, option.help);
    return;
  }
  const auto store = [&option](const CLI::results_t& words) {
    std::visit(Store{option, words}, option.target);
    return true;
  };
  CLI::Option* added = parser.add_option(spellings_of(option), CLI::callback_t(store), option.help);
  added->required(option.required);
  if (option.name == "--out") added->take_last();  // So that the hint to resume can be added to any command.
  if (!option.value_name.empty()) added->option_text(option.value_name);
  if (std::holds_alternative<std::vector<std::string>*>(option.target)) {
    added->take_all();
    if (!option.name.starts_with('-')) added->expected(-1)->allow_extra_args();
    if (option.value_name.ends_with("...")) added->allow_extra_args();
  }
}

void add_command(CLI::App& app, const Command& command) {
  CLI::App& parser = *app.add_subcommand(command.name, command.summary);
  for (const Option& option : command.options) add_option(parser, option);
}

/// Not as a footer, which the parser may wrap: a pasted example would change its meaning.
void print_examples(const CLI::App& app, const std::vector<Command>& commands, std::FILE* stream) {
  if (!app.get_subcommands().empty()) {
    const Command& command = row_named(commands, app.get_subcommands().front()->get_name(), "command");
    fmt::print(stream, "Examples:\n  {}\n", joined(command.examples, "\n  "));
    return;
  }
  fmt::print(
      stream,
      "To begin:\n  muster race my.map\n  muster init my.json && muster race my.json\n\n"
      "Exit codes: 0 done; 1 a gate or an expectation failed; 2 bad usage or input; 3 a run or a write failed;\n"
      "4 a gate was inconclusive; 130 interrupted. `muster COMMAND --help` has each command's options and examples.\n");
}

/// The remedy for a flag that `command` lacks: the commands that have it, or a similar flag.
std::string remedy_for_flag(const std::vector<Command>& commands, const Command& command, const std::string& flag) {
  std::vector<std::string> others;
  std::vector<std::string_view> own;
  for (const Command& other : commands) {
    for (const Option& option : other.options) {
      if (option.name == flag) others.push_back(fmt::format("`muster {}`", other.name));
      if (&other == &command && option.name.starts_with('-')) own.push_back(option.name);
    }
  }
  if (flag == "--seed" && std::find(own.begin(), own.end(), "--set") != own.end()) return "write --set seed=N";
  if (!others.empty()) return fmt::format("it belongs to {}", joined(others, " and "));
  const std::string hint = suggestion(flag, own);
  return hint.ends_with('?') ? hint : fmt::format("see `muster {} --help`", command.name);
}

[[noreturn]] void refuse_usage(const CLI::App& app, const std::vector<Command>& commands, std::string_view cause) {
  if (app.get_subcommands().empty()) throw InputError(fmt::format("{}; see `muster --help`", cause));
  const CLI::App& parser = *app.get_subcommands().front();
  const Command& command = row_named(commands, parser.get_name(), "command");
  for (const std::string& word : parser.remaining()) {
    if (!word.starts_with("--") || word == "--") continue;
    const std::string flag = word.substr(0, word.find('='));
    throw InputError(
        fmt::format("{} has no option {}; {}", command.name, flag, remedy_for_flag(commands, command, flag)));
  }
  throw InputError(fmt::format("{}; see `muster {} --help`", cause, command.name));
}

/// An unset shell variable leaves an option without its value, and the parser would take the next flag for it.
void refuse_missing_values(const Command& command, const std::vector<std::string>& words) {
  const auto is_flag = [](const std::string& word) {
    return word.starts_with("--") || word == "-q" || word == "-j" || word == "-o";
  };
  for (auto word = words.begin(); word != words.end() && *word != "--"; ++word) {
    for (const Option& option : command.options) {
      if (std::holds_alternative<bool*>(option.target) || !option.name.starts_with('-')) continue;
      const bool named = *word == option.name || spellings_of(option).starts_with(*word + ",");
      if (*word == option.name + "=" || (named && (word + 1 == words.end() || word[1].empty() || is_flag(word[1]))))
        throw InputError(
            fmt::format("{0}: has no value; write {0} {1}, or leave it out", option.name, option.value_name));
    }
  }
}

/// Known even if the rest cannot be parsed.
std::string value_of_out(const std::vector<std::string>& words) {
  std::string out;
  for (std::size_t i = 1; i < words.size(); ++i) {
    if (words[i].starts_with("--out=")) out = words[i].substr(words[i].find('=') + 1);
    if ((words[i - 1] == "--out" || words[i - 1] == "-o") && !words[i].starts_with('-')) out = words[i];
  }
  return out;
}

Exit parse_and_run(const std::vector<Command>& commands, std::vector<std::string> words) {
  CLI::App app("Experiments on RTS group movement", "muster");
  app.allow_windows_style_options(false);  // A path may start with a slash there too.
  app.set_version_flag("--version", "muster " MUSTER_VERSION);
  app.require_subcommand(0, 1);
  for (const Command& command : commands) add_command(app, command);
  if (!words.empty() && words.front() == "help") {
    words.erase(words.begin());
    words.emplace_back("--help");
  }
  if (!words.empty() && !words.front().starts_with('-'))
    refuse_missing_values(row_named(commands, words.front(), "command"), words);
  try {
    std::reverse(words.begin(), words.end());  // The parser takes them from the back.
    app.parse(words);
  } catch (const CLI::CallForHelp&) {
    std::fputs(app.help().c_str(), stdout);
    print_examples(app, commands, stdout);
    return Exit::done;
  } catch (const CLI::Success& request) {
    app.exit(request);
    return Exit::done;
  } catch (const CLI::ParseError& error) {
    refuse_usage(app, commands, error.what());
  }
  for (const Command& command : commands) {
    if (app.got_subcommand(command.name)) return command.run();
  }
  std::fputs(app.help().c_str(), stderr);
  print_examples(app, commands, stderr);
  return Exit::bad_input;
}

Exit dispatch(const std::vector<std::string>& words) {
  const std::vector<Command> commands = all_commands();
  try {
    return parse_and_run(commands, words);
  } catch (const std::exception& error) {
    const int named = words.empty() ? -1 : index_named(commands, words.front());
    if (named >= 0 && commands[named].on_failure) commands[named].on_failure(value_of_out(words), error.what());
    throw;
  }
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
  const std::vector<std::string> words = muster::start_process(argc, argv);
  if (words.size() == 2 && words[0] == muster::kLibraryHostWord) return muster::host_library(words[1]);
  std::signal(SIGINT, [](int) { std::_Exit(static_cast<int>(Exit::interrupted)); });
  try {
    const Exit code = muster::cli::dispatch(words);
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
