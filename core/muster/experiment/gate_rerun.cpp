#include "muster/experiment/gate_rerun.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/suggestion.hpp"

namespace muster {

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
  std::transform(words.begin(), words.end(), words.begin(), shell_word);
  return joined(words, " ");
}

}  // namespace muster
