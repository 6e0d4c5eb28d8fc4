#include "muster/io/tables/csv_headings.hpp"

#include <algorithm>
#include <string>

#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

using Vocabulary = std::initializer_list<std::string_view>;

const Vocabulary kIdWords = {"id",    "uid", "uuid", "guid", "idx", "index",  "identifier", "name",
                             "label", "key", "nr",   "no",   "num", "number", "unnamed"};
const Vocabulary kUnitWords = {"unit",  "agent",  "robot",  "worker",   "entity", "soldier", "vehicle",  "drone",
                               "actor", "person", "player", "employee", "driver", "troop",   "row",      "source",
                               "from",  "origin", "src",    "member",   "npc",    "bot",     "character"};
const Vocabulary kSlotWords = {"slot", "task", "job", "target", "goal", "destination", "dst", "to", "column", "col"};
const Vocabulary kCostWords = {"cost", "distance", "dist", "time", "weight", "value", "price", "length"};

/// Also in the plural, and run together with what makes an id of it, as in "unitid".
bool is_word_of(std::string_view word, Vocabulary vocabulary) {
  return std::ranges::any_of(vocabulary, [&](std::string_view known) {
    if (!word.starts_with(known)) return false;
    const std::string_view ending = word.substr(known.size());
    return ending.empty() || ending == "s" || contains(kIdWords, ending);
  });
}

bool mentions(std::string_view heading, Vocabulary vocabulary) {
  return std::ranges::any_of(words_of_name(heading),
                             [&](const std::string& word) { return is_word_of(word, vocabulary); });
}

/// So "slot 1" is not: it names one slot.
bool has_no_digit(std::string_view heading) { return heading.find_first_of("0123456789") == std::string_view::npos; }

}  // namespace

bool heads_ids(std::string_view heading) {
  if (heading == "#" || heading.starts_with("Unnamed: ")) return true;  // The latter is pandas's.
  const auto words = words_of_name(heading);
  if (words.empty() || !has_no_digit(heading)) return false;
  const bool is_corner = mentions(heading, kUnitWords) && mentions(heading, kSlotWords) &&
                         heading.find_first_of("/\\") != std::string_view::npos;
  return is_corner || is_word_of(words.back(), kIdWords) || words.front() == "id";
}

bool heads_rows(std::string_view heading) {
  if (heading.empty() || heads_ids(heading)) return true;
  const auto words = words_of_name(heading);
  return !words.empty() && has_no_digit(heading) && is_word_of(words.back(), kUnitWords);
}

std::vector<std::size_t> id_columns_of(const std::vector<std::string_view>& header) {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < header.size(); ++column) {
    if (column == 0 ? heads_rows(header[0]) : heads_ids(header[column])) columns.push_back(column);
  }
  if (columns.size() == header.size()) columns.resize(std::min<std::size_t>(header.size() - 1, 1));
  return columns;
}

std::optional<PairColumns> pair_columns_of(const std::vector<std::string_view>& header) {
  constexpr std::size_t kMostColumns = 8;
  if (header.size() > kMostColumns) return std::nullopt;
  std::vector<std::size_t> units;
  std::vector<std::size_t> slots;
  std::vector<std::size_t> costs;
  for (std::size_t column = 0; column < header.size(); ++column) {
    const std::string_view heading = header[column];
    if (!has_no_digit(heading)) continue;
    if (mentions(heading, kCostWords)) {
      costs.push_back(column);
    } else if (mentions(heading, kSlotWords) || heading == "j") {
      slots.push_back(column);
    } else if (mentions(heading, kUnitWords) || heading == "i") {
      units.push_back(column);
    }
  }
  if (units.size() != 1 || slots.size() != 1 || costs.size() != 1) return std::nullopt;
  return PairColumns{units[0], slots[0], costs[0]};
}

}  // namespace muster
