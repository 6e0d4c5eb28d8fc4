#pragma once

#include <string>
#include <variant>
#include <vector>

#include "muster/io/text/json_text.hpp"
#include "muster/io/text/text_layout.hpp"

namespace muster {

/// Headings, sentences and tables for a terminal or for Markdown. Whatever they hold stays text.
class Report {
 public:
  void heading(std::string text) { blocks_.emplace_back(Heading{std::move(text)}); }
  void sentence(std::string text) { blocks_.emplace_back(std::move(text)); }
  void table(Table table) { blocks_.emplace_back(std::move(table)); }

  std::string text(const TextStyle& style = {}) const;
  /// The first heading is of `top_level`, and the others of level 3.
  std::string markdown(int top_level = 2) const;

 private:
  struct Heading {
    std::string text;
  };
  std::vector<std::variant<Heading, std::string, Table>> blocks_;
};

/// To about four significant digits, and never in fewer than its whole part has; "-" if undefined.
std::string rounded(double number);

/// To so many significant digits, with no exponent unless it is very large or small.
std::string significant(double number, int digits);

/// A varied value, short enough for a table: 1/60 is 0.0166667.
std::string brief(const Literal& value);

/// A key's path from its last name, such as "count" or "goal.0", unless another of `keys` ends alike.
std::string short_key(const std::vector<std::string>& keys, const std::string& key);

/// A share as a percentage, with a decimal place or two where it is small.
std::string percent(double share);

/// "1 run", "2 runs".
std::string counted(std::size_t count, std::string_view noun);

}  // namespace muster
