#include "muster/io/tables/table_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "muster/base/error.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

constexpr int kMostOpeningLines = 200;
constexpr std::string_view kMeasures = "m cm mm px cells s sec secs seconds ms msec millis milliseconds us usec ns";

bool is_one_of(std::string_view word, std::string_view words) {
  while (!words.empty()) {
    if (take_word(words) == word) return true;
  }
  return false;
}

/// "#12" may be a unit's name.
bool is_comment(std::string_view text) {
  return text.starts_with("//") || (text.starts_with('#') && (text.size() == 1 || text[1] < '0' || text[1] > '9'));
}

/// "#DIV/0!" or "#N/A" before other cells is what a spreadsheet made of a value.
bool is_comment_row(const std::vector<std::string_view>& cells) {
  const std::string_view first = cells[0];
  const bool is_error = first.size() > 2 &&
                        first.find_first_not_of("#ABCDEFGHIJKLMNOPQRSTUVWXYZ/0!?") == std::string_view::npos &&
                        first[0] == '#';
  return is_comment(first) &&
         !(is_error && std::ranges::any_of(cells, [](std::string_view cell) { return number_in(cell).has_value(); }));
}

bool has_three_numbers(std::string_view line) {
  std::string spaced(line);
  std::ranges::replace_if(
      spaced, [](char letter) { return std::string_view(",;|\"").find(letter) != std::string_view::npos; }, ' ');
  int numbers = 0;
  for (std::string_view rest = spaced; !rest.empty();) numbers += number_in(take_word(rest)) ? 1 : 0;
  return numbers >= 3;
}

}  // namespace

TableReader::Heading TableReader::heading_of(std::string_view written) {
  Heading heading = {std::string(written)};
  std::vector<std::string> words = words_of_name(written);
  if (!words.empty() && is_one_of(words.back(), kMeasures)) {
    heading.unit = words.back();
    if (words.size() > 1) words.pop_back();
  }
  std::vector<std::string> telling = words;
  std::erase_if(telling, [](const std::string& word) {
    return is_one_of(word,
                     "pos position loc location coord coordinate world transform center centre current sim "
                     "simulation game id idx index no nr num number count in");
  });
  heading.name = joined(telling.empty() ? words : telling, "");
  return heading;
}

void TableReader::start_rows(std::size_t offset, std::optional<char> separator) {
  const std::string_view text = chunks_.text();
  const auto lines_before = static_cast<int>(std::ranges::count(text.substr(0, offset), '\n'));
  reader_.emplace(text.substr(offset), chunks_.name(), separator, lines_before + 1);
}

bool TableReader::find_header(const std::function<bool()>& suits) {
  const std::string_view text = chunks_.text();
  LineReader lines(text, chunks_.name());
  for (int tried = 0; tried < kMostOpeningLines; ++tried) {
    const std::optional<std::string_view> trimmed = lines.next();
    if (!trimmed) break;
    const std::size_t inside = trimmed->data() - text.data();
    const std::size_t start = text.rfind('\n', inside) + 1;
    const std::size_t end = std::min(text.find('\n', inside), text.size());
    // Untrimmed, since a leading tab is an unnamed column.
    std::string_view line = text.substr(start, end - start);
    const bool commented = is_comment(*trimmed) && trimmed->find_first_of(",;|") != 1;
    if (commented) line = without_blanks(trimmed->substr(std::min(trimmed->find_first_not_of("#/"), trimmed->size())));
    for (const char separator : std::string_view(";|,\t ")) {
      headings_.clear();
      for (const std::string& cell : split_outside_brackets(line, separator)) {
        const bool quoted = cell.size() > 1 && cell.starts_with('"') && cell.ends_with('"');
        if (separator != ' ' || !cell.empty())
          headings_.push_back(heading_of(quoted ? cell.substr(1, cell.size() - 2) : cell));
      }
      if (!suits()) continue;
      names_every_column_ = !commented;
      start_rows(end, commented ? std::nullopt : std::optional(separator));
      return true;
    }
  }
  return false;
}

void TableReader::name_columns(const std::vector<std::string>& headings) {
  headings_.clear();
  for (const std::string& heading : headings) headings_.push_back(heading_of(heading));
  const std::string_view text = chunks_.text();
  LineReader lines(text, chunks_.name());
  std::optional<std::string_view> line = lines.next();
  while (line && (is_comment(*line) || !has_three_numbers(*line))) line = lines.next();
  start_rows(line ? text.rfind('\n', line->data() - text.data()) + 1 : text.size(), {});
}

void TableReader::take_row_of_units() {
  CsvReader row = *reader_;
  if (!row.next() || row.filled() == 0 || row.filled() > headings_.size() || is_comment(row.cells()[0])) return;
  if (std::ranges::any_of(row.cells(), [](std::string_view cell) {
        return cell.find_first_of("0123456789") != std::string_view::npos;
      }))
    return;
  for (std::size_t column = 0; column < row.filled(); ++column) {
    const std::string unit = joined(words_of_name(row.cells()[column]), "");
    if (is_one_of(unit, kMeasures)) headings_[column].unit = unit;
  }
  reader_->next();
}

void TableReader::refuse_split_numbers() {
  constexpr int kRowsSampled = 100;
  CsvReader row = *reader_;
  std::size_t longest = 0;
  for (int count = 0; count < kRowsSampled && row.next(); ++count) {
    if (std::ranges::any_of(row.cells(), [](std::string_view cell) {
          return cell.find('.') != std::string_view::npos && number_in(cell);
        }))
      return;
    longest = std::max(longest, row.filled());
  }
  if (row.separator() != ',' || longest < headings_.size() + 2) return;
  throw InputError(fmt::format(
      "{}: rows have {} cells for {} names and no decimal point, so decimal commas may have split the numbers; "
      "log with a decimal point, or else add a _ to --columns for each further cell",
      chunks_.name(), longest, headings_.size()));
}

std::optional<std::size_t> TableReader::column(std::string_view names) const {
  while (!names.empty()) {
    const std::string_view name = take_word(names);
    const auto found = std::ranges::find(headings_, name, &Heading::name);
    if (found == headings_.end()) continue;
    const auto again = std::ranges::find(found + 1, headings_.end(), name, &Heading::name);
    // While a header is looked for, a line of prose may repeat a word.
    if (reader_ && again != headings_.end()) {
      throw InputError(fmt::format("{}: the columns {} and {} could both be {}; rename one, or give --columns",
                                   chunks_.name(), excerpt(found->written), excerpt(again->written), name));
    }
    return found - headings_.begin();
  }
  return {};
}

std::optional<std::size_t> TableReader::column_mentioning(std::string_view word) const {
  for (const bool exactly : {true, false}) {
    std::optional<std::size_t> found;
    for (std::size_t column = 0; column < headings_.size(); ++column) {
      const auto words = words_of_name(headings_[column].written);
      if (std::ranges::find(words, word) == words.end() || (exactly && words.size() > 1)) continue;
      if (found && reader_) {
        fail(fmt::format("both {} and {} could be the column {}; head exactly one of them \"{}\"",
                         excerpt(headings_[*found].written), excerpt(headings_[column].written), word, word));
      }
      found = column;
    }
    if (found) return found;
  }
  return std::nullopt;
}

std::vector<std::string_view> TableReader::headings() const {
  std::vector<std::string_view> written;
  written.reserve(headings_.size());
  for (const Heading& heading : headings_) written.push_back(heading.written);
  return written;
}

double TableReader::parts_of_whole(std::size_t column) const {
  const std::string& unit = unit_of(column);
  if (unit == "cm") return 100;
  if (unit == "mm" || unit == "ms" || unit == "msec" || unit.starts_with("millis")) return 1e3;
  return unit == "us" || unit == "usec" ? 1e6 : unit == "ns" ? 1e9 : 1;
}

bool TableReader::next() {
  while (true) {
    if (!reader_->next()) {
      if (!chunks_.advance()) break;
      reader_->continue_with(chunks_.text());
    } else if (reader_->filled() > 0 && !is_comment_row(reader_->cells())) {
      if (!names_every_column_ || reader_->filled() <= headings_.size()) return true;
      fail(fmt::format("has {} cells, but the header names {}; name every column, and quote decimal commas",
                       reader_->filled(), headings_.size()));
    }
  }
  reader_->check_decimal_marks();
  return false;
}

std::string_view TableReader::cell(std::size_t column) const {
  if (column < reader_->cells().size()) return reader_->cells()[column];
  fail(fmt::format("ends before the column {}; complete the row or remove it", excerpt(headings_[column].written)));
}

std::string TableReader::label(std::size_t column) const {
  const std::string_view text = cell(column);
  if (text.empty()) fail(fmt::format("the column {} is empty; fill it in", excerpt(headings_[column].written)));
  if (text.back() != '0' || text.find('"') != std::string_view::npos) {
    std::string name(text);
    for (std::size_t quote = name.find("\"\""); quote != std::string::npos; quote = name.find("\"\"", quote + 1))
      name.erase(quote, 1);
    return name;
  }
  const std::size_t mark = text.find_last_not_of('0');
  const bool whole = mark != std::string_view::npos && (text[mark] == '.' || text[mark] == ',') && mark > 0 &&
                     text.find_first_not_of("-0123456789") == mark;
  return std::string(whole ? text.substr(0, mark) : text);
}

bool TableReader::flag(std::size_t column) const {
  const std::string word = in_lower_case(label(column));
  if (word == "true" || word == "yes") return true;
  if (word == "false" || word == "no") return false;
  if (const std::optional<double> value = number_in(word)) return *value != 0;
  fail(fmt::format("{}: {} is neither true nor false; write one of those, 1 or 0", headings_[column].written,
                   excerpt(word)));
}

double TableReader::number(std::size_t column) {
  const std::string_view text = cell(column);
  const double value = reader_->number(column).value_or(NAN);
  if (std::isfinite(value)) return value;
  fail(fmt::format("{} in the column {} is not a finite number; correct the row or remove it", excerpt(text),
                   excerpt(headings_[column].written)));
}

std::optional<Vec2> TableReader::point(std::size_t x, std::size_t y) {
  const auto missing = [&](std::size_t column) {
    if (column >= reader_->filled()) return true;
    const std::string_view text = cell(column);
    return text.empty() || (text.back() > '9' && is_one_of(in_lower_case(text), "nan -nan na n/a null none"));
  };
  if (missing(x) && missing(y)) return {};
  return Vec2{number(x), number(y)};
}

}  // namespace muster
