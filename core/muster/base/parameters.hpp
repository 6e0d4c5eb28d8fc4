#pragma once

#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "muster/base/keys.hpp"

namespace muster {

using ParameterValue = std::variant<double, bool, std::string, std::optional<double>>;

/// A key that a registered method brings along, such as `assignment.mine.depth` for the algorithm `mine`.
struct Parameter {
  std::string name;
  std::string help;
  ParameterValue fallback;  ///< Also fixes the type.
  Range range = {-1e300, 1e300};
};

/// By the name of a method: a value for each of its parameters, in their order. `describe_parameters` fills it.
using ParameterValues = std::map<std::string, std::vector<ParameterValue>>;

/// A section for each of `methods` that has parameters.
template <class Method>
void describe_parameters(KeyVisitor& keys, ParameterValues& values, const std::vector<Method>& methods) {
  for (const Method& method : methods) {
    if (method.parameters.empty()) continue;
    std::vector<ParameterValue>& own = values[method.name];
    while (own.size() < method.parameters.size()) own.push_back(method.parameters[own.size()].fallback);
    keys.section({method.name, method.help}, [&] {
      for (std::size_t i = 0; i < method.parameters.size(); ++i) {
        const Parameter& parameter = method.parameters[i];
        std::visit(
            [&](auto& value) {
              keys.value({parameter.name, parameter.help, {}, parameter.range}, &value);
            },
            own[i]);
      }
    });
  }
}

}  // namespace muster
