#pragma once

#include "command.hpp"
#include "muster/plugins/plugins.hpp"

namespace muster::cli {

inline Option plugin_option(PluginOptions& plugins) {
  return {"--plugin", &plugins.files, "Add the algorithm or model of a shared library or Python file; repeatable",
          "FILE"};
}

inline Option plugin_timeout_option(PluginOptions& plugins) {
  return {"--plugin-timeout", &plugins.timeout, "A plug-in that takes longer for one call hangs (60)", "SECONDS",
          Range{1e-3, 1e7}};
}

}  // namespace muster::cli
