#pragma once

#include <array>
#include <filesystem>
#include <map>
#include <set>
#include <string>
#include <string_view>
#include <vector>

// What muster can show that it wrote. A folder's ledger has a line "SHA256  NAME" for each file that muster put in it
// or below it. A "+" for the first space marks a file that grows, whose first line alone is hashed.
// python/muster/own_files.py keeps the same ledger.
namespace muster {

constexpr std::string_view kLedgerName = ".muster-files";
constexpr std::string_view kLedgerHeading =
    "# muster wrote these files, and replaces them only while they are unchanged.";

inline constexpr std::array kTraceFiles = {"trajectory.csv",  "units.csv", "assignments.csv", "map.csv",
                                           "map_changes.csv", "field.csv", "names.csv"};

/// For each name, the starts of its lines: all that stands before the name.
using Ledger = std::map<std::string, std::set<std::string>>;

/// Empty if the folder has none.
Ledger read_ledger(const std::filesystem::path& folder);
/// Whether something that is no ledger has the ledger's name.
bool ledger_is_foreign(const std::filesystem::path& folder);
/// The start of the file's line.
std::string ledger_mark(const std::filesystem::path& file, bool grows = false);

/// Reads each ledger once.
class OwnFiles {
 public:
  /// Whether muster wrote the file, and nobody has changed it since.
  bool contains(const std::filesystem::path& file);
  /// Whether it is among those of a release that kept no ledger.
  bool predates_ledger(const std::filesystem::path& file);

 private:
  std::set<std::string> marks_of(const std::filesystem::path& file);

  std::map<std::filesystem::path, Ledger> ledgers_;
};

}  // namespace muster
