#include "muster/lab/sweep/race.hpp"

#include <algorithm>
#include <numeric>

#include "muster/io/scenario/suite.hpp"
#include "muster/lab/verdict/ranking.hpp"

namespace muster {
namespace {

/// With fewer, no sequential interval is finite.
constexpr int kFirstSeeds = 12;

class Race {
 public:
  Race(const SweepPlan& plan, const SweepOptions& options, const RaceOptions& race, ResultFolder& folder)
      : plan_(plan), options_(race), runner_(plan, options, folder), seeds_run_(plan.variants()) {}

  Results run() {
    Results& results = runner_.results();
    if (const std::optional<int> present = plan_.present_variant()) {
      state_.present = results.label(*present);
      state_.present_competes = *present < plan_.grid_variants();
    }
    if (const std::optional<Ranking> ranking = narrow_the_field()) confirm(*ranking);
    results.header.race = state_;
    const bool complete = !InterruptGuard::interrupted();
    results.header.planned_runs = static_cast<int>(results.runs.size()) + (complete ? 0 : 1);
    return runner_.finish(complete);
  }

 private:
  /// Nothing if a limit was reached first.
  std::optional<Ranking> narrow_the_field() {
    const int most = std::min(plan_.seeds(), options_.most_seeds.value_or(plan_.seeds()));
    // A suite's families weigh alike, and each needs a few instances to have a score.
    const int round = terms_of(plan_.outline()).suite ? kSuiteFamilies : 1;
    const int first = std::max(kFirstSeeds, 5 * round);
    std::vector<int> running(plan_.grid_variants());
    std::iota(running.begin(), running.end(), 0);
    while (state_.seeds < most) {
      const int wanted = std::max(first, state_.seeds + std::max(6, state_.seeds / 8));
      const int seeds = std::min(most, (wanted + round - 1) / round * round);
      if (!sweep(running, 0, seeds)) break;
      state_.seeds = seeds;
      for (const int variant : running) seeds_run_[variant] = seeds;
      Ranking ranking = ranking_so_far();
      running = ranking.still_running();
      if (running.empty()) return ranking;
    }
    return {};
  }

  /// Blind to the runs that an earlier attempt made beyond this point.
  Ranking ranking_so_far() {
    std::vector<const RunRecord*> runs;
    for (const RunRecord& run : runner_.results().runs) {
      if (run.index % plan_.seeds() < seeds_run_[run.variant]) runs.push_back(&run);
    }
    return rank(runner_.results(), runs);
  }

  /// The best of many owes some of its lead to luck, which fresh seeds do not repeat.
  void confirm(const Ranking& ranking) {
    const std::optional<int> present = plan_.present_variant();
    const Entrant* choice = ranking.strata.empty() ? nullptr : ranking.strata.front().chosen();
    if (!present || choice == nullptr || choice->variant == *present) return;
    state_.fresh_seeds = std::min(std::clamp(state_.seeds, 30, 200), plan_.seeds() - state_.seeds);
    sweep({choice->variant, *present}, state_.seeds, state_.seeds + state_.fresh_seeds);
  }

  /// Seed by seed, taking turns to go first. One that is back in the race makes up for the seeds that it missed.
  bool sweep(const std::vector<int>& variants, int begin, int end) {
    const int count = static_cast<int>(variants.size());
    std::vector<int> runs;
    for (int seed = begin; seed < end; ++seed) {
      for (int turn = 0; turn < count; ++turn) {
        const int variant = variants[(turn + seed) % count];
        if (seed >= seeds_run_[variant]) runs.push_back(variant * plan_.seeds() + seed);
      }
    }
    return runner_.perform(runs, [&] {
      const double seconds = clock_.elapsed_ms() / 1000;
      options_.progress(state_.seeds, count, seconds);
      // However small the budget, the race gets on.
      return seconds < options_.budget || runner_.results().runs.size() == earlier_runs_;
    });
  }

  const SweepPlan& plan_;
  const RaceOptions& options_;
  Stopwatch clock_;
  SweepRunner runner_;
  RaceState state_;
  std::vector<int> seeds_run_;  ///< By variant.
  std::size_t earlier_runs_ = runner_.results().runs.size();
};

}  // namespace

Results run_race(const SweepPlan& plan, const SweepOptions& options, const RaceOptions& race, ResultFolder& folder) {
  return Race(plan, options, race, folder).run();
}

}  // namespace muster
