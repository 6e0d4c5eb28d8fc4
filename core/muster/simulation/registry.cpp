#include "muster/simulation/registry.hpp"

#include <algorithm>

namespace muster {

void MetricCatalogue::add(MetricSource source) {
  std::vector<Metric> longer = table_;
  for (const Metric& metric : source.metrics) {
    if (metric.name.empty() || index_named(longer, metric.name) >= 0) {
      throw InputError("metrics: the name \"" + std::string(metric.name) +
                       "\" is empty or taken; register it under another");
    }
    longer.push_back(metric);
  }
  table_ = std::move(longer);
  sources_.push_back(std::move(source));
}

const Registry& Registry::built_in() {
  static const Registry registry;
  return registry;
}

}  // namespace muster
