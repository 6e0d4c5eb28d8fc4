#include "muster/lab/sweep/merge.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "muster/base/error.hpp"
#include "muster/io/results/own_files.hpp"
#include "muster/io/scenario/json_keys.hpp"
#include "muster/io/text/output_file.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_file.hpp"

namespace muster {
namespace {

/// Why a shard does not belong with `model`; empty if it does.
std::string_view foreignness(const Results& shard, const Results& model) {
  if (shard.header.fingerprint != model.header.fingerprint || shard.header.planned_runs != model.header.planned_runs ||
      shard.keys != model.keys) {
    return "its scenario, map, varied values or seeds differ";
  }
  if (!same_plugins(shard.header, model.header))
    return "it ran with another --plugin, or another build of it or of its modules";
  if (shard.header.shard.count != model.header.shard.count) return "it is one of another number of shards";
  return shard.header.trace_every == model.header.trace_every ? "" : "its --trace or --trace-every differs";
}

/// One from the sweep that most shards belong to, so that the odd one out gets the blame.
const ShardResults& model_shard(const std::vector<ShardResults>& shards) {
  std::map<std::string, int> votes;
  for (const ShardResults& shard : shards) ++votes[shard.results.header.fingerprint];
  const auto weight = [&](const ResultHeader& header) {
    return std::pair(votes[header.fingerprint], header.plugin_modules.size());
  };
  return *std::max_element(shards.begin(), shards.end(), [&](const ShardResults& a, const ShardResults& b) {
    return weight(a.results.header) < weight(b.results.header);
  });
}

void check_shards(const std::vector<ShardResults>& shards) {
  const ShardResults& model = model_shard(shards);
  const int count = model.results.header.shard.count;
  std::vector<std::string> faults;
  std::map<int, std::string> holders;
  for (const auto& [folder, results] : shards) {
    const ResultHeader& header = results.header;
    const int share = header.shard.size(header.planned_runs);
    if (const std::string_view why = foreignness(results, model.results); !why.empty()) {
      faults.push_back(fmt::format("{} is foreign, from a different sweep than {}: {}", folder.string(),
                                   model.folder.string(), why));
    } else if (const auto [holder, fresh] = holders.emplace(header.shard.number, folder.string()); !fresh) {
      faults.push_back(fmt::format("{} is a duplicate: {} holds shard {}/{} too; leave one out", folder.string(),
                                   holder->second, header.shard.number, count));
    } else if (std::ssize(results.runs) != share) {
      faults.push_back(
          fmt::format("{} has {} runs of {}; finish it with --resume", folder.string(), results.runs.size(), share));
    }
  }
  std::vector<std::string> missing;
  for (int number = 1; number <= count && missing.size() < 50; ++number) {
    if (!holders.contains(number)) missing.push_back(fmt::format("{}/{}", number, count));
  }
  if (!missing.empty()) faults.push_back(fmt::format("missing shards: {}; run them with --shard", joined(missing)));
  refuse_faults("cannot merge", faults);
}

}  // namespace

Results merge_shards(const std::vector<ShardResults>& shards, std::vector<std::string>& warnings) {
  check_shards(shards);
  const Results& first = shards.front().results;
  Results merged;
  merged.header = first.header;
  merged.header.shard = {};
  merged.keys = first.keys;
  // The latest release has the most metrics, and its order is the one to keep.
  merged.columns = std::max_element(shards.begin(), shards.end(), [](const ShardResults& a, const ShardResults& b) {
                     return a.results.columns.size() < b.results.columns.size();
                   })->results.columns;

  std::map<int, std::pair<const RunRecord*, const Results*>> by_index;
  for (const auto& [folder, results] : shards) {
    for (const RunRecord& run : results.runs) {
      if (by_index.emplace(run.index, std::pair(&run, &results)).second) continue;
      throw InputError(
          fmt::format("cannot merge: {} has a duplicate of run {}; run that shard again", folder.string(), run.id));
    }
  }
  for (const auto& [index, found] : by_index) merged.adopt(*found.first, *found.second);
  for (const auto& [folder, results] : shards) {
    const std::vector<std::string> absent = merged.metrics_absent_from(results);
    if (!absent.empty()) warnings.push_back(fmt::format("{} has no value for {}", folder.string(), joined(absent)));
  }

  const auto differs = [&](Facts ResultHeader::*facts) {
    return std::any_of(shards.begin(), shards.end(),
                       [&](const ShardResults& shard) { return shard.results.header.*facts != first.header.*facts; });
  };
  if (differs(&ResultHeader::build)) warnings.emplace_back("the shards were run by different builds of muster");
  if (differs(&ResultHeader::machine) || differs(&ResultHeader::settings)) {
    warnings.emplace_back("the shards ran on different machines or with different settings; compare times with care");
    mark_mixed(merged.header.machine);
    for (const ShardResults& shard : shards) mix_settings(merged.header, shard.results.header);
  }
  return merged;
}

void copy_trace(const std::filesystem::path& folder, const RunRecord& run, const std::filesystem::path& to) {
  for (const char* name : kTraceFiles) {
    const std::filesystem::path file = folder / "traces" / file_name_part(run.id, SIZE_MAX) / name;
    if (!std::filesystem::is_regular_file(std::filesystem::symlink_status(file))) continue;
    note_input(file);
    make_folders(to);
    std::filesystem::copy_file(file, to / name);
  }
}

void copy_traces(const ShardResults& shard, const std::filesystem::path& traces) {
  for (const RunRecord& run : shard.results.runs)
    copy_trace(shard.folder, run, traces / file_name_part(run.id, SIZE_MAX));
}

}  // namespace muster
