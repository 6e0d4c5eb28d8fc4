#pragma once

#include <string>

#include "muster/io/text/json_text.hpp"

namespace muster {

/// A JSON value as it is shown: a string without its quotes, anything else as compact JSON.
struct Literal {
  std::string text = "null";
  bool is_string = false;

  static Literal of(const Json& value);
  std::string json() const { return is_string ? json_string(text) : text; }
  friend bool operator==(const Literal&, const Literal&) = default;
};

}  // namespace muster
