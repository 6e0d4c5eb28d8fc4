#pragma once

#include <stdexcept>

namespace muster {

/// Something the user gave is wrong. The message names the key, its value and the remedy.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace muster
