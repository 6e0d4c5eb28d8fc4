#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

// Small pieces that the text readers share. None depends on the locale.
namespace muster {

/// Without spaces, tabs and no-break spaces at its ends.
std::string_view without_blanks(std::string_view text);

/// With ASCII letters in lower case.
std::string in_lower_case(std::string_view text);

/// The runs of ASCII letters, in lower case: "posX (m)" gives pos, x and m.
std::vector<std::string> words_of_name(std::string_view name);

/// In double quotes, cut short and with control characters escaped: safe to show in a message.
std::string excerpt(std::string_view text);

/// The number that is the whole of `text`, with a decimal point. It may be infinite or NaN.
std::optional<double> number_in(std::string_view text);

/// Removes the first run of characters other than spaces and tabs from `text`, and returns it.
std::string_view take_word(std::string_view& text);

/// Walks through text with LF line ends, which must outlive it.
class LineReader {
 public:
  LineReader(std::string_view text, std::string_view name) : rest_(text), name_(name) {}

  /// The next line that is not blank, trimmed.
  std::optional<std::string_view> next();
  /// Throws InputError, naming the file and the line last returned.
  [[noreturn]] void fail(std::string_view cause) const;

 private:
  std::string_view rest_;
  std::string_view name_;
  int line_ = 0;
};

/// Throws InputError: "NAME: line LINE: CAUSE".
[[noreturn]] void fail_at_line(std::string_view name, int line, std::string_view cause);

}  // namespace muster
