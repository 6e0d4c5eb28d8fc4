#include "muster/experiment/result_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>

#include "muster/base/error.hpp"
#include "muster/experiment/summary_files.hpp"
#include "muster/io/results/results_file.hpp"
#include "muster/io/text/safe_text.hpp"

namespace muster {
namespace {

constexpr std::array kResultEntries = {"runs.json",  "runs.csv",        "summary.json", "summary.csv",
                                       "summary.md", "comparisons.csv", "traces"};

struct stat status_of(int descriptor) {
  struct stat status {};
  ::fstat(descriptor, &status);
  return status;
}

void make_folders(const std::filesystem::path& path) {
  std::error_code error;
  if (std::filesystem::is_regular_file(path, error))
    throw InputError(path.string() + ": is a file; results need a folder");
  std::filesystem::create_directories(path, error);
  if (error) throw std::runtime_error(fmt::format("{}: cannot be made: {}", path.string(), error.message()));
}

}  // namespace

ResultFolder::ResultFolder(std::filesystem::path path, IfResultsExist policy)
    : path_(std::move(path)), journal_path_(path_ / "journal.jsonl") {
  make_folders(path_);
  lock();
  if (policy == IfResultsExist::replace) {
    remove_results();
    if (::ftruncate(journal_, 0) != 0) fail_to_write(journal_path_);
  } else if (policy == IfResultsExist::refuse && holds_results()) {
    const bool unfinished = status_of(journal_).st_size > 0;
    if (!unfinished) ::unlink(journal_path_.c_str());
    ::close(journal_);
    throw InputError(fmt::format("{}: already holds {}results; use {}--force to replace them, or another --out",
                                 path_.string(), unfinished ? "unfinished " : "",
                                 unfinished ? "--resume to finish them, " : ""));
  }
}

ResultFolder::~ResultFolder() {
  const struct stat journal = status_of(journal_);
  if (journal.st_size == 0 && journal.st_nlink > 0) ::unlink(journal_path_.c_str());
  ::close(journal_);
  if (growing_csv_ >= 0) ::close(growing_csv_);
}

// A record lock, unlike flock, is not inherited by workers and holds across NFS. Closing any descriptor of the file
// drops it, so the journal is only ever reached through this one.
void ResultFolder::lock() {
  journal_ = ::open(journal_path_.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
  if (journal_ < 0) fail_to_write(journal_path_);
  const bool taken = ::lockf(journal_, F_TLOCK, 0) != 0 && (errno == EACCES || errno == EAGAIN);
  if (!taken && status_of(journal_).st_nlink > 0) return;
  ::close(journal_);
  throw InputError(path_.string() + ": is in use by another muster; wait for it, or choose another --out");
}

bool ResultFolder::holds_results() const {
  return status_of(journal_).st_size > 0 ||
         std::any_of(kResultEntries.begin(), kResultEntries.end(),
                     [&](const char* name) { return std::filesystem::exists(path_ / name); });
}

void ResultFolder::remove_results() const {
  for (const char* name : kResultEntries) std::filesystem::remove_all(path_ / name);
}

std::string ResultFolder::journal_text() const {
  std::string text(static_cast<std::size_t>(status_of(journal_).st_size), '\0');
  for (std::size_t done = 0; done < text.size();) {
    const ssize_t size = ::pread(journal_, text.data() + done, text.size() - done, static_cast<off_t>(done));
    if (size <= 0) throw std::runtime_error(journal_path_.string() + ": cannot be read");
    done += static_cast<std::size_t>(size);
  }
  text.resize(text.rfind('\n') + 1);  // Whole lines only.
  return text;
}

std::vector<Results> ResultFolder::earlier_results() const {
  std::vector<Results> earlier;
  if (std::filesystem::exists(path_ / "runs.json")) earlier.push_back(read_results(path_));
  if (const std::string text = journal_text(); !text.empty())
    earlier.push_back(parse_journal(text, journal_path_.string()));
  return earlier;
}

void ResultFolder::begin(const Results& results) {
  const std::size_t whole_lines = journal_text().size();
  if (::ftruncate(journal_, static_cast<off_t>(whole_lines)) != 0 ||
      (whole_lines == 0 && !write_all(journal_, journal_header(results).append("\n")))) {
    fail_to_write(journal_path_);
  }
  write_runs_csv(results, path_);
  growing_csv_ = ::open((path_ / "runs.csv").c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
}

void ResultFolder::record(const Results& results, const RunRecord& run) {
  if (!write_all(journal_, run_json(results, run).append("\n"))) fail_to_write(journal_path_);
  unsynced_ = true;
  if (!write_all(growing_csv_, run_csv(results, run).append("\n"))) fail_to_write(path_ / "runs.csv");
}

void ResultFolder::sync_when_due() {
  if (!unsynced_ || since_sync_.elapsed_ms() < 1000) return;
  if (::fsync(journal_) != 0) fail_to_write(journal_path_);
  unsynced_ = false;
  since_sync_ = {};
}

void ResultFolder::finish(const Results& results) {
  write_summaries(results, path_);
  write_runs_csv(results, path_);
  write_runs_json(results, path_);
  if (results.header.complete) ::unlink(journal_path_.c_str());
}

void ResultFolder::discard() {
  remove_results();
  ::unlink(journal_path_.c_str());
}

std::filesystem::path fresh_folder(const std::filesystem::path& parent, std::string_view name) {
  make_folders(parent);
  const std::string stem = file_name_part(name);
  for (int number = 1;; ++number) {
    std::filesystem::path path = parent / (number == 1 ? stem : fmt::format("{}-{}", stem, number));
    if (::mkdir(path.c_str(), 0777) == 0) return path;
    if (errno != EEXIST) fail_to_write(path);
  }
}

}  // namespace muster
