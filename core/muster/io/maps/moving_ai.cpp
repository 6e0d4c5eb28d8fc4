#include "muster/io/maps/moving_ai.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "muster/io/maps/parsed_map.hpp"
#include "muster/io/text/text_file.hpp"
#include "muster/io/text/text_scan.hpp"
#include "muster/world/grid.hpp"

namespace muster {
namespace {

int whole_number_on_line(const LineReader& lines, std::string_view word, std::string_view what) {
  const auto value = number_in(word);
  if (!value || *value != std::floor(*value)) {
    lines.fail(fmt::format("{} is {}; write a whole number", what, excerpt(word)));
  }
  if (std::abs(*value) > 1e9) lines.fail(fmt::format("{} is {}, beyond the limit of any map", what, excerpt(word)));
  return static_cast<int>(*value);
}

struct MapHeader {
  int width = 0;
  int height = 0;
};

MapHeader read_map_header(LineReader& lines) {
  constexpr std::string_view kForm = "a .map file starts with the lines type octile, height H, width W and map";
  std::optional<int> width;
  std::optional<int> height;
  while (const auto line = lines.next()) {
    std::string_view value = *line;
    const std::string key = in_lower_case(take_word(value));
    if (key == "map") {
      if (!width || !height) lines.fail(fmt::format("the header has no {}; {}", width ? "height" : "width", kForm));
      return {*width, *height};
    }
    if (key == "type") continue;
    if (key != "width" && key != "height") lines.fail(fmt::format("{} is no header line; {}", excerpt(*line), kForm));
    std::optional<int>& side = key == "width" ? width : height;
    if (side) lines.fail(fmt::format("the {} is given twice; keep one", key));
    side = whole_number_on_line(lines, without_blanks(value), key);
  }
  lines.fail(fmt::format("the file ends before its rows; {}", kForm));
}

bool rows_have_size(LineReader lines, int width, int height) {
  int rows = 0;
  for (auto row = lines.next(); row; row = lines.next(), ++rows) {
    if (std::ssize(*row) != width) return false;
  }
  return rows == height;
}

/// Before anything is allocated, since a header can claim any size.
void check_map_rows(LineReader lines, MapHeader header) {
  const bool seems_swapped = header.width != header.height && rows_have_size(lines, header.height, header.width);
  int rows = 0;
  for (auto row = lines.next(); row; row = lines.next()) {
    if (seems_swapped) {
      lines.fail(
          fmt::format("the header says width {} and height {}, but the rows are {} wide and {} high; width and "
                      "height seem to be swapped",
                      header.width, header.height, header.height, header.width));
    }
    if (++rows > header.height) {
      lines.fail(fmt::format("there are more rows than the header's height of {}; correct one of them", header.height));
    }
    if (std::ssize(*row) != header.width) {
      lines.fail(fmt::format("row {} is {} wide, but the header's width is {}; {}", rows, row->size(), header.width,
                             rows == 1 ? "correct one of them" : "the map is ragged, so make the rows equally long"));
    }
  }
  if (rows < header.height) {
    lines.fail(
        fmt::format("the file ends after {} rows, but the header's height is {}; it is cut short, or the header "
                    "is wrong",
                    rows, header.height));
  }
}

/// The last seven fields; the map's name before them may contain spaces.
std::array<std::string_view, 7> query_fields(const LineReader& lines, std::string_view line) {
  std::array<std::string_view, 7> fields;
  int count = 0;
  for (auto word = take_word(line); !word.empty(); word = take_word(line), ++count) {
    std::shift_left(fields.begin(), fields.end(), 1);
    fields.back() = word;
  }
  if (count < 9) {
    lines.fail(
        fmt::format("has {} fields; a query has 9: bucket, map, width, height, start x, start y, goal x, goal y "
                    "and length",
                    count));
  }
  return fields;
}

PathQuery read_query(const LineReader& lines, std::string_view line, const Grid& map) {
  const auto fields = query_fields(lines, line);
  const auto whole = [&](int i, std::string_view what) { return whole_number_on_line(lines, fields[i], what); };
  const int width = whole(0, "the width");
  const int height = whole(1, "the height");
  if (width != map.width() || height != map.height()) {
    const bool swapped = width == map.height() && height == map.width();
    lines.fail(fmt::format("the query is for a map of {} x {}, but this map is {} x {}; {}", width, height, map.width(),
                           map.height(), swapped ? "x and y seem to be swapped" : "give the map it was written for"));
  }
  std::string length(fields[6]);
  std::ranges::replace(length, ',', '.');
  const auto expected = number_in(length);
  if (!expected || !std::isfinite(*expected)) {
    lines.fail(fmt::format("the length is {}; write a finite number", excerpt(fields[6])));
  }
  return {{whole(2, "start x"), whole(3, "start y")}, {whole(4, "goal x"), whole(5, "goal y")}, *expected};
}

}  // namespace

Grid parse_moving_ai_map(std::string_view text, std::string_view name) {
  LineReader lines(text, name);
  const MapHeader header = read_map_header(lines);
  check_map_size(header.width, header.height, name);
  check_map_rows(lines, header);
  Grid map(header.width, header.height);
  for (int y = 0; y < header.height; ++y) {
    const std::string_view row = lines.next().value_or("");
    for (int x = 0; x < header.width; ++x) {
      const auto tile = tile_of_letter(row[x]);
      if (!tile) {
        lines.fail(
            fmt::format("{} in column {} is no map letter; use . G S E for ground, @ O T # for walls, W for water, "
                        "L for a low wall, or a weight from 1 to 9",
                        excerpt(row.substr(x, 1)), x + 1));
      }
      map.set({x, y}, *tile);
    }
  }
  return map;
}

std::vector<PathQuery> parse_path_queries(std::string_view text, std::string_view name, const Grid& map) {
  LineReader lines(text, name);
  auto line = lines.next();
  if (!line) lines.fail("the file is empty; a .scen file has a version line, then one query on each line");
  if (std::string_view rest = *line; in_lower_case(take_word(rest)) == "version") {
    const std::string_view version = without_blanks(rest);
    if (number_in(version) != 1) lines.fail(fmt::format("version {} is unknown; only 1 can be read", excerpt(version)));
    line = lines.next();
  }
  std::vector<PathQuery> queries;
  for (; line; line = lines.next()) {
    if (queries.size() == kMaxQueries) lines.fail(fmt::format("more queries than the limit of {}", kMaxQueries));
    queries.push_back(read_query(lines, *line, map));
  }
  return queries;
}

std::vector<PathQuery> read_path_queries(const std::filesystem::path& path, const Grid& map) {
  return parse_path_queries(read_text_file(path), path.string(), map);
}

}  // namespace muster
