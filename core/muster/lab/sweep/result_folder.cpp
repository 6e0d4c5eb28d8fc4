#include "muster/lab/sweep/result_folder.hpp"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <array>
#include <fstream>
#include <set>
#include <sstream>
#include <utility>

#include "muster/base/error.hpp"
#include "muster/io/results/results_file.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/lab/sweep/summary_files.hpp"
#include "muster/platform/files.hpp"

namespace muster {
namespace {

namespace fs = std::filesystem;

constexpr const char* kJournal = "journal.jsonl";
constexpr std::array kResultFiles = {kJournal,      "runs.json",  "runs.csv",       "summary.json",
                                     "summary.csv", "summary.md", "comparisons.csv"};
constexpr std::array kTraces = {"traces"};
/// What muster-plot makes of results.
constexpr std::array kPlots = {"report.html", "plots"};

// The folders of the draft.
constexpr const char* kFresh = "fresh";
constexpr const char* kReplacement = "replacement";
constexpr const char* kGrowing = "growing";

fs::path fresh_folder(const fs::path& parent, std::string_view name) {
  make_folders(parent);
  const std::string stem = file_name_part(name);
  for (int number = 1;; ++number) {
    fs::path path = parent / (number == 1 ? stem : fmt::format("{}-{}", stem, number));
    std::error_code error;
    if (fs::create_directory(path, error)) return path;
    if (error && error != std::errc::file_exists) fail_to_write(path, error);
  }
}

/// Not by `read_text_file`, which would make it an input.
std::string own_text(const fs::path& path) {
  std::ostringstream text;
  text << std::ifstream(path, std::ios::binary).rdbuf();
  return std::move(text).str();
}

}  // namespace

ResultFolder::ResultFolder(const fs::path& path, std::string_view name, IfResultsExist policy)
    : fresh_{path.empty() ? fresh_folder("results", name) : ""}, folder_(path.empty() ? fresh_.path : path, "results") {
  const fs::path& draft = folder_.draft();
  const bool was_replacing = fs::exists(draft / kGrowing / kJournal) && fs::exists(draft / kReplacement);
  const bool unfinished = was_replacing || fs::exists(folder_.path() / kJournal);
  folder_.keep_draft(unfinished);
  bool holds_results = was_replacing;
  for (const char* file : kResultFiles) holds_results = folder_.would_replace(file) || holds_results;
  for (const fs::path& trace : own_files(kTraces)) holds_results = folder_.would_replace(trace) || holds_results;
  if (holds_results && policy == IfResultsExist::refuse) {
    throw InputError(fmt::format("{}: already holds {}results; use {}--force to replace them, or another --out",
                                 folder_.path().string(), unfinished ? "unfinished " : "",
                                 unfinished ? "--resume to finish them, " : ""));
  }

  const bool goes_on = policy == IfResultsExist::resume && unfinished;
  replacing_ = goes_on ? was_replacing : holds_results && policy == IfResultsExist::replace;
  staged_ = draft / (replacing_ ? kReplacement : kFresh);
  if (!goes_on) {
    for (const fs::path& earlier : {staged_, draft / kReplacement, draft / kGrowing}) fs::remove_all(earlier);
  }
  make_folders(staged_);
}

ResultFolder::~ResultFolder() { close_growing_files(); }

ResultFolder::FreshFolder::~FreshFolder() {
  std::error_code not_empty;
  fs::remove(path, not_empty);
}

// Windows does not replace a file that is open.
void ResultFolder::close_growing_files() {
  for (int* file : {&journal_, &growing_csv_}) {
    if (*file >= 0) close_file(std::exchange(*file, -1));
  }
}

FileNames ResultFolder::own_files(std::span<const char* const> names) {
  FileNames files;
  for (const char* name : names) std::ranges::move(folder_.own_files(name), std::back_inserter(files));
  return files;
}

fs::path ResultFolder::growing(std::string_view name) const {
  return (replacing_ ? folder_.draft() / kGrowing : path()) / name;
}

void ResultFolder::check_room_for_trace(const std::string& run_id) {
  if (!fs::exists(fs::symlink_status(path() / "traces"))) return;
  for (const char* name : kTraceFiles) folder_.would_replace(fs::path("traces") / run_id / name);
}

std::vector<Results> ResultFolder::earlier_results() const {
  std::vector<Results> earlier;
  if (const fs::path journal = growing(kJournal); fs::exists(journal))
    earlier.push_back(parse_journal(own_text(journal), journal.string()));
  if (const fs::path runs = path() / "runs.json"; !replacing_ && fs::exists(runs))
    earlier.push_back(parse_results(own_text(runs), runs.string()));
  return earlier;
}

void ResultFolder::begin(const Results& results) {
  const fs::path start = folder_.draft() / kGrowing;
  make_folders(start);
  OutputFile journal(start / kJournal);
  journal << journal_header(results) << '\n';
  for (const RunRecord& run : results.runs) journal << flat_json(run_json(results, run)) << '\n';
  journal.sync();
  write_runs_csv(results, start);
  journal.commit();
  if (!replacing_) {
    folder_.adopt("traces");
    folder_.publish(start, {}, true);
  }
  folder_.keep_draft(true);
  has_new_runs_ = replacing_ || !results.header.complete;

  journal_ = open_file(growing(kJournal), FileUse::append);
  growing_csv_ = open_file(growing("runs.csv"), FileUse::append);
}

void ResultFolder::record(const Results& results, const RunRecord& run) {
  if (!write_all(journal_, flat_json(run_json(results, run)).append("\n"))) fail_to_write(growing(kJournal));
  unsynced_ = true;
  if (!write_all(growing_csv_, run_csv(results, run).append("\n"))) fail_to_write(growing("runs.csv"));
}

void ResultFolder::sync_when_due() {
  if (!unsynced_ || since_sync_.elapsed_ms() < 1000) return;
  if (!sync_file(journal_)) fail_to_write(growing(kJournal));
  unsynced_ = false;
  since_sync_ = {};
}

void ResultFolder::finish(const Results& results) {
  close_growing_files();
  if (replacing_ && !results.header.complete) return;
  if (replacing_ && std::ranges::none_of(results.runs, &RunRecord::ok)) {
    fs::remove_all(staged_);
    folder_.keep_draft(fs::exists(path() / kJournal));
    return;
  }
  // A run that was cut short may have left a part of its trace.
  std::set<fs::path> whole;
  for (const RunRecord& run : results.runs) {
    if (run.ok()) whole.insert(traces() / run.id);
  }
  std::error_code untraced;
  for (const fs::directory_entry& trace : fs::directory_iterator(traces(), untraced)) {
    if (!whole.contains(trace)) fs::remove_all(trace);
  }
  write_summaries(results, staged_);
  write_runs_csv(results, staged_);
  write_runs_json(results, staged_);

  FileNames obsolete = own_files(std::span(kResultFiles).subspan(results.header.complete ? 0 : 1));
  if (has_new_runs_) std::ranges::move(own_files(kPlots), std::back_inserter(obsolete));
  if (replacing_) std::ranges::move(own_files(kTraces), std::back_inserter(obsolete));
  folder_.publish(staged_, obsolete);
  folder_.keep_draft(false);
  replacing_ = false;
}

void ResultFolder::discard() {
  if (!replacing_) folder_.remove(own_files(kResultFiles));
}

}  // namespace muster
