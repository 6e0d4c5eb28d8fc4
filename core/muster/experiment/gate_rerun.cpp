#include "muster/experiment/gate_rerun.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "muster/io/text/suggestion.hpp"

namespace muster {
namespace {

std::string quoted_for_shell(const std::string& word) {
  const auto plain = [](unsigned char letter) {
    return std::isalnum(letter) != 0 ||
           std::string_view("_-+=.,/:#").find(static_cast<char>(letter)) != std::string::npos;
  };
  if (!word.empty() && word.front() != '#' && std::all_of(word.begin(), word.end(), plain)) return word;
  std::string text = "'";
  for (const char letter : word) text += letter == '\'' ? std::string(R"('\'')") : std::string(1, letter);
  return text + "'";
}

}  // namespace

std::string rerun_command(const Results& results, const RunRecord& run, const RerunSource& source) {
  const auto& scenarios = results.header.scenarios;
  std::size_t scenario = 0;
  std::vector<std::string> flags = source.flags;
  for (std::size_t key = 0; key < results.keys.size(); ++key) {
    const Literal& value = results.variants()[run.variant][key];
    if (results.keys[key] == "scenario") {
      while (scenario < scenarios.size() && scenarios[scenario].first != value.text) ++scenario;
    } else {
      flags.insert(flags.end(), {"--set", fmt::format("{}={}", results.keys[key], value.text)});
    }
  }
  if (scenario >= source.scenarios.size()) return "";
  std::vector<std::string> words = {source.program, "run", source.scenarios[scenario]};
  words.insert(words.end(), flags.begin(), flags.end());
  words.insert(words.end(), {"--set", fmt::format("seed={}", run.seed), "--trace"});
  std::transform(words.begin(), words.end(), words.begin(), quoted_for_shell);
  return joined(words, " ");
}

}  // namespace muster
