#include "muster/lab/sweep/merge.hpp"

#include <fmt/format.h>

#include <memory>

#include "command.hpp"
#include "console.hpp"
#include "muster/io/results/results_file.hpp"
#include "muster/lab/sweep/host.hpp"
#include "muster/lab/verdict/terms.hpp"
#include "sweep_flags.hpp"

namespace muster::cli {
namespace {

struct MergeFlags {
  std::vector<std::string> folders;
  std::string out;
  bool force = false;
  bool quiet = false;
  CriteriaFlags criteria;
};

Exit merge(const MergeFlags& flags) {
  std::vector<ShardResults> shards;
  for (const std::filesystem::path path : flags.folders) {
    shards.push_back({std::filesystem::is_directory(path) ? path : std::filesystem::absolute(path).parent_path(),
                      read_results(path)});
    if (flags.folders.size() > 1) shards.back().results.shorten_varied_paths();
    std::error_code absent;
    if (std::filesystem::equivalent(shards.back().folder, flags.out, absent)) {
      throw InputError(fmt::format("--out: {} is one of the shards; name another folder", flags.out));
    }
  }
  std::vector<std::string> warnings;
  Results merged = merge_shards(shards, warnings);
  if (flags.criteria.any()) set_criteria(merged, flags.criteria.over(merged.header.criteria));
  ResultFolder folder(flags.out, merged.header.name, flags.force ? IfResultsExist::replace : IfResultsExist::refuse);
  const InterruptGuard guard;
  for (const ShardResults& shard : shards) copy_traces(shard, folder.traces());
  folder.finish(merged);
  for (const std::string& warning : warnings) warn(warning);
  const Exit code = present(merged, {}, false, flags.quiet);
  note_folder(folder, flags.quiet);
  return code;
}

}  // namespace

Command merge_command() {
  auto flags = std::make_shared<MergeFlags>();
  std::vector<Option> options = {
      {.name = "SHARD",
       .target = &flags->folders,
       .help = "The folders that `muster sweep --shard I/N` wrote",
       .required = true},
      {"--out", &flags->out, "Folder for the results; by default a fresh one under results/", "DIR"},
      {"--force", &flags->force, "Replace results that the folder holds"},
      quiet_option(flags->quiet)};
  append(options, flags->criteria.options());
  return {.name = "merge",
          .summary = "Join the shards of a sweep into one result folder, or rank a whole sweep anew",
          .examples = {"muster merge part1 part2 part3 part4 --out results/whole",
                       "muster merge results/whole --minimize path_crossings"},
          .options = options,
          .run = [flags] { return merge(*flags); }};
}

}  // namespace muster::cli
