#include "muster/experiment/result_folder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "muster/base/error.hpp"
#include "muster/experiment/summary_files.hpp"
#include "muster/io/results/results_file.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/platform/files.hpp"

namespace muster {
namespace {

constexpr std::array kResultEntries = {"runs.json",  "runs.csv",        "summary.json", "summary.csv",
                                       "summary.md", "comparisons.csv", "traces"};

void remove_if_possible(const std::filesystem::path& path) {
  std::error_code ignored;
  std::filesystem::remove(path, ignored);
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
    if (!cut_file(journal_, 0)) fail_to_write(journal_path_);
  } else if (policy == IfResultsExist::refuse && holds_results()) {
    const bool unfinished = size_of_file(journal_) > 0;
    if (!unfinished) remove_if_possible(journal_path_);
    close_file(journal_);
    throw InputError(fmt::format("{}: already holds {}results; use {}--force to replace them, or another --out",
                                 path_.string(), unfinished ? "unfinished " : "",
                                 unfinished ? "--resume to finish them, " : ""));
  }
}

ResultFolder::~ResultFolder() {
  if (size_of_file(journal_) == 0 && !has_lost_its_name(journal_)) remove_if_possible(journal_path_);
  close_file(journal_);
  close_growing_csv();
}

// Windows does not replace a file that is open.
void ResultFolder::close_growing_csv() {
  if (growing_csv_ >= 0) close_file(std::exchange(growing_csv_, -1));
}

// Closing any descriptor of the journal drops the lock, so it is only ever reached through this one.
void ResultFolder::lock() {
  journal_ = open_file(journal_path_, FileUse::journal);
  if (journal_ < 0) fail_to_write(journal_path_);
  if (lock_file(journal_) && !has_lost_its_name(journal_)) return;
  close_file(journal_);
  throw InputError(path_.string() + ": is in use by another muster; wait for it, or choose another --out");
}

bool ResultFolder::holds_results() const {
  return size_of_file(journal_) > 0 || std::any_of(kResultEntries.begin(), kResultEntries.end(), [&](const char* name) {
           return std::filesystem::exists(path_ / name);
         });
}

void ResultFolder::remove_results() const {
  for (const char* name : kResultEntries) std::filesystem::remove_all(path_ / name);
}

std::string ResultFolder::journal_text() const {
  std::string text(static_cast<std::size_t>(size_of_file(journal_)), '\0');
  if (!read_from_start(journal_, text)) throw std::runtime_error(journal_path_.string() + ": cannot be read");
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
  if (!cut_file(journal_, static_cast<std::int64_t>(whole_lines)) ||
      (whole_lines == 0 && !write_all(journal_, journal_header(results).append("\n")))) {
    fail_to_write(journal_path_);
  }
  write_runs_csv(results, path_);
  growing_csv_ = open_file(path_ / "runs.csv", FileUse::append);
}

void ResultFolder::record(const Results& results, const RunRecord& run) {
  if (!write_all(journal_, run_json(results, run).append("\n"))) fail_to_write(journal_path_);
  unsynced_ = true;
  if (!write_all(growing_csv_, run_csv(results, run).append("\n"))) fail_to_write(path_ / "runs.csv");
}

void ResultFolder::sync_when_due() {
  if (!unsynced_ || since_sync_.elapsed_ms() < 1000) return;
  if (!sync_file(journal_)) fail_to_write(journal_path_);
  unsynced_ = false;
  since_sync_ = {};
}

void ResultFolder::finish(const Results& results) {
  close_growing_csv();
  write_summaries(results, path_);
  write_runs_csv(results, path_);
  write_runs_json(results, path_);
  if (results.header.complete) remove_if_possible(journal_path_);
}

void ResultFolder::discard() {
  close_growing_csv();
  remove_results();
  remove_if_possible(journal_path_);
}

std::filesystem::path fresh_folder(const std::filesystem::path& parent, std::string_view name) {
  make_folders(parent);
  const std::string stem = file_name_part(name);
  for (int number = 1;; ++number) {
    std::filesystem::path path = parent / (number == 1 ? stem : fmt::format("{}-{}", stem, number));
    std::error_code error;
    if (std::filesystem::create_directory(path, error)) return path;
    if (error && error != std::errc::file_exists) fail_to_write(path, error);
  }
}

}  // namespace muster
