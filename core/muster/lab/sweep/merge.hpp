#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "muster/io/results/results.hpp"

namespace muster {

struct ShardResults {
  std::filesystem::path folder;
  Results results;
};

/// The results of the whole sweep. Throws one InputError for all missing, duplicate, foreign and unfinished shards.
Results merge_shards(const std::vector<ShardResults>& shards, std::vector<std::string>& warnings);

void copy_traces(const ShardResults& shard, const std::filesystem::path& traces);
/// That of one run of the results in `folder`.
void copy_trace(const std::filesystem::path& folder, const RunRecord& run, const std::filesystem::path& to);

}  // namespace muster
