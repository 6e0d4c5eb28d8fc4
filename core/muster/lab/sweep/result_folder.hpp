#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "muster/base/stopwatch.hpp"
#include "muster/io/results/output_folder.hpp"
#include "muster/io/results/results.hpp"

namespace muster {

enum class IfResultsExist : std::uint8_t { refuse, replace, resume };

/// The sole writer of a result folder. Until the results are complete there is a journal of the finished runs. Results
/// that replace others keep even that in the draft, so the old ones stay whole until the new ones are.
class ResultFolder {
 public:
  /// An empty `path` stands for results/NAME, or NAME-2 and so on if that exists. Throws InputError if the folder is in
  /// use, or holds files that may not be touched.
  ResultFolder(const std::filesystem::path& path, std::string_view name, IfResultsExist policy);
  ResultFolder(const ResultFolder&) = delete;
  ResultFolder& operator=(const ResultFolder&) = delete;
  ~ResultFolder();

  const std::filesystem::path& path() const { return folder_.path(); }
  /// Where to write traces, which `finish` publishes.
  std::filesystem::path traces() const { return staged_ / "traces"; }
  /// Throws InputError if a file of someone else's is in the way of the run's trace.
  void check_room_for_trace(const std::string& run_id);
  /// Whether the folder still holds the results that were to be replaced.
  bool kept_old_results() const { return replacing_; }

  /// What earlier attempts left, as journal or runs.json.
  std::vector<Results> earlier_results() const;

  /// Starts the journal, and runs.csv for those who watch, with the runs of `results`.
  void begin(const Results& results);
  void record(const Results& results, const RunRecord& run);
  /// Call often: has the journal written to the disk once a second, if it has grown.
  void sync_when_due();
  /// Publishes the results, unless they are to replace others and are unfinished or have no run that succeeded.
  void finish(const Results& results);
  /// Removes what `finish` has published.
  void discard();

 private:
  FileNames own_files(std::span<const char* const> names);
  std::filesystem::path growing(std::string_view name) const;
  void close_growing_files();

  /// Goes again if it stays empty.
  struct FreshFolder {
    std::filesystem::path path;
    ~FreshFolder();
  };

  FreshFolder fresh_;
  OutputFolder folder_;
  bool replacing_ = false;
  bool has_new_runs_ = true;
  std::filesystem::path staged_;
  int journal_ = -1;
  int growing_csv_ = -1;
  bool unsynced_ = false;
  Stopwatch since_sync_;
};

}  // namespace muster
