#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "muster/base/stopwatch.hpp"
#include "muster/io/results/results.hpp"

namespace muster {

enum class IfResultsExist : std::uint8_t { refuse, replace, resume };

/// The sole writer of a result folder. Until the results are complete, the folder has a journal of the finished runs,
/// which is also its lock; the system releases that however the process ends.
class ResultFolder {
 public:
  /// Throws InputError if the folder is in use, or holds results that may not be touched.
  ResultFolder(std::filesystem::path path, IfResultsExist policy);
  ResultFolder(const ResultFolder&) = delete;
  ResultFolder& operator=(const ResultFolder&) = delete;
  ~ResultFolder();

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path traces() const { return path_ / "traces"; }

  /// What earlier attempts left, as runs.json or journal.
  std::vector<Results> earlier_results() const;
  /// Makes the journal, and runs.csv for those who watch, ready for more runs of `results`.
  void begin(const Results& results);
  void record(const Results& results, const RunRecord& run);
  /// Call often: has the journal written to the disk once a second, if it has grown.
  void sync_when_due();
  /// Writes all result files, and removes the journal if the results are complete.
  void finish(const Results& results);
  /// Removes all result files, but nothing else that the folder holds.
  void discard();

 private:
  void lock();
  void close_growing_csv();
  bool holds_results() const;
  void remove_results() const;
  std::string journal_text() const;

  std::filesystem::path path_;
  std::filesystem::path journal_path_;
  int journal_ = -1;
  int growing_csv_ = -1;
  bool unsynced_ = false;
  Stopwatch since_sync_;
};

/// Makes and returns `parent`/NAME, or NAME-2 and so on if that exists.
std::filesystem::path fresh_folder(const std::filesystem::path& parent, std::string_view name);

}  // namespace muster
