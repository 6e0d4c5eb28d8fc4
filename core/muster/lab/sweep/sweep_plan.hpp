#pragma once

#include <memory>
#include <string>
#include <vector>

#include "muster/io/results/results.hpp"
#include "muster/io/scenario/map_copy.hpp"
#include "muster/lab/sweep/sweep_request.hpp"

namespace muster {

class MapLibrary;
struct ScenarioFile;

/// Every run of a sweep, checked. Run number `variant * seeds() + k` is that variant's with the k-th seed.
class SweepPlan {
 public:
  /// Reads the scenario of every variant and its map. Throws InputError if any is faulty.
  explicit SweepPlan(SweepRequest request, std::shared_ptr<MapLibrary> maps = {});

  int seeds() const { return axes_.seeds; }
  int variants() const { return static_cast<int>(first_seeds_.size()); }
  int runs() const { return variants() * seeds(); }
  /// Runs go seed by seed, so that a slow spell of the machine falls on all variants; they take turns to go first.
  int run_in_turn(int turn) const;

  /// The header, keys, columns and variants of the results, with no runs yet.
  const Results& outline() const { return outline_; }
  /// The run's name, variant and seed.
  RunRecord blank_record(int run) const;
  ScenarioFile scenario_of(int run) const;
  /// With the settings but no varied value, if it is whole without those.
  ScenarioFile unvaried_scenario(int source) const;

  /// For a race over a grid of numbers: the variant with no key varied. It is the last if the grid lacks it.
  std::optional<int> present_variant() const { return present_; }
  int grid_variants() const { return axes_.variants_per_scenario * static_cast<int>(request_.sources.size()); }

  const SweepRequest& request() const { return request_; }
  /// The same request, with copies of its maps and no absolute path.
  SweepRequest standalone_request() const;
  /// A plan that was read from a file has the fingerprint of the one that was saved.
  void set_fingerprint(std::string fingerprint) { outline_.header.fingerprint = std::move(fingerprint); }
  const ShortPaths& short_paths() const { return short_paths_; }
  MapLibrary& maps() const { return *maps_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

 private:
  int source_of(int variant) const { return variant < grid_variants() ? variant / axes_.variants_per_scenario : 0; }
  std::vector<Setting> settings_of(int variant) const;
  bool tunes() const;
  void share_draws(int source);
  void check_variants();
  Params params_of(int variant, const ScenarioFile& file) const;
  void add_variant(int variant, const ScenarioFile& file);
  void add_present_variant();
  void check_seeds();
  void shorten_paths();
  void resolve_scenarios();
  void warn_of_overrides();
  void choose_criteria();

  SweepRequest request_;
  std::shared_ptr<MapLibrary> maps_;
  std::vector<std::string> warnings_;
  SweepAxes axes_;
  std::vector<std::string> scenario_names_;
  std::vector<std::int64_t> first_seeds_;
  std::vector<std::int64_t> listed_seeds_;
  std::vector<std::vector<MapCopy>> map_copies_;  ///< For each scenario.
  std::optional<int> present_;
  ShortPaths short_paths_;
  Results outline_;
  std::uint64_t hash_ = 0;
};

/// One file with the request, its scenarios and their maps, from which any machine can run the same plan.
std::string plan_text(const SweepPlan& plan);
/// A plan names the plug-ins that it was saved with and cannot load them, so `plugins` must be those.
SweepPlan load_plan(const std::filesystem::path& path, const Plugins& plugins = {});

/// The loaded plug-ins that no run of the plan chooses.
std::vector<PluginIdentity> unused_plugins(const SweepPlan& plan);

}  // namespace muster
