#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include "muster/io/results/own_files.hpp"

namespace muster {

/// Paths within an output folder.
using FileNames = std::vector<std::filesystem::path>;

/// The only way by which a file of muster's reaches a user's folder. It replaces or removes only what muster can show
/// that it wrote, never an input, and only once the replacement exists: files are written in a hidden draft, and then
/// published. Throws InputError, naming the file, for any other file in the way.
class OutputFolder {
 public:
  /// Makes the folder. Only one process at a time does a named `job` there, and it finds the draft that the last kept.
  explicit OutputFolder(std::filesystem::path path, std::string_view job = "");
  OutputFolder(const OutputFolder&) = delete;
  OutputFolder& operator=(const OutputFolder&) = delete;
  ~OutputFolder();

  const std::filesystem::path& path() const { return path_; }
  const std::filesystem::path& draft() const { return draft_; }
  void keep_draft(bool keep) { keeps_draft_ = keep; }

  /// Whether a file of this name would replace one of muster's.
  bool would_replace(const std::filesystem::path& name);
  /// muster's files of this name, or below it.
  FileNames own_files(const std::filesystem::path& name);

  /// Moves all files below `source`, a folder of the draft, to the same names here, and removes the `obsolete` ones of
  /// `own_files`. Files that `grow` stay muster's when lines are added.
  void publish(const std::filesystem::path& source, const FileNames& obsolete = {}, bool grow = false);
  /// For files of `own_files`.
  void remove(const FileNames& names);
  /// Lists what an earlier release wrote under this name, so that it is still known once the rest is replaced.
  void adopt(const std::filesystem::path& name);

 private:
  bool lock_draft(const std::string& name);
  void clear_draft() const;
  void add_to_ledger(const Ledger& lines);
  void prune_ledger(const Ledger& current);

  std::filesystem::path path_;
  std::filesystem::path draft_;
  int lock_ = -1;
  bool keeps_draft_ = false;
  bool alone_;
  OwnFiles own_;
};

/// Publishes one file. Without `replace`, one of muster's in its place is refused too.
void publish_file(const std::filesystem::path& path, std::string_view text, bool replace);

}  // namespace muster
