#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <memory>

#include "bundled.hpp"
#include "command.hpp"
#include "muster/io/results/results.hpp"
#include "muster/io/scenario/scenario_file.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/suggestion.hpp"

namespace muster::cli {
namespace {

struct Shell {
  std::string_view name;
  std::string_view first_line;
  std::string_view driver;  ///< Offers what _muster_words prints, and file names if that succeeds.
};

constexpr std::array kShells = {Shell{"bash", "# source <(muster completions bash)", R"sh(_muster() {
  local line=${COMP_LINE:0:COMP_POINT} words offered files=
  local word=${line##*[[:space:]]}
  read -ra words <<<"${line%"$word"}"
  offered=$(_muster_words "${words[1]-}" "${words[${#words[@]}-1]}" "$word") && files=-f
  mapfile -t COMPREPLY < <(compgen $files -W "$offered" -- "${word##*[=,]}")
  # Bash replaces only what follows the last equals sign.
  local last=${word##*=}
  [[ $last == *,* ]] && COMPREPLY=("${COMPREPLY[@]/#/${last%,*},}")
  [[ -n $files ]] && compopt -o filenames 2>/dev/null
  [[ ${COMPREPLY[0]-} == *= ]] && compopt -o nospace 2>/dev/null
  return 0
}
complete -F _muster muster
)sh"},
                                Shell{"zsh", "#compdef muster", R"sh(_muster() {
  local offered command= word=$PREFIX
  (( CURRENT > 2 )) && command=${words[2]}
  offered=$(_muster_words "$command" "${words[CURRENT-1]}" "$word") && _files
  local -a all=(${=offered})
  compset -P '*[=,]'
  compadd -S '' -- ${(M)all:#*=}
  compadd -- ${all:#*=}
}
if [[ ${funcstack[1]-} == _muster ]]; then _muster "$@"; else compdef _muster muster; fi
)sh"}};

using Words = std::vector<std::string>;

std::string offer(std::string_view pattern, const Words& words, bool files = false) {
  return fmt::format("    {}) echo '{}'; return {} ;;\n", pattern, joined(words, " "), files ? 0 : 1);
}

/// After --set, --vary and the flags that take a key or a metric.
std::string offers_of_names() {
  Words metrics;
  for (const Column& metric : run_metrics()) metrics.push_back(metric.name);
  std::string cases =
      offer("*' --show '*|*' --minimize '*|*' --maximize '*|*' --require '*|*' --require-each '*", metrics);
  Words keys;
  for (const KeyEntry& entry : scenario_keys()) {
    if (entry.path.find_first_of("*$") != std::string::npos || entry.type.find("object") != std::string::npos) continue;
    keys.push_back(entry.path);
    Words values;
    for (const Choice& choice : entry.key.choices) values.emplace_back(choice.name);
    if (!values.empty()) cases += offer(fmt::format("*' '*{}=*", entry.path), values);
  }
  cases += offer("*' --compare '*|*' --zip '*", keys) + offer("*=*", {}, true);
  for (std::string& key : keys) key += '=';
  return cases + offer("*' --set '*|*' --vary '*", keys);
}

std::string offers_of_commands() {
  Words names;
  std::string cases;
  Words scenarios;
  for (const std::filesystem::path& file : bundled_scenarios())
    scenarios.push_back(file_name_part(file.stem().string()));
  Words taking_scenarios;
  for (const Command& command : all_commands()) {
    names.push_back(command.name);
    Words flags = {"--help"};
    for (const Option& option : command.options) {
      if (option.name.starts_with('-')) flags.push_back(option.name);
      if (option.name == "SCENARIO") taking_scenarios.push_back(fmt::format("'{} '*", command.name));
    }
    cases += offer(fmt::format("'{} '?*' -'*", command.name), flags);
  }
  return offer("' '*' -'*", {"--help", "--version"}) + offer("' '*|'help '*", names) + cases +
         offer("'completions '*", {"bash", "zsh"}) + offer("*' --out '*|*' -o '*", {}, true) +
         offer(joined(taking_scenarios, "|"), scenarios, true);
}

Exit print_completions(const std::string& name) {
  const Shell& shell = row_named(kShells, name, "SHELL");
  fmt::print(
      "{}\n\n# Takes the command, the word before and the word so far.\n"
      "_muster_words() {{\n  case \"$1 $2 $3\" in\n{}{}  esac\n}}\n\n{}",
      shell.first_line, offers_of_names(), offers_of_commands(), shell.driver);
  return Exit::done;
}

}  // namespace

Command completions_command() {
  auto shell = std::make_shared<std::string>();
  return {.name = "completions",
          .summary = "Print a script with which bash or zsh completes commands, flags, keys and metrics",
          .examples = {"source <(muster completions bash)", "muster completions zsh > ~/.zfunc/_muster"},
          .options = {{.name = "SHELL", .target = shell.get(), .help = "bash or zsh", .required = true}},
          .run = [shell] { return print_completions(*shell); }};
}

}  // namespace muster::cli
