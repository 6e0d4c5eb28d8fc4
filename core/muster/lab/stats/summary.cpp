#include "muster/lab/stats/summary.hpp"

#include <algorithm>
#include <map>

namespace muster {

Summary::Summary(const Results& results)
    : results_(results),
      ok_runs_(results.ok_runs_by_variant()),
      all_runs_(results.variants().size()),
      compared_(std::find(results.keys.begin(), results.keys.end(), results.header.compared) - results.keys.begin()) {
  for (const RunRecord& run : results.runs) ++all_runs_[run.variant];
  for (int variant = 0; variant < std::ssize(all_runs_); ++variant) {
    if (all_runs_[variant] > 0) variants_.push_back(variant);
  }
  for (int column = 0; column < std::ssize(results.columns); ++column) {
    const auto is_word = [&](const RunRecord& run) { return run.words.contains(column); };
    if (std::none_of(results.runs.begin(), results.runs.end(), is_word)) numeric_columns_.push_back(column);
  }
  if (compared_ == results.keys.size()) return;
  contests_ = differing_only_in({results.header.compared});
  std::erase_if(contests_, [](const std::vector<int>& contest) { return contest.size() < 2; });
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

std::vector<std::pair<double, double>> Summary::pairs(int variant, int reference, int column) const {
  std::vector<std::pair<double, double>> pairs;
  auto other = ok_runs_[reference].begin();
  const auto end = ok_runs_[reference].end();
  for (const RunRecord* run : ok_runs_[variant]) {
    while (other != end && (*other)->seed < run->seed) ++other;
    if (other == end || (*other)->seed != run->seed) continue;
    if (!std::isnan(run->number(column) - (*other)->number(column)))
      pairs.emplace_back(run->number(column), (*other)->number(column));
  }
  return pairs;
}

PairedDifference Summary::paired(int variant, int reference, int column) const {
  std::vector<double> differences;
  double reference_sum = 0;
  for (const auto& [value, reference_value] : pairs(variant, reference, column)) {
    differences.push_back(value - reference_value);
    reference_sum += reference_value;
  }
  const double reference_mean = reference_sum / static_cast<double>(differences.size());
  return {spread_of(std::move(differences)), reference_mean};
}

}  // namespace muster
