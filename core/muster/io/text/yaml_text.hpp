#pragma once

#include <fmt/format.h>
#include <yaml-cpp/yaml.h>
#include <string>
#include <string_view>

#include "muster/base/error.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {

/// Throws InputError with `name`, the line and the cause.
inline YAML::Node parse_yaml(std::string_view text, std::string_view name) {
  try {
    return YAML::Load(std::string(text));
  } catch (const YAML::Exception& error) {
    fail_at_line(name, error.mark.line + 1,
                 fmt::format("not valid YAML: {}; correct it, or save the file again", error.msg));
  }
}

}  // namespace muster
