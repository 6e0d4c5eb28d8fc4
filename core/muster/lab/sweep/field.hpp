#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "muster/lab/sweep/merge.hpp"

namespace muster {

/// A result folder whose variants are to compete with those of others.
struct RivalFolder : ShardResults {
  std::string name;  ///< As the user gave it; may be empty.
};

/// One field of contenders from results of any origin, on the seeds that all have, with their traces copied to
/// `traces`. Throws InputError with the cause if they did not run the same instances.
Results join_field(const std::vector<RivalFolder>& entries, const std::filesystem::path& traces,
                   std::vector<std::string>& warnings);

}  // namespace muster
