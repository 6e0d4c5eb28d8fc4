#include "muster/io/results/output_folder.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "muster/base/error.hpp"
#include "muster/io/text/output_file.hpp"
#include "muster/io/text/text_file.hpp"
#include "muster/platform/files.hpp"

namespace muster {
namespace {

namespace fs = std::filesystem;

/// Shows that a draft is muster's. The system releases its lock however the process ends.
constexpr std::string_view kDraftLock = ".muster-lock";

[[noreturn]] void refuse_foreign(const fs::path& path) {
  throw InputError(
      path.lexically_normal().string() +
      ": is in the way, and muster did not write it or it has been changed since; move it, or write elsewhere");
}

void refuse_input(const fs::path& path) {
  if (!is_input(path)) return;
  throw InputError(path.lexically_normal().string() +
                   ": is an input of this command, so it cannot be replaced; write elsewhere");
}

/// `name` itself or the files below it, as paths within `folder`. No link is followed.
FileNames files_at(const fs::path& folder, const fs::path& name = {}) {
  const fs::file_status status = fs::symlink_status(folder / name);
  if (!fs::is_directory(status)) return FileNames(fs::is_regular_file(status) ? 1 : 0, name);
  FileNames names;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(folder / name)) {
    if (!entry.is_directory() && entry.path().filename() != kDraftLock)
      names.push_back(entry.path().lexically_relative(folder));
  }
  std::ranges::sort(names);
  return names;
}

std::string text_of_ledger(const Ledger& ledger) {
  std::string text;
  for (const auto& [name, marks] : ledger) {
    for (const std::string& mark : marks) text.append(mark).append(name).append("\n");
  }
  return text;
}

}  // namespace

OutputFolder::OutputFolder(fs::path path, std::string_view job) : path_(std::move(path)), alone_(!job.empty()) {
  make_folders(path_);
  if (ledger_is_foreign(path_)) refuse_foreign(path_ / kLedgerName);
  if (alone_) {
    if (lock_draft(fmt::format(".muster-{}", job))) return;
    if (!fs::exists(draft_ / kDraftLock)) refuse_foreign(draft_);
    throw InputError(path_.string() + ": is in use by another muster; wait for it, or choose another --out");
  }
  for (int number = 1; !lock_draft(fmt::format(".muster-draft-{}", number));) ++number;
  clear_draft();  // Of a process that was killed.
}

OutputFolder::~OutputFolder() {
  std::error_code ignored;
  if (!keeps_draft_) {
    clear_draft();
    fs::remove(draft_ / kDraftLock, ignored);
  }
  close_file(lock_);
  fs::remove(draft_, ignored);  // Only if it is empty.
}

bool OutputFolder::lock_draft(const std::string& name) {
  draft_ = path_ / name;
  std::error_code error;
  if (const fs::file_status status = fs::symlink_status(draft_); fs::exists(status)) {
    if (!fs::is_directory(status) || !(fs::is_empty(draft_, error) || fs::exists(draft_ / kDraftLock))) return false;
  }
  fs::create_directory(draft_, error);
  if (error) fail_to_write(path_, error);
  lock_ = open_file(draft_ / kDraftLock, FileUse::journal);
  if (lock_ < 0 && errno == ENOENT) return lock_draft(name);  // Its last user has just removed it.
  if (lock_ < 0) fail_to_write(path_);
  if (lock_file(lock_) && !has_lost_its_name(lock_)) return true;
  close_file(lock_);
  return false;
}

void OutputFolder::clear_draft() const {
  std::error_code ignored;
  for (const fs::directory_entry& entry : fs::directory_iterator(draft_, ignored)) {
    if (entry.path().filename() != kDraftLock) fs::remove_all(entry, ignored);
  }
}

bool OutputFolder::would_replace(const fs::path& name) {
  fs::path path = path_;
  for (const fs::path& part : name.parent_path()) {
    const fs::file_status status = fs::symlink_status(path /= part);
    if (!fs::exists(status)) return false;
    if (!fs::is_directory(status)) refuse_foreign(path);
  }
  if (!fs::exists(fs::symlink_status(path /= name.filename()))) return false;
  refuse_input(path);
  if (!own_.contains(path)) refuse_foreign(path);
  return true;
}

FileNames OutputFolder::own_files(const fs::path& name) {
  FileNames names = files_at(path_, name);
  std::erase_if(names, [&](const fs::path& file) { return !own_.contains(path_ / file); });
  return names;
}

void OutputFolder::publish(const fs::path& source, const FileNames& obsolete, bool grow) {
  const FileNames names = files_at(source);
  for (const fs::path& name : obsolete) refuse_input(path_ / name);
  Ledger published;
  for (const fs::path& name : names) {
    would_replace(name);
    published[name.generic_string()] = {ledger_mark(source / name, grow)};
  }
  // First, so that old and new files are both known if the process is killed among them.
  add_to_ledger(published);
  for (const fs::path& name : names) {
    make_folders((path_ / name).parent_path());
    std::error_code error;
    fs::rename(source / name, path_ / name, error);
    if (error) fail_to_write(path_ / name, error);
  }
  prune_ledger(published);
  FileNames left = obsolete;
  std::erase_if(left, [&](const fs::path& name) { return published.contains(name.generic_string()); });
  remove(left);
}

void OutputFolder::remove(const FileNames& names) {
  for (const fs::path& name : names) refuse_input(path_ / name);
  for (const fs::path& name : names) {
    fs::remove(path_ / name);
    std::error_code not_empty;
    for (fs::path folder = name.parent_path(); !folder.empty() && fs::remove(path_ / folder, not_empty);)
      folder = folder.parent_path();
  }
  if (!names.empty()) prune_ledger({});
}

void OutputFolder::adopt(const fs::path& name) {
  Ledger adopted;
  for (const fs::path& file : files_at(path_, name)) {
    if (own_.predates_ledger(path_ / file)) adopted[file.generic_string()] = {ledger_mark(path_ / file)};
  }
  if (!adopted.empty()) add_to_ledger(adopted);
}

// Appends, since other commands may be publishing into the folder too.
void OutputFolder::add_to_ledger(const Ledger& lines) {
  const fs::path path = path_ / kLedgerName;
  const int file = open_file(path, FileUse::journal);
  if (file < 0) fail_to_write(path);
  const std::string_view heading = size_of_file(file) == 0 ? kLedgerHeading : "";
  const bool written = write_all(file, fmt::format("{}\n{}", heading, text_of_ledger(lines))) && sync_file(file);
  if (!close_file(file) || !written) fail_to_write(path);
  own_ = {};
}

/// Drops the lines of files that are gone, and those that `current` replaces.
void OutputFolder::prune_ledger(const Ledger& current) {
  if (!alone_) return;
  Ledger ledger = current;
  ledger.merge(read_ledger(path_));
  std::erase_if(ledger, [&](const auto& entry) { return !fs::exists(path_ / entry.first); });
  own_ = {};
  if (ledger.empty()) {
    fs::remove(path_ / kLedgerName);
    return;
  }
  write_file(draft_ / kLedgerName, fmt::format("{}\n{}", kLedgerHeading, text_of_ledger(ledger)));
  fs::rename(draft_ / kLedgerName, path_ / kLedgerName);
}

void publish_file(const fs::path& path, std::string_view text, bool replace) {
  if (!path.has_filename()) throw InputError(path.string() + ": is a folder; name a file");
  OutputFolder folder(path.has_parent_path() ? path.parent_path() : ".");
  if (folder.would_replace(path.filename()) && !replace)
    throw InputError(path.string() + ": exists; name another file, or use --force to replace it");
  write_file(folder.draft() / path.filename(), text);
  folder.publish(folder.draft());
}

}  // namespace muster
