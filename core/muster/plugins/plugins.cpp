#include "muster/plugins/plugins.hpp"

#include "muster/simulation/registry.hpp"

namespace muster {

Plugins::Plugins() : registry_(std::shared_ptr<void>(), &Registry::built_in()) {}

Plugins::Plugins(const PluginOptions& options) : Plugins() {
  if (!options.files.empty()) throw InputError("--plugin: this build has no loader for " + options.files.front());
}

void Plugins::begin_run() const {}
PluginReview Plugins::end_run() const { return {}; }

}  // namespace muster
