#include "muster/lab/sweep/sweep_request.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "muster/base/error.hpp"
#include "muster/io/results/results.hpp"
#include "muster/io/scenario/scenario_file.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

bool same_key(const SweepRequest& request, std::string_view a, std::string_view b) {
  const Json& document = *request.sources.front().document;
  return indexed_path(document, a) == indexed_path(document, b);
}

bool is_set(const SweepRequest& request, std::string_view key) {
  return std::any_of(request.settings.begin(), request.settings.end(),
                     [&](const Setting& setting) { return same_key(request, setting.key, key); });
}

SweepBlock shared_block(const SweepRequest& request, std::vector<std::string>& warnings) {
  SweepBlock first = read_sweep_block(request.sources.front(), request.settings);
  for (std::size_t i = 1; i < request.sources.size(); ++i) {
    if (read_sweep_block(request.sources[i], request.settings) == first) continue;
    if (request.vary.empty() && request.contenders.empty())
      warnings.emplace_back("the scenarios' sweep blocks differ, so none is used; give --vary and --seeds");
    return {};
  }
  return first;
}

/// The flags come before the block, and the block before the default. A key after --set does not vary.
SweepBlock chosen_block(const SweepRequest& request, std::vector<std::string>& warnings) {
  SweepBlock block = shared_block(request, warnings);
  if (!request.vary.empty() || !request.contenders.empty()) {
    for (const Setting& varied : request.vary) {
      if (is_set(request, varied.key)) throw InputError(varied.key + ": is given to both --set and --vary; keep one");
    }
    block.vary = request.vary;
    block.zip.clear();
  }
  if (block.vary.empty() && request.contenders.empty())
    block.vary = {{"assignment.algorithm", "greedy,auction,hungarian"}};
  std::erase_if(block.vary, [&](const Setting& varied) { return is_set(request, varied.key); });
  if (!request.zip.empty()) block.zip = request.zip;
  block.seeds = request.seeds.value_or(block.seeds);
  return block;
}

std::size_t axis_with(const std::vector<Axis>& axes, const std::string& key) {
  std::vector<std::string_view> varied;
  for (std::size_t i = 0; i < axes.size(); ++i) {
    if (std::find(axes[i].keys.begin(), axes[i].keys.end(), key) != axes[i].keys.end()) return i;
    varied.insert(varied.end(), axes[i].keys.begin(), axes[i].keys.end());
  }
  throw InputError(fmt::format("zip: \"{}\" is not a varied key that can be zipped; {}", key, suggestion(key, varied)));
}

void zip_axes(std::vector<Axis>& axes, const std::string& list) {
  const std::vector<std::string> keys = split_outside_brackets(list, ',');
  if (keys.size() < 2) throw InputError(fmt::format("zip: \"{}\" names one key; write KEY,KEY", list));
  for (const std::string& key : keys) {
    const std::size_t from = axis_with(axes, key);
    Axis& into = axes[axis_with(axes, keys.front())];
    if (&into == &axes[from]) continue;
    if (into.values[0].size() != axes[from].values[0].size()) {
      throw InputError(fmt::format("zip: {} has {} values but {} has {}; zipped keys need as many each", keys.front(),
                                   into.values[0].size(), key, axes[from].values[0].size()));
    }
    into.keys.insert(into.keys.end(), axes[from].keys.begin(), axes[from].keys.end());
    into.values.insert(into.values.end(), axes[from].values.begin(), axes[from].values.end());
    axes.erase(axes.begin() + static_cast<std::ptrdiff_t>(from));
  }
}

/// `pattern` has * for any entry of a list. It may match the end alone, as tactics do inside a group or an order.
bool path_fits(std::string_view path, std::string_view pattern) {
  const std::vector<std::string> parts = split_outside_brackets(path, '.');
  const std::vector<std::string> wanted = split_outside_brackets(pattern, '.');
  return wanted.size() <= parts.size() &&
         std::equal(wanted.rbegin(), wanted.rend(), parts.rbegin(),
                    [](const std::string& want, const std::string& part) { return want == "*" || want == part; });
}

/// The choices of `key`, but for those that need keys which the scenario lacks, as the shape "custom" does.
std::vector<std::string> usable_choices(const SweepRequest& request, const std::string& key,
                                        std::vector<std::string>& warnings) {
  const ScenarioSource& source = request.sources.front();
  std::vector<std::string> all;
  for (const KeyEntry& entry : scenario_keys(source.registry)) {
    if (!all.empty() || !path_fits(key, entry.path)) continue;
    for (const Choice& choice : entry.key.choices) all.emplace_back(choice.name);
  }
  MapLibrary maps;
  std::vector<std::string> usable;
  std::vector<std::string> left_out;
  for (const std::string& choice : all) {
    std::vector<Setting> settings = request.settings;
    settings.push_back({key, choice});
    try {
      read_scenario(source, settings, maps);
      usable.push_back(choice);
    } catch (const InputError& error) {
      left_out.push_back(fmt::format("{}=all leaves out {}: {}", key, choice, error.what()));
    }
  }
  if (usable.empty()) return all;  // The fault lies elsewhere, and the plan will name it.
  warnings.insert(warnings.end(), left_out.begin(), left_out.end());
  return usable;
}

std::vector<std::string> with_all_spelled_out(const SweepRequest& request, const std::string& key,
                                              std::vector<std::string> values, std::vector<std::string>& warnings) {
  if (values.size() != 1 || canonical_name(values.front()) != "all") return values;
  std::vector<std::string> choices = usable_choices(request, key, warnings);
  return choices.empty() ? std::move(values) : std::move(choices);
}

Axis axis_of_contenders(const SweepRequest& request) {
  const std::size_t count = request.contenders.size();
  Axis axis = {{kContenderKey}, {{}}};
  for (const Contender& contender : request.contenders) {
    if (std::ranges::count(axis.values[0], contender.name) > 0)
      throw InputError(fmt::format("--contender: {} is given twice; name each differently", excerpt(contender.name)));
    for (const Setting& setting : contender.settings) {
      const auto is_same = [&](const std::string& key) { return same_key(request, key, setting.key); };
      if (setting.key == "seed" || setting.key == kContenderKey ||
          std::ranges::any_of(request.vary, is_same, &Setting::key)) {
        throw InputError(fmt::format("--contender: {} sets {}, which the sweep varies itself; leave it out",
                                     excerpt(contender.name), setting.key));
      }
      const std::size_t key = std::ranges::find_if(axis.keys, is_same) - axis.keys.begin();
      if (key == axis.keys.size()) {
        axis.keys.push_back(setting.key);
        axis.values.emplace_back(count);
      }
      axis.values[key][axis.values[0].size()] = setting.value;
    }
    axis.values[0].push_back(contender.name);
  }
  return axis;
}

[[noreturn]] void refuse_sweep_size() {
  throw InputError(
      fmt::format("the sweep has more runs than the limit of {}; vary less, or use fewer seeds", kMaxSweepRuns));
}

}  // namespace

Contender parse_contender(std::string_view text) {
  const std::size_t colon = text.find(':');
  Contender contender = {std::string(without_blanks(text.substr(0, colon))), {}};
  const auto refusal = [&] {
    return InputError(fmt::format("--contender {}: write 'NAME: KEY=VALUE KEY=VALUE', in quotes for the shell's sake",
                                  excerpt(text)));
  };
  if (colon == std::string_view::npos || contender.name.empty()) throw refusal();
  for (const std::string& word : split_outside_brackets(text.substr(colon + 1), ' ')) {
    if (word.empty()) continue;
    contender.settings.push_back(parse_setting(word, "--contender"));
    if (contender.settings.back().value.empty()) throw refusal();
  }
  return contender;
}

SweepAxes axes_of(const SweepRequest& request, std::vector<std::string>& warnings) {
  if (request.single_run) return {};
  const SweepBlock block = chosen_block(request, warnings);
  SweepAxes sweep = {.axes = {}, .listed_seeds = {}, .seeds = block.seeds};
  if (!request.contenders.empty()) sweep.axes.push_back(axis_of_contenders(request));
  std::size_t all_values = 0;
  for (auto varied = block.vary.begin(); varied != block.vary.end(); ++varied) {
    if (std::any_of(block.vary.begin(), varied,
                    [&](const Setting& other) { return same_key(request, other.key, varied->key); })) {
      throw InputError(varied->key + ": is varied twice; list all its values at once, as A,B,C");
    }
    std::vector<std::string> values =
        with_all_spelled_out(request, varied->key, expand_values(varied->key, varied->value), warnings);
    if ((all_values += values.size()) > std::size_t{2} * kMaxSweepRuns) refuse_sweep_size();
    if (varied->key != "seed") {
      sweep.axes.push_back({{varied->key}, {}});
      sweep.axes.back().values.push_back(std::move(values));
      continue;
    }
    if (request.seeds) throw InputError("seed: is varied, and --seeds is given too; keep one");
    sweep.seeds = static_cast<int>(values.size());
    sweep.listed_seeds = std::move(values);
  }
  for (const std::string& list : block.zip) zip_axes(sweep.axes, list);
  double variants = 1;
  for (const Axis& axis : sweep.axes) variants *= static_cast<double>(axis.values[0].size());
  if (request.race && sweep.listed_seeds.empty()) {
    constexpr double kMostRaced = 100'000;
    const double room = kMaxSweepRuns / (variants * static_cast<double>(request.sources.size()) + 1);
    sweep.seeds = static_cast<int>(std::clamp(room, 1.0, kMostRaced));
  }
  if (variants * sweep.seeds * static_cast<double>(request.sources.size()) > kMaxSweepRuns) refuse_sweep_size();
  sweep.variants_per_scenario = static_cast<int>(variants);
  return sweep;
}

}  // namespace muster
