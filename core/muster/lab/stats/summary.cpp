#include "muster/lab/stats/summary.hpp"

#include <algorithm>
#include <map>
#include <numeric>
#include <set>

namespace muster {

namespace {

std::vector<const RunRecord*> all_runs_of(const Results& results) {
  std::vector<const RunRecord*> runs;
  runs.reserve(results.runs.size());
  for (const RunRecord& run : results.runs) runs.push_back(&run);
  return runs;
}

std::vector<PairedSample> values_of(const std::vector<RunPair>& pairs, int column) {
  std::vector<PairedSample> samples;
  for (const auto [baseline, candidate] : pairs) {
    const PairedSample sample = {baseline->number(column), candidate->number(column)};
    if (baseline->ok() && candidate->ok() && !std::isnan(sample.after - sample.before)) samples.push_back(sample);
  }
  return samples;
}

}  // namespace

void remove_repeated_pairs(std::vector<RunPair>& pairs, const Results& baseline, const Results& candidate) {
  // Runs on a grid can end alike by different ways, which the distance tells apart.
  const std::vector<std::string> telling = {"state_hash", "total_distance"};
  const std::vector<int> before = baseline.columns_named(telling);
  const std::vector<int> after = candidate.columns_named(telling);
  if (before.size() < 2 || after.size() < 2) return;
  std::set<std::tuple<std::string_view, std::string_view, double, double>> seen;
  std::erase_if(pairs, [&](RunPair pair) {
    const RunRecord& one = *pair.baseline;
    const RunRecord& other = *pair.candidate;
    if (!one.words.contains(before[0]) || !other.words.contains(after[0])) return false;
    return !seen.emplace(one.words.at(before[0]).text, other.words.at(after[0]).text, one.number(before[1]),
                         other.number(after[1]))
                .second;
  });
}

Summary::Summary(const Results& results) : Summary(results, all_runs_of(results)) {}

Summary::Summary(const Results& results, const std::vector<const RunRecord*>& runs)
    : results_(results),
      runs_(results.variants().size()),
      ok_runs_(runs_.size()),
      compared_(std::ranges::find(results.keys, results.header.compared) - results.keys.begin()) {
  for (const RunRecord* run : runs) runs_[run->variant].push_back(run);
  for (int variant = 0; variant < std::ssize(runs_); ++variant) {
    std::ranges::sort(runs_[variant], {}, &RunRecord::seed);
    std::ranges::copy_if(runs_[variant], std::back_inserter(ok_runs_[variant]), &RunRecord::ok);
    if (!runs_[variant].empty()) variants_.push_back(variant);
  }
}

std::vector<int> Summary::numeric_columns() const {
  std::vector<int> columns(results_.columns.size());
  std::iota(columns.begin(), columns.end(), 0);
  for (const RunRecord& run : results_.runs) {
    for (const auto& [column, word] : run.words) std::erase(columns, column);
  }
  return columns;
}

std::vector<std::vector<int>> Summary::contests() const {
  if (compared_ == results_.keys.size()) return {};
  std::vector<std::vector<int>> sets = differing_only_in({results_.header.compared});
  std::erase_if(sets, [](const std::vector<int>& contest) { return contest.size() < 2; });
  return sets;
}

bool Summary::always_unmet(int variant) const {
  const std::vector<const RunRecord*>& runs = ok_runs_[variant];
  return !runs.empty() && std::ranges::none_of(runs, [](const RunRecord* run) { return run->unmet.empty(); });
}

Spread Summary::spread(int variant, int column) const {
  std::vector<double> values;
  for (const RunRecord* run : ok_runs_[variant]) values.push_back(run->number(column));
  return spread_of(std::move(values));
}

std::vector<std::vector<int>> Summary::differing_only_in(const std::vector<std::string>& keys) const {
  std::vector<std::vector<int>> sets;
  std::map<std::string, std::size_t> set_of;
  for (const int variant : variants_) {
    const auto [set, fresh] = set_of.emplace(results_.label(variant, keys), sets.size());
    if (fresh) sets.emplace_back();
    sets[set->second].push_back(variant);
  }
  return sets;
}

std::vector<RunPair> Summary::run_pairs(int variant, int reference, bool distinct) const {
  std::vector<RunPair> pairs;
  auto other = runs_[reference].begin();
  const auto end = runs_[reference].end();
  for (const RunRecord* run : runs_[variant]) {
    while (other != end && (*other)->seed < run->seed) ++other;
    if (other != end && (*other)->seed == run->seed) pairs.push_back({*other, run});
  }
  if (distinct) remove_repeated_pairs(pairs, results_, results_);
  return pairs;
}

std::vector<PairedSample> Summary::pairs(int variant, int reference, int column) const {
  return values_of(run_pairs(variant, reference, !results_.columns[column].measured()), column);
}

PairedDifference Summary::paired(int variant, int reference, int column) const {
  std::vector<double> differences;
  double reference_sum = 0;
  for (const auto [reference_value, value] : values_of(run_pairs(variant, reference, false), column)) {
    differences.push_back(value - reference_value);
    reference_sum += reference_value;
  }
  const double reference_mean = reference_sum / static_cast<double>(differences.size());
  return {spread_of(std::move(differences)), reference_mean};
}

}  // namespace muster
