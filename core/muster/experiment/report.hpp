#pragma once

#include <string>
#include <variant>
#include <vector>

namespace muster {

struct Table {
  std::vector<std::string> header;
  std::string alignment;  ///< 'l' or 'r' for each column; the last holds for the rest.
  std::vector<std::vector<std::string>> rows = {};
};

/// Headings, sentences and tables for a terminal or for Markdown. Whatever they hold stays text.
class Report {
 public:
  void heading(std::string text) { blocks_.emplace_back(Heading{std::move(text)}); }
  void sentence(std::string text) { blocks_.emplace_back(std::move(text)); }
  void table(Table table) { blocks_.emplace_back(std::move(table)); }

  std::string text() const;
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

/// A share as a percentage, with a decimal place or two where it is small.
std::string percent(double share);

/// "1 run", "2 runs".
std::string counted(std::size_t count, std::string_view noun);

}  // namespace muster
