#include "muster/lab/gate/interleaving.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <system_error>

#include "muster/base/error.hpp"
#include "muster/base/random.hpp"
#include "muster/io/results/results_file.hpp"
#include "muster/io/text/text_file.hpp"
#include "muster/lab/sweep/host.hpp"
#include "muster/lab/sweep/sweep.hpp"
#include "muster/platform/files.hpp"

namespace muster {
namespace {

std::optional<int> run_muster(const std::vector<std::string>& words, const std::filesystem::path& log) {
  try {
    return run_program(words, log);
  } catch (const std::system_error& error) {
    throw InputError(fmt::format("{}: cannot be run: {}; with --ab, name two muster programs or two plug-ins", words[0],
                                 error.code().message()));
  }
}

/// One program's results, gathered over the rounds.
class Side {
 public:
  /// False if a run failed, after which more rounds would tell nothing.
  bool add_round(Results round) {
    if (repeats_.empty()) repeats_.resize(round.runs.size());
    if (round.runs.size() != repeats_.size())
      throw InputError("the sweep changed between rounds; leave its files alone meanwhile");
    const bool all_ok = std::all_of(round.runs.begin(), round.runs.end(), std::mem_fn(&RunRecord::ok));
    for (std::size_t i = 0; i < repeats_.size(); ++i) repeats_[i].push_back(std::move(round.runs[i]));
    results_ = std::move(round);
    return all_ok;
  }

  Results finish() {
    for (std::size_t i = 0; i < repeats_.size(); ++i)
      results_.runs[i] = join_repeats(std::move(repeats_[i]), results_.columns);
    return std::move(results_);
  }

 private:
  Results results_;
  std::vector<std::vector<RunRecord>> repeats_;
};

}  // namespace

std::optional<std::array<Results, 2>> run_interleaved(const std::array<SweepCommand, 2>& commands, int rounds,
                                                      const std::function<void(int done, int total)>& progress) {
  const InterruptGuard guard;
  const TemporaryFolder scratch("muster-gate-");
  const std::filesystem::path out = scratch.path / "out";
  const std::filesystem::path log = scratch.path / "log";
  std::array<Side, 2> sides;
  Random coin(1, "gate");
  int first = 0;
  bool all_ok = true;
  for (int round = 0; round < rounds && all_ok; ++round) {
    progress(round, rounds);
    // Each goes first once in every two rounds, but in no rhythm that a disturbance could follow.
    first = round % 2 == 0 ? coin.below(2) : 1 - first;
    for (const int side : {first, 1 - first}) {
      const SweepCommand& command = commands[side];
      std::vector<std::string> words = {command.program, "sweep", "--out", out.string()};
      words.insert(words.end(), command.arguments.begin(), command.arguments.end());
      std::filesystem::remove_all(out);
      const std::optional<int> code = run_muster(words, log);
      if (InterruptGuard::interrupted()) return {};
      if (!std::filesystem::exists(out / "runs.json")) {
        const std::string message =
            fmt::format("{} left no results; it said:\n{:.2000}", command.name, read_bytes(log));
        if (code && *code != 3) throw InputError(message);
        throw std::runtime_error(message);
      }
      all_ok = sides[side].add_round(read_results(out)) && all_ok;
    }
  }
  return std::array{sides[0].finish(), sides[1].finish()};
}

}  // namespace muster
