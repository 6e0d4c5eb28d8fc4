#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "muster/base/contains.hpp"

namespace muster {

/// Something the user gave is wrong. The message names the key, its value and the remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What is wrong with one key.
struct Fault {
  std::string path;
  std::string line;  ///< Starts with that path, or one below it.
};
using Faults = std::vector<Fault>;

inline std::vector<std::string> lines_of(const Faults& faults) {
  std::vector<std::string> lines;
  lines.reserve(faults.size());
  for (const Fault& fault : faults) lines.push_back(fault.line);
  return lines;
}

using Warnings = std::vector<std::string>;

/// A warning that was already given is dropped.
inline void warn(Warnings& warnings, std::string warning) {
  if (!contains(warnings, warning)) warnings.push_back(std::move(warning));
}

}  // namespace muster
