#include "muster/io/tables/csv_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <string>

#include "muster/io/text/file_limits.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

/// In order of precedence: a file with semicolons may also have decimal commas, and any file may have spaces.
constexpr std::string_view kSeparators = ";|\t, ";

/// The index in kSeparators of the first one that the line has outside quotes; their number if it has none.
std::size_t separator_rank(std::string_view line) {
  std::size_t rank = kSeparators.size();
  bool in_quotes = false;
  char previous = ' ';
  for (const char letter : line.substr(0, 1 << 16)) {
    if (letter == '"') in_quotes = !in_quotes;
    const bool padding = letter == '\t' && previous == ',';
    if (!in_quotes && !padding) rank = std::min(rank, kSeparators.find(letter));
    if (letter != ' ' && letter != '\t') previous = letter;
  }
  return rank;
}

/// The one that most of the first lines use. A tie goes to the later lines, since a title comes first.
char find_separator(std::string_view text) {
  std::array<int, kSeparators.size() + 1> votes{};
  std::size_t best = kSeparators.find(',');
  LineReader lines(text, {});
  for (int i = 0; i < 40; ++i) {
    const auto line = lines.next();
    if (!line) break;
    const std::size_t rank = separator_rank(*line);
    // Spaces in a title say nothing, and a lone cell may have had tabs at its ends.
    const bool prose = rank == kSeparators.find(' ') && !number_in(line->substr(line->rfind(' ') + 1));
    if (rank < kSeparators.size() && !prose && ++votes[rank] >= votes[best]) best = rank;
  }
  const bool only_outer_tabs = votes[best] == 0 && text.find('\t') != std::string_view::npos;
  return only_outer_tabs ? '\t' : kSeparators[best];
}

/// Whether the comma at `comma` could as well group thousands, as in 1,250.
bool may_group_thousands(std::string_view cell, std::size_t comma) {
  const std::size_t first = cell.find_first_of("0123456789");
  return first < comma && cell[first] != '0' && comma - first <= 3 && cell.size() == comma + 4;
}

bool is_number(std::string_view cell) {
  std::string with_point(cell);
  std::ranges::replace(with_point, ',', '.');
  return number_in(with_point).has_value();
}

bool has_letter(std::string_view cell) {
  return !words_of_name(cell).empty() || std::ranges::any_of(cell, [](char letter) { return (letter & 0x80) != 0; });
}

}  // namespace

CsvReader::CsvReader(std::string_view text, std::string_view name, std::optional<char> separator, int first_line)
    : rest_(text), name_(name), next_line_(first_line) {
  // Excel's own way to declare the separator.
  if (text.size() > 5 && in_lower_case(text.substr(0, 4)) == "sep=" && text[5] == '\n' && text[4] != '\n') {
    separator_ = text[4];
    rest_.remove_prefix(5);
  } else {
    separator_ = separator ? *separator : find_separator(text);
  }
}

bool CsvReader::ends_cell(char letter) const {
  return letter == separator_ || letter == '\n' || (separator_ == ' ' && letter == '\t');
}

std::string_view CsvReader::take_quoted_cell() {
  std::size_t close = rest_.find('"', 1);
  while (close != std::string_view::npos && rest_.substr(close).starts_with("\"\"")) close = rest_.find('"', close + 2);
  if (close == std::string_view::npos) fail("a quote is never closed; close it or remove it");
  const std::string_view cell = rest_.substr(1, close - 1);
  next_line_ += static_cast<int>(std::ranges::count(cell, '\n'));
  rest_.remove_prefix(close + 1);
  return cell;
}

void CsvReader::split_row() {
  cells_.clear();
  filled_ = 0;
  line_ = next_line_++;
  for (bool more = true; more;) {
    while (rest_.starts_with(' ')) rest_.remove_prefix(1);
    const bool in_quotes = rest_.starts_with('"');
    const std::string_view inside = in_quotes ? take_quoted_cell() : std::string_view();
    std::size_t end = 0;
    while (end < rest_.size() && !ends_cell(rest_[end])) ++end;
    const std::string_view outside = without_blanks(rest_.substr(0, end));
    if (in_quotes && !outside.empty()) {
      fail(fmt::format("{} follows a closing quote; put it inside the quotes", excerpt(outside)));
    }
    more = end < rest_.size() && rest_[end] != '\n';
    rest_.remove_prefix(std::min(end + 1, rest_.size()));
    if (separator_ == ' ' && !in_quotes && outside.empty()) continue;
    if (cells_.size() == kMaxCsvColumns) fail(fmt::format("has more columns than the limit of {}", kMaxCsvColumns));
    cells_.push_back(in_quotes ? without_blanks(inside) : outside);
    if (!cells_.back().empty()) filled_ = cells_.size();
  }
}

bool CsvReader::next() {
  while (!rest_.empty()) {
    split_row();
    if (filled_ > 0 || cells_.size() > 1) return true;
  }
  return false;
}

bool CsvReader::at_heading() const {
  // NumPy writes its header after a '#'.
  if (cells_[0] == "#" || cells_[0].starts_with("# ")) return true;
  // Cut at its spaces, a title may seem to hold a number.
  if (separator_ == ' ' && filled_ > 1 && !is_number(cells_[0]) && !is_number(cells_[1])) {
    if (cells_[0] != cells_[1]) return std::ranges::any_of(cells_, has_letter);
  }
  // Columns have different names; "n/a,n/a" is data gone missing.
  if (filled_ > 1 && static_cast<std::size_t>(std::ranges::count(cells_, cells_[0])) == filled_) return false;
  return std::ranges::none_of(cells_, is_number) && std::ranges::any_of(cells_, has_letter);
}

bool CsvReader::skip_headings(const std::function<bool()>& on_heading) {
  constexpr int kMostHeadings = 100;
  for (int headings = 0; next();) {
    if (filled_ == 0) continue;
    if (!at_heading()) return true;
    if (++headings > kMostHeadings) fail("there is still no number; this does not look like a table of numbers");
    if (cells_[0] == "#" && separator_ == ' ') {
      cells_.erase(cells_.begin());
      --filled_;
    }
    if (!on_heading()) return true;
  }
  return false;
}

void CsvReader::refuse_total(std::size_t column) const {
  const std::string_view cell = cells_[column];
  if (cell.empty() || cell.size() > 12 || cell[0] <= '9') return;
  constexpr std::array<std::string_view, 6> kTotals = {"total", "totals", "grand total", "sum", "mean", "average"};
  if (std::ranges::count(kTotals, in_lower_case(cell.substr(0, cell.find(':')))) == 0) return;
  fail(fmt::format("{} seems to label totals, which would be read as data; remove them", excerpt(cell)));
}

std::optional<double> CsvReader::number(std::size_t column) {
  const std::string_view cell = cells_[column];
  const auto note = [&](Sighting& sighting) {
    if (sighting.line == 0) sighting = {line_, std::string(cell)};
  };
  if (const auto value = number_in(cell)) {
    if (point_.line == 0 && cell.find('.') != std::string_view::npos) note(point_);
    if (separator_ == ';' && std::abs(*value) >= 100 && std::abs(*value) < 1000)
      hundreds_.set(column % hundreds_.size());
    return value;
  }
  const std::size_t comma = cell.find(',');
  if (comma == std::string_view::npos) return std::nullopt;
  std::string with_point(cell);
  with_point[comma] = '.';
  const auto value = number_in(with_point);
  const bool doubtful = value && may_group_thousands(cell, comma);
  if (doubtful) doubtful_columns_.set(column % doubtful_columns_.size());
  if (value) note(doubtful ? doubtful_comma_ : sure_comma_);
  return value;
}

void CsvReader::check_decimal_marks() const {
  const Sighting& comma = sure_comma_.line != 0 ? sure_comma_ : doubtful_comma_;
  if (comma.line == 0) return;
  if (point_.line != 0) {
    fail_at_line(name_, comma.line,
                 fmt::format("{} has a comma but {} on line {} has a point; use one decimal mark throughout, and no "
                             "thousands separators",
                             excerpt(comma.cell), excerpt(point_.cell), point_.line));
  }
  if (sure_comma_.line == 0 && (separator_ != ';' || (doubtful_columns_ & hundreds_).any())) {
    fail_at_line(name_, comma.line,
                 fmt::format("the comma in {} could mark decimals or thousands; use a decimal point, and no thousands "
                             "separators",
                             excerpt(comma.cell)));
  }
}

void CsvReader::fail(std::string_view cause) const { fail_at_line(name_, std::max(line_, 1), cause); }

}  // namespace muster
