#include "muster/lab/gate/gate_rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "muster/io/scenario/json_keys.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_file.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

constexpr std::array<Choice, 5> kDirections = {{{"lower", "Lower is better."},
                                                {"higher", "Higher is better."},
                                                {"equal", "A change either way is for the worse."},
                                                {"ignore", "Not gated."},
                                                {"both", "A change of the mean either way is for the worse."}}};

std::vector<GateRule> default_rules(bool interleaved) {
  return {{"*", "", 0.01, 1e-9},
          {"units", "equal", 0},
          {"arrived", "", 0},

          {"*_ms", "", interleaved ? 0.05 : 0.75, interleaved ? 0.05 : 0.5},
          {"tick_p99_ms", "", interleaved ? 0.2 : 1},

          {"*_mb", "", 0.1, 2}};
}

}  // namespace

// Outside the anonymous namespace, where KeyVisitor's templates would not find it.
static void describe(KeyVisitor& keys, GateRule& rule) {
  keys.value({.name = "direction", .help = "Which way is better", .choices = choices_of(kDirections)}, &rule.direction);
  keys.value({"relative", "Worsening allowed, as a share of the baseline", "", {0, 1e9}}, &rule.relative);
  keys.value({"absolute", "Worsening allowed, in the metric's unit", "", {0, 1e18}}, &rule.absolute);
  keys.value({.name = "tested", .help = "Keep the tests over seeds and runs beside this tolerance"}, &rule.tested);
}

std::string_view name_of(Direction direction) { return kDirections[static_cast<std::size_t>(direction)].name; }

std::optional<Direction> GateRule::parsed_direction() const {
  if (direction.empty()) return {};
  return parse_choice<Direction>(kDirections, direction, "direction");
}

bool GateRule::matches(std::string_view metric) const {
  const std::string_view pattern = this->metric();
  const std::size_t star = pattern.find('*');
  if (star == std::string::npos) return metric == pattern;
  return metric.size() + 1 >= pattern.size() && metric.starts_with(pattern.substr(0, star)) &&
         metric.ends_with(pattern.substr(star + 1));
}

bool GateRule::applies_to(const Results& results, std::optional<int> variant) const {
  if (metric() == name) return true;
  const auto holds = [&](const std::string& wanted) {
    for (std::size_t key = 0; variant && key < results.keys.size(); ++key) {
      const std::string& value = results.variants()[*variant][key].text;
      const bool keyed = wanted.find('=') != std::string::npos;
      if (wanted == value || (keyed && fmt::format(".{}={}", results.keys[key], value).ends_with("." + wanted)))
        return true;
    }
    return false;
  };
  return std::ranges::all_of(split_outside_brackets(name.substr(metric().size() + 1), ','), holds);
}

Tolerance tolerance_for(const Column& metric, const std::vector<GateRule>& rules, bool interleaved) {
  const Direction natural = metric.better == "neither"  ? Direction::equal
                            : metric.better == "higher" ? Direction::higher
                                                        : Direction::lower;
  Tolerance tolerance = {natural == Direction::equal ? Direction::ignore : natural};
  const auto apply = [&](const GateRule& rule) {
    // A tolerance given by name would mean nothing for a metric that stayed ignored.
    if (rule.metric() == metric.name && tolerance.direction == Direction::ignore) tolerance.direction = natural;
    tolerance.direction = rule.parsed_direction().value_or(tolerance.direction);
    tolerance.relative = rule.relative.value_or(tolerance.relative);
    tolerance.absolute = rule.absolute.value_or(tolerance.absolute);
  };
  for (const GateRule& rule : default_rules(interleaved)) {
    if (rule.matches(metric.name)) apply(rule);
  }
  tolerance.absolute = std::max(tolerance.absolute, metric.row().slack);
  if (metric.has(kNotGated)) tolerance.direction = Direction::ignore;
  if (metric.is_time()) tolerance.noise_deviations = interleaved ? 3 : 1;
  bool own_limit = false;
  bool asks_for_tests = false;
  for (const GateRule& rule : rules) {
    if (!rule.matches(metric.name)) continue;
    apply(rule);
    own_limit = own_limit || rule.relative || rule.absolute;
    asks_for_tests = asks_for_tests || rule.tested;
    if (rule.absolute) tolerance.noise_deviations = 0;
  }
  tolerance.tested = (asks_for_tests || !own_limit) && tolerance.direction != Direction::equal;
  tolerance.each_run = tolerance.tested && (tolerance.direction == natural || tolerance.direction == Direction::both) &&
                       metric.has(kSafety);
  return tolerance;
}

GateRule parse_rule(std::string_view text) {
  const auto refuse = [&] {
    throw InputError(fmt::format(
        "--rule {}: write METRIC=5%, METRIC=0.5 or METRIC=lower, higher, both, equal, ignore or tested; join "
        "terms with commas",
        excerpt(text)));
  };
  const std::size_t equals = text.rfind('=');
  if (equals == 0 || equals == std::string_view::npos) refuse();
  GateRule rule = {std::string(text.substr(0, equals))};
  for (const std::string& term : split_outside_brackets(text.substr(equals + 1), ',')) {
    const bool share = term.ends_with('%');
    const double number = number_in(term.substr(0, term.size() - (share ? 1 : 0))).value_or(NAN);
    if (std::any_of(kDirections.begin(), kDirections.end(), [&](Choice choice) { return choice.name == term; })) {
      rule.direction = term;
    } else if (term == "tested") {
      rule.tested = true;
    } else if (number >= 0 && std::isfinite(number)) {
      (share ? rule.relative : rule.absolute) = share ? number / 100 : number;
    } else {
      refuse();
    }
  }
  return rule;
}

std::vector<GateRule> read_rules(const std::filesystem::path& path) {
  Json document = parse_json(read_text_file(path, kMebibyte), path.string());
  std::vector<GateRule> rules;
  refuse_faults(path.string(), lines_of(read_keys(document, [&](KeyVisitor& keys) {
                  keys.named({.name = "rules", .help = "A rule for each metric or pattern", .required = true}, rules);
                })));
  return rules;
}

}  // namespace muster
