#pragma once

#include <filesystem>
#include <string>

#include "muster/io/results/results.hpp"
#include "muster/io/text/output_file.hpp"

namespace muster {

/// The runs.json of a result folder, or that file itself. All readers throw InputError, naming the file.
Results read_results(const std::filesystem::path& path);
Results parse_results(std::string_view text, std::string_view name);

/// A journal is the header on one line, then a run on each line. Lines that were not written whole are left out.
Results parse_journal(std::string_view text, std::string_view name);
/// One line of a journal; its variant and columns are added to `results` if they are new.
RunRecord parse_run(std::string_view line, Results& results);

/// This and `run_csv` are one line each, with no line end.
std::string journal_header(const Results& results);
Json run_json(const Results& results, const RunRecord& run);
std::string run_csv(const Results& results, const RunRecord& run);
Json metrics_json(const Results& results, const RunRecord& run);
Json params_json(const Results& results, int variant);

void write_runs_csv(const Results& results, const std::filesystem::path& folder);
/// Returns once the file is on the disk.
void write_runs_json(const Results& results, const std::filesystem::path& folder);

/// The leading cells of a CSV row, each followed by a comma.
std::string key_cells(const Results& results);
std::string param_cells(const Params& params);

}  // namespace muster
