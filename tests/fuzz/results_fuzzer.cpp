#include <nlohmann/json.hpp>

#include "fuzz_support.hpp"
#include "muster/io/results/results_file.hpp"
#include "muster/io/scenario/map_library.hpp"

// What muster writes and later reads: runs.json, the journal, and the maps packed into a plan.
void muster::fuzz::try_input(std::string_view bytes) {
  for (const auto parse : {parse_results, parse_journal}) {
    Results results;
    if (!accepts([&] { results = parse(bytes, "in"); })) continue;
    std::string journal = journal_header(results) + "\n";
    for (const RunRecord& run : results.runs) journal += flat_json(run_json(results, run)) + "\n";
    accepts([&] {
      require(parse_journal(journal, "in").runs.size() == results.runs.size(), "no run is lost by writing it again");
    });
    for (int variant = 0; variant < std::ssize(results.variants()); ++variant) results.label(variant);
  }
  accepts([&] { MapLibrary().unpack("in", bytes); });
}
