#include "muster/plugins/plugins.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>
#include <filesystem>
#include <map>

#include "muster/plugins/plugin.hpp"
#include "muster/simulation/registry.hpp"

namespace muster {
namespace {

/// The names directly in a section.
struct KeyNames final : KeyVisitor {
  void value(const Key& key, Field /*field*/) override { names.emplace_back(key.name); }
  void section(const Key& key, const Describe& /*keys*/) override { names.emplace_back(key.name); }
  void entries(const Key& key, const Entries& /*entries*/) override { names.emplace_back(key.name); }
  void inherited(const Describe& /*inherit*/, const Describe& /*parent*/, const Describe& own) override { own(); }

  std::vector<std::string> names;
};

/// As a scenario's choices are matched.
bool reads_the_same(std::string_view a, std::string_view b) {
  const auto fold = [](unsigned char letter) { return letter == '-' ? '_' : std::tolower(letter); };
  return std::ranges::equal(a, b, {}, fold, fold);
}

[[noreturn]] void refuse_taken_name(const std::string& given, const std::string& name) {
  throw InputError(
      fmt::format("--plugin {}: the name \"{}\" is taken; choose another with --plugin NAME=FILE", given, name));
}

/// A method's parameters become a section beside the keys of its `Config`, so its name may be none of those either.
template <class Config, class Method>
void add_method(Catalogue<Method>& catalogue, Method method, const std::string& given) {
  KeyNames taken;
  Config config;
  if (!method.parameters.empty()) describe(taken, config, {});
  for (const Method& row : catalogue.rows()) taken.names.push_back(row.name);
  for (const std::string& name : taken.names) {
    if (reads_the_same(name, method.name)) refuse_taken_name(given, method.name);
  }
  catalogue.add(std::move(method));
}

}  // namespace

bool names_plugin_file(std::string_view name) {
  const std::string file = std::filesystem::path(name).filename().string();
  return file.ends_with(".py") || file.ends_with(".so") || file.ends_with(".dll") || file.ends_with(".dylib") ||
         file.find(".so.") != std::string::npos;
}

Plugins::Plugins() : registry_(std::shared_ptr<void>(), &Registry::built_in()) {}

Plugins::Plugins(const PluginOptions& options) : Plugins() {
  if (options.files.empty()) return;
  std::map<std::string, std::pair<std::string, std::shared_ptr<Plugin>>> by_name;
  for (const std::string& given : options.files) {
    const auto plugin = std::make_shared<Plugin>(given, options.timeout);
    const std::string& name = plugin->identity().name;
    if (!by_name.try_emplace(name, given, plugin).second) refuse_taken_name(given, name);
  }
  // By name, since models move in the order of the registry, and the order of the flags should change nothing.
  const auto registry = std::make_shared<Registry>();
  for (const auto& [name, loaded] : by_name) {
    const auto& [given, plugin] = loaded;
    if (plugin->assign().offered) add_method<AssignmentConfig>(registry->algorithms, algorithm_of(plugin), given);
    if (plugin->move().offered) add_method<MovementConfig>(registry->models, model_of(plugin), given);
    index_of_entry_[given] = identities_.size();
    identities_.push_back(plugin->identity());
    plugins_.push_back(plugin);
  }
  registry_ = registry;
}

void Plugins::begin_run(std::int64_t seed) const {
  for (const auto& plugin : plugins_) plugin->begin_run(seed);
}

PluginReview Plugins::end_run() const {
  PluginReview review;
  for (const auto& plugin : plugins_) plugin->end_run(review);
  return review;
}

}  // namespace muster
