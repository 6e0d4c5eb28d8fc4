#include "muster/io/logs/position_log.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <set>
#include <utility>

#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_scan.hpp"
#include "muster/io/text/yaml_text.hpp"

namespace muster {
namespace {

enum class PathStyle : std::uint8_t { none, by_agent, by_step, schedule };

/// A line, cut at its first colon.
struct KeyedLine {
  explicit KeyedLine(std::string_view line)
      : has_colon(line.find(':') != std::string_view::npos),
        key(without_blanks(line.substr(0, line.find(':')))),
        rest(has_colon ? without_blanks(line.substr(line.find(':') + 1)) : "") {}

  std::string_view agent() const {
    const bool named = has_colon && in_lower_case(key.substr(0, 5)) == "agent";
    return named && number_in(without_blanks(key.substr(5))) ? without_blanks(key.substr(5)) : "";
  }
  bool is_step() const { return number_in(key) && rest.starts_with('('); }

  bool has_colon;
  std::string_view key;
  std::string_view rest;
};

PathStyle style_of(std::string_view text) {
  constexpr int kLinesLookedAt = 100;
  LineReader lines(text, {});
  for (int looked = 0; looked < kLinesLookedAt; ++looked) {
    const std::string_view line = lines.next().value_or("");
    const KeyedLine keyed(line);
    if (line == "schedule:") return PathStyle::schedule;
    if (line == "solution=" || keyed.is_step()) return PathStyle::by_step;
    if (!keyed.agent().empty() && !keyed.rest.empty()) return PathStyle::by_agent;
  }
  return PathStyle::none;
}

class PathParser {
 public:
  PathParser(std::string_view text, std::string_view name, int map_width) : lines_(text, name), map_width_(map_width) {
    log_.dt = 1;
    log_.planned_paths = true;
    log_.placement.origin = {-0.5, -0.5};  // Agents stand in the middle of their cells.
  }

  PositionLog parse_schedule(const YAML::Node& document, std::string_view name) {
    for (const auto& agent : document.IsMap() && document["schedule"] && document["schedule"].IsMap()
                                 ? document["schedule"]
                                 : YAML::Node()) {
      log_.units.push_back({agent.first.Scalar()});
      if (agent.second.size() == 0)
        fail_at_line(name, agent.first.Mark().line + 1,
                     fmt::format("{} has no path; did the solver finish?", excerpt(agent.first.Scalar())));
      for (const YAML::Node& waypoint : agent.second.IsSequence() ? agent.second : YAML::Node()) {
        const auto value = [&](const char* key) {
          const double found =
              waypoint.IsMap() && waypoint[key] ? number_in(waypoint[key].Scalar()).value_or(NAN) : NAN;
          if (std::isfinite(found)) return found;
          fail_at_line(name, waypoint.Mark().line + 1,
                       fmt::format("{} is missing or is not a number; is the file whole?", key));
        };
        log_.rows.push_back({value("t"), {value("x"), value("y")}, static_cast<int>(log_.units.size()) - 1});
      }
    }
    return std::move(log_);
  }

  PositionLog parse(PathStyle style) {
    while (const auto line = lines_.next()) {
      if (style == PathStyle::by_agent) read_agent(KeyedLine(*line));
      if (style == PathStyle::by_step) read_step(*line);
    }
    return std::move(log_);
  }

 private:
  double number(std::string_view text) const {
    const double value = number_in(without_blanks(text)).value_or(NAN);
    if (!std::isfinite(value)) lines_.fail(fmt::format("{} is not a number; is the file whole?", excerpt(text)));
    return value;
  }

  /// The first two numbers of each bracket; a third is a heading or a time. In a step, one after an arrow is a target.
  std::vector<Vec2> pairs_in(std::string_view text, bool without_targets = false) const {
    std::vector<Vec2> pairs;
    for (std::size_t open = text.find('('); open != std::string_view::npos; open = text.find('(', open + 1)) {
      if (without_targets && text.substr(0, open).ends_with("->")) continue;
      const std::size_t close = text.find(')', open);
      const std::size_t comma = text.find(',', open);
      if (close == std::string_view::npos || comma > close)
        lines_.fail(fmt::format("{} is not a pair such as (3,4); is the file whole?", excerpt(text.substr(open))));
      const std::size_t end = std::min(text.find(',', comma + 1), close);
      pairs.push_back(
          {number(text.substr(open + 1, comma - open - 1)), number(text.substr(comma + 1, end - comma - 1))});
    }
    return pairs;
  }

  /// As pairs of row and column.
  std::vector<Vec2> numbered_cells_in(std::string_view text) const {
    if (map_width_ == 0) lines_.fail("this path numbers its cells, which takes the map's width; give --map");
    std::vector<Vec2> cells;
    while (!text.empty()) {
      const std::size_t arrow = std::min(text.find("->"), text.size());
      const double cell = number(text.substr(0, arrow));
      cells.push_back({std::floor(cell / map_width_), std::fmod(cell, map_width_)});
      text.remove_prefix(std::min(arrow + 2, text.size()));
    }
    return cells;
  }

  void read_agent(const KeyedLine& line) {
    if (line.agent().empty()) return;
    if (line.rest.empty()) lines_.fail(fmt::format("agent {} has no path; did the solver finish?", line.agent()));
    if (!names_.emplace(line.agent()).second)
      lines_.fail(fmt::format("agent {} has a second path; give each solution a file of its own", line.agent()));
    const auto unit = static_cast<int>(log_.units.size());
    log_.units.push_back({std::string(line.agent())});
    double tick = 0;
    for (const Vec2 cell : line.rest.starts_with('(') ? pairs_in(line.rest) : numbered_cells_in(line.rest)) {
      log_.rows.push_back({tick++, {cell.y, cell.x}, unit});
    }
  }

  void read_step(std::string_view line) {
    if (line == "solved=0") lines_.fail("the solver found no solution, so there is nothing to score");
    if (line == "solver=TSWAP") log_.goals_are_a_set = true;
    const bool goals = line.starts_with("goals=");
    const KeyedLine keyed(line);
    if (!goals && !keyed.is_step()) return;
    const std::vector<Vec2> cells = pairs_in(line, true);
    if (log_.units.empty()) {
      for (std::size_t unit = 0; unit < cells.size(); ++unit) log_.units.push_back({std::to_string(unit)});
    }
    if (cells.size() != log_.units.size())
      lines_.fail(fmt::format("has {} agents, not {} as before; is the file whole?", cells.size(), log_.units.size()));
    for (int unit = 0; unit < std::ssize(cells); ++unit) {
      if (goals) {
        log_.units[unit].goal = cells[unit];
      } else {
        log_.rows.push_back({number(keyed.key), cells[unit], unit});
      }
    }
  }

  LineReader lines_;
  int map_width_;
  std::set<std::string, std::less<>> names_;
  PositionLog log_;
};

}  // namespace

bool is_mapf_paths(std::string_view opening) { return style_of(opening) != PathStyle::none; }

PositionLog parse_mapf_paths(std::string_view text, std::string_view name, int map_width) {
  PathParser parser(text, name, map_width);
  const PathStyle style = style_of(text);
  return style == PathStyle::schedule ? parser.parse_schedule(parse_yaml(text, name), name) : parser.parse(style);
}

}  // namespace muster
