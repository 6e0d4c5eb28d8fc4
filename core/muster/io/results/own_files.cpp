#include "muster/io/results/own_files.hpp"

#include <algorithm>
#include <fstream>

#include "muster/platform/sha256.hpp"

namespace muster {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMarkSize = 66;

bool is_plain_file(const fs::path& path) {
  std::error_code absent;
  return fs::is_regular_file(fs::symlink_status(path, absent));
}

std::string first_line_of(const fs::path& file) {
  std::string line;
  std::getline(std::ifstream(file, std::ios::binary), line);
  return line;
}

bool opens_with(const fs::path& file, std::string_view phrase) {
  if (!is_plain_file(file)) return false;
  std::string opening(4096, '\0');
  std::ifstream(file, std::ios::binary).read(opening.data(), std::ssize(opening));
  return opening.find(phrase) != std::string::npos;
}

/// Without a ledger, a file is known by a phrase near its start, and by a witness beside it that only muster writes.
struct UnlistedFile {
  std::string_view name;
  std::string_view phrase;
  std::string_view witness;
};

constexpr std::string_view kPlanPhrase = R"("plan": {"fingerprint")";
constexpr std::string_view kUnitsPhrase = "unit,group,type,radius,speed,tick,x,y,slot_x";
constexpr std::array<UnlistedFile, 17> kUnlistedFiles = {{
    {"runs.json", kPlanPhrase, "runs.json"},
    {"journal.jsonl", kPlanPhrase, "journal.jsonl"},
    {"runs.csv", "seed,status,", "runs.json"},
    {"runs.csv", "seed,status,", "journal.jsonl"},
    {"summary.json", R"("compared":)", "runs.json"},
    {"summary.csv", "metric,n,mean,median,sd", "runs.json"},
    {"summary.md", " variant", "runs.json"},
    {"comparisons.csv", "reference,metric,n,difference", "runs.json"},
    {"units.csv", kUnitsPhrase, "units.csv"},
    {"instance.json", R"("format": 1)", "units.csv"},
    {"assignments.csv", "order,tick,unit,start_x", "units.csv"},
    {"map.csv", "", "units.csv"},
    {"map_changes.csv", "tick,x,y,weight", "units.csv"},
    {"gate.json", R"("compared_runs":)", "gate.json"},
    {"gate.txt", "Gate ", "gate.json"},
    {"gate.md", "## Gate ", "gate.json"},
    {"gate.xml", R"(name="muster gate")", "gate.json"},
}};

/// Such as "2-greedy-s7".
bool is_run_id(std::string_view name) {
  return name.find('-') > 0 && name.find('-') == name.find_first_not_of("0123456789") &&
         name.substr(0, name.find_last_not_of("0123456789") + 1).ends_with("-s");
}

/// With the links among its folders resolved, so that the ledgers above it are found.
fs::path located(const fs::path& file) {
  std::error_code unreachable;
  return fs::weakly_canonical(fs::absolute(file).parent_path(), unreachable) / file.filename();
}

}  // namespace

Ledger read_ledger(const fs::path& folder) {
  Ledger ledger;
  if (!is_plain_file(folder / kLedgerName)) return ledger;
  std::ifstream file(folder / kLedgerName, std::ios::binary);
  for (std::string line; std::getline(file, line);) {
    if (line.size() > kMarkSize && line[0] != '#') ledger[line.substr(kMarkSize)].insert(line.substr(0, kMarkSize));
  }
  return ledger;
}

bool ledger_is_foreign(const fs::path& folder) {
  const fs::path path = folder / kLedgerName;
  if (!is_plain_file(path)) return fs::exists(fs::symlink_status(path));
  const std::string line = first_line_of(path);
  return !line.starts_with(kLedgerHeading) && !kLedgerHeading.starts_with(line);  // A full disk may cut it short.
}

std::string ledger_mark(const fs::path& file, bool grows) {
  return grows ? sha256(first_line_of(file)) + "+ " : sha256_of_file(file) + "  ";
}

std::set<std::string> OwnFiles::marks_of(const fs::path& file) {
  std::set<std::string> marks;
  for (fs::path folder = file; folder.has_relative_path();) {
    folder = folder.parent_path();
    const auto [known, fresh] = ledgers_.try_emplace(folder);
    if (fresh) known->second = read_ledger(folder);
    const auto listed = known->second.find(file.lexically_relative(folder).generic_string());
    if (listed != known->second.end()) marks.insert(listed->second.begin(), listed->second.end());
  }
  return marks;
}

bool OwnFiles::contains(const fs::path& file) {
  if (!is_plain_file(file)) return false;
  const std::set<std::string> marks = marks_of(located(file));
  if (marks.empty()) return predates_ledger(file);
  return marks.contains(ledger_mark(file, true)) || marks.contains(ledger_mark(file));
}

bool OwnFiles::predates_ledger(const fs::path& file) {
  const fs::path path = located(file);
  const fs::path folder = path.parent_path();
  const std::string name = path.filename().string();
  const auto unlisted = [&](const fs::path& other) {
    const auto* row = std::ranges::find(kUnlistedFiles, other.filename().string(), &UnlistedFile::name);
    return opens_with(other, row->phrase) && marks_of(other).empty();
  };
  if (folder.parent_path().filename() == "traces" && is_run_id(folder.filename().string()) &&
      muster::contains(kTraceFiles, name)) {
    return std::ranges::any_of(std::array{"runs.json", "journal.jsonl"}, [&](const char* witness) {
      const fs::path results = folder.parent_path().parent_path() / witness;
      return unlisted(results) && !opens_with(results, R"("trace_every": null)") && is_plain_file(path);
    });
  }
  return std::ranges::any_of(kUnlistedFiles, [&](const UnlistedFile& row) {
    return row.name == name && unlisted(folder / row.witness) && unlisted(path);
  });
}

}  // namespace muster
