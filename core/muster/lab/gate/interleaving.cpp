#include "muster/lab/gate/interleaving.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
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

/// One program's results. The n-th repeat of every run is from round n, and added seeds are run once.
class Side {
 public:
  void add(Results sweep, bool is_round) {
    std::size_t known = 0;
    for (RunRecord& run : sweep.runs) {
      std::vector<RunRecord>& repeats = repeats_[{run.variant, run.seed}];
      known += repeats.empty() ? 0 : 1;
      if (is_round || repeats.empty()) repeats.push_back(std::move(run));
    }
    if (is_round && known != 0 && known != sweep.runs.size())
      throw InputError("the sweep changed between rounds; leave its files alone meanwhile");
    sweep.runs.clear();
    outline_ = std::move(sweep);
    outline_.shorten_varied_paths();
  }

  int seeds() const { return static_cast<int>(repeats_.size() / std::max(outline_.variants().size(), std::size_t{1})); }

  /// After a failure, more rounds would tell nothing.
  bool all_ok() const {
    return std::ranges::all_of(repeats_, [](const auto& entry) { return entry.second.back().ok(); });
  }

  Results results() const {
    Results results = outline_;
    for (const auto& [run, repeats] : repeats_)
      results.runs.push_back(repeats.size() == 1 ? repeats.front() : join_repeats(repeats, results.columns));
    return results;
  }

 private:
  Results outline_;
  std::map<std::pair<int, std::int64_t>, std::vector<RunRecord>> repeats_;  ///< By variant and seed.
};

class Match {
 public:
  Match(const std::array<SweepCommand, 2>& commands, const Turns& turns) : commands_(commands), turns_(turns) {}

  void play_until(int rounds, const std::function<bool()>& goes_on) {
    for (; rounds_ < rounds && sides[0].all_ok() && sides[1].all_ok() && goes_on(); ++rounds_) {
      turns_.progress(rounds_, rounds);
      // Each goes first once in every two rounds, but in no rhythm that a disturbance could follow.
      first_ = rounds_ % 2 == 0 ? coin_.below(2) : 1 - first_;
      for (const int side : {first_, 1 - first_}) sweep(side, turns_.seeds, true);
    }
  }

  void add_seeds() {
    const int seeds = std::max(5, 2 * sides[0].seeds());
    for (const int side : {0, 1}) sweep(side, seeds, false);
  }

  int rounds() const { return rounds_; }

  std::array<Side, 2> sides;

 private:
  void sweep(int side, std::optional<int> seeds, bool is_round) {
    if (InterruptGuard::interrupted()) return;
    const SweepCommand& command = commands_[side];
    const std::filesystem::path out = scratch_.path / "out";
    const std::filesystem::path log = scratch_.path / "log";
    std::vector<std::string> words = {command.program, "sweep", "--out", out.string()};
    words.insert(words.end(), command.arguments.begin(), command.arguments.end());
    if (seeds) words.insert(words.end(), {"--seeds", std::to_string(*seeds)});
    std::filesystem::remove_all(out);
    const std::optional<int> code = run_muster(words, log);
    if (InterruptGuard::interrupted()) return;
    if (!std::filesystem::exists(out / "runs.json")) {
      const std::string message = fmt::format("{} left no results; it said:\n{:.2000}", command.name, read_bytes(log));
      if (code && *code != 3) throw InputError(message);
      throw std::runtime_error(message);
    }
    sides[side].add(read_results(out), is_round);
  }

  const std::array<SweepCommand, 2>& commands_;
  const Turns& turns_;
  TemporaryFolder scratch_{"muster-gate-"};
  Random coin_{1, "gate"};
  int first_ = 0;
  int rounds_ = 0;
};

}  // namespace

std::optional<GateOutcome> gate_in_turns(const std::array<SweepCommand, 2>& commands, const Turns& turns,
                                         GateOptions options) {
  // Every look may raise a false alarm, so the looks share the risk.
  constexpr double kFirstShare = 0.8;
  constexpr int kLaterLooks = 8;
  const double risk = options.risk;
  const InterruptGuard guard;
  Match match(commands, turns);
  match.play_until(turns.rounds, [] { return !InterruptGuard::interrupted(); });
  const Stopwatch overtime;
  const auto goes_on = [&] { return !InterruptGuard::interrupted() && overtime.elapsed_ms() < 1000 * turns.budget; };
  for (int look = 0; !InterruptGuard::interrupted(); ++look) {
    options.risk = risk * (look == 0 ? kFirstShare : (1 - kFirstShare) / kLaterLooks);
    GateOutcome outcome = gate(match.sides[0].results(), match.sides[1].results(), options);
    const auto in_doubt = [&](bool measured) {
      return !outcome.failed() && std::ranges::any_of(outcome.checks, [&](const GateCheck& check) {
        return check.verdict == Verdict::inconclusive && Column{check.metric}.measured() == measured;
      });
    };
    const bool wants_seeds = turns.may_add_seeds && (outcome.too_few_seeds || in_doubt(false));
    const bool hopeless = !outcome.problems.empty() || outcome.task_differs() || look == kLaterLooks || !goes_on();
    if (hopeless || (!wants_seeds && !in_doubt(true))) return outcome;
    if (wants_seeds) {
      match.add_seeds();
    } else {
      match.play_until(2 * match.rounds(), goes_on);
    }
  }
  return {};
}

}  // namespace muster
