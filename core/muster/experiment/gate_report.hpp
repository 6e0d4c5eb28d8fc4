#pragma once

#include <array>
#include <string>

#include "muster/experiment/gate.hpp"

namespace muster {

struct GateFormat {
  std::string_view name;
  std::string_view file;
  std::string (*write)(const GateOutcome&);
};

/// For people, Markdown, JUnit XML and JSON.
const std::array<GateFormat, 4>& gate_formats();

}  // namespace muster
