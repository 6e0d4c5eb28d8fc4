#include "muster/lab/sweep/field.hpp"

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

ShardResults read_folder(const std::filesystem::path& path, const MergeFlags& flags) {
  ShardResults read = {std::filesystem::is_directory(path) ? path : std::filesystem::absolute(path).parent_path(),
                       read_results(path)};
  if (flags.folders.size() > 1) read.results.shorten_varied_paths();
  std::error_code absent;
  if (std::filesystem::equivalent(read.folder, flags.out, absent))
    throw InputError(fmt::format("--out: {} is one of the shards or folders to read; name another folder", flags.out));
  return read;
}

ResultFolder folder_for(const MergeFlags& flags, const Results& results) {
  return {flags.out, results.header.name, flags.force ? IfResultsExist::replace : IfResultsExist::refuse};
}

Exit publish(const Results& results, const std::vector<std::string>& warnings, ResultFolder& folder, bool quiet) {
  folder.finish(results);
  for (const std::string& warning : warnings) warn(warning);
  const Exit code = present(results, {}, false, quiet);
  note_folder(folder, quiet);
  return code;
}

Exit merge(const MergeFlags& flags) {
  std::vector<ShardResults> shards;
  shards.reserve(flags.folders.size());
  for (const std::string& path : flags.folders) shards.push_back(read_folder(path, flags));
  std::vector<std::string> warnings;
  Results merged = merge_shards(shards, warnings);
  if (flags.criteria.any()) set_criteria(merged, flags.criteria.over(merged.header.criteria));
  ResultFolder folder = folder_for(flags, merged);
  const InterruptGuard guard;
  for (const ShardResults& shard : shards) copy_traces(shard, folder.traces());
  return publish(merged, warnings, folder, flags.quiet);
}

Exit rank_folders(const MergeFlags& flags) {
  std::vector<RivalFolder> rivals;
  for (const std::string& word : flags.folders) {
    const std::size_t equals = std::filesystem::exists(word) ? std::string::npos : word.find('=');
    rivals.push_back(
        {read_folder(word.substr(equals + 1), flags), equals == std::string::npos ? "" : word.substr(0, equals)});
  }
  ResultFolder folder = folder_for(flags, rivals.front().results);
  const InterruptGuard guard;
  std::vector<std::string> warnings;
  const bool anew = rivals.size() == 1 && rivals.front().name.empty();
  Results results = anew ? rivals.front().results : join_field(rivals, folder.traces(), warnings);
  set_criteria(results, flags.criteria.over(results.header.criteria));
  if (anew) copy_traces(rivals.front(), folder.traces());
  return publish(results, warnings, folder, flags.quiet);
}

std::vector<Option> options_of(MergeFlags& flags, const std::string& name, const std::string& help) {
  std::vector<Option> options = {
      {.name = name, .target = &flags.folders, .help = help, .required = true},
      {"--out", &flags.out, "Folder for the results; by default a fresh one under results/", "DIR"},
      {"--force", &flags.force, "Replace results that the folder holds"},
      quiet_option(flags.quiet)};
  append(options, flags.criteria.options());
  return options;
}

}  // namespace

Command merge_command() {
  auto flags = std::make_shared<MergeFlags>();
  return {.name = "merge",
          .summary = "Join the shards of a sweep into one result folder",
          .examples = {"muster merge part1 part2 part3 part4 --out results/whole"},
          .options = options_of(*flags, "SHARD", "The folders that `muster sweep --shard I/N` wrote"),
          .run = [flags] { return merge(*flags); }};
}

Command rank_command() {
  auto flags = std::make_shared<MergeFlags>();
  return {.name = "rank",
          .summary = "Rank finished results of any origin together, or one folder anew",
          .examples = {"muster rank results/muster engine=results/mine --out results/both",
                       "muster rank results/whole --minimize path_crossings"},
          .options = options_of(*flags, "DIR", "Result folders, paired by seed; NAME=DIR names a folder's contender"),
          .run = [flags] { return rank_folders(*flags); }};
}

}  // namespace muster::cli
