#include "fuzz_support.hpp"
#include "muster/io/scenario/scenario_file.hpp"
#include "muster/io/text/text_scan.hpp"
#include "muster/lab/sweep/sweep_request.hpp"

#include <nlohmann/json.hpp>

// The input is a scenario, then perhaps a line "---" and one KEY=VALUE as after --set.
void muster::fuzz::try_input(std::string_view bytes) {
  const std::string_view text = take_first_part(bytes);
  ScenarioFile file;
  if (!accepts([&] { file = parse_scenario(text, "in"); })) return;

  const std::string resolved = pretty_json(resolved_scenario(file));
  require(accepts([&] { parse_scenario(resolved, "in"); }), "the resolved scenario can be read again");
  for (const Setting& varied : file.sweep.vary) accepts([&] { expand_values(varied.key, varied.value); });

  // The fuzzer must open no file, and large maps would only slow it down.
  std::vector<Setting> settings;
  if (!bytes.empty() && !accepts([&] { settings = {parse_setting(bytes, "--set")}; })) return;
  if (in_lower_case(bytes).find("map") != std::string::npos) return;
  if (!file.map.file.empty() || file.map.width > 64 || file.map.height > 64) return;
  accepts([&] {
    MapLibrary maps;
    check_map(read_scenario(scenario_from_text(text, "in"), settings, maps).scenario.map);
  });
}
