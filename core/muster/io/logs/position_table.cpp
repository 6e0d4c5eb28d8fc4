#include "muster/io/logs/position_log.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "muster/base/error.hpp"
#include "muster/io/logs/engine_prints.hpp"
#include "muster/io/tables/table_reader.hpp"
#include "muster/io/text/file_limits.hpp"
#include "muster/io/text/suggestion.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

struct LogColumns {
  explicit LogColumns(const TableReader& table)
      : unit(table.column(kUnitHeadings)),
        tick(table.column("tick frame fr step timestep ticks frames iteration turn")),
        time(table.column("time t timestamp elapsed elapsedtime seconds secs sec ms millis")),
        x(table.column("x posx xpos px")),
        y(table.column("y posy ypos py")),
        z(table.column("z posz zpos pz")),
        active(table.column("active isactive activeself enabled alive isalive")) {
    // Godot calls its milliseconds ticks.
    if (tick && !time && table.parts_of_whole(*tick) > 1) std::swap(tick, time);
  }

  bool complete() const { return unit && (tick || time) && x && (y || z); }

  std::optional<std::size_t> unit, tick, time, x, y, z, active;
};

/// What the comments at the top of a pedestrian trajectory say.
struct TrackerNotes {
  bool present = false;
  bool in_centimetres = false;
  std::optional<double> frame_rate;
};

TrackerNotes tracker_notes(std::string_view text) {
  TrackerNotes notes;
  LineReader lines(text, {});
  for (auto line = lines.next(); line && line->starts_with('#'); line = lines.next()) {
    const std::string lower = in_lower_case(*line);
    const std::size_t at = std::min(lower.find("framerate"), lower.find("frame rate"));
    notes.present = notes.present || at != std::string::npos || lower.find("petrack") != std::string::npos;
    notes.in_centimetres = notes.in_centimetres || lower.find("in cm") != std::string::npos;
    const std::size_t digits = lower.find_first_of("0123456789", at);
    if (digits == std::string::npos) continue;
    const auto rate = number_in(lower.substr(digits, lower.find_first_not_of("0123456789.", digits) - digits));
    if (rate > 0) notes.frame_rate = rate;
  }
  return notes;
}

class PositionTableReader {
 public:
  PositionTableReader(TableReader& table, const LogColumns& columns, bool y_is_ground)
      : table_(table),
        unit_(columns.unit.value_or(0)),
        tick_(columns.tick),
        time_(columns.time),
        x_(columns.x.value_or(0)),
        second_(columns.y.value_or(columns.z.value_or(0))),
        rival_(columns.y && !y_is_ground ? columns.z : std::nullopt),
        active_(columns.active),
        parts_of_second_(time_ ? table.parts_of_whole(*time_) : 1) {
    const double cell = table.parts_of_whole(x_);
    log_.placement.scale = {cell, cell};
    log_.in_seconds = !tick_;
    log_.second_axis_is_z = !columns.y;
  }

  PositionLog read() {
    constexpr std::size_t kRowsToChooseAxis = 200'000;
    std::size_t unplaced = 0;
    while (table_.next()) {
      const double when = read_time();
      std::string name = table_.label(unit_);
      if (active_ && !is_active(name)) continue;
      const int unit = number_of(std::move(name));
      const std::optional<Vec2> position = table_.point(x_, second_);
      if (!position) {
        ++unplaced;
        continue;
      }
      log_.rows.push_back({when, *position, unit});
      if (!rival_) continue;
      depths_.push_back(table_.number(*rival_));
      if (depths_.size() == kRowsToChooseAxis) choose_axis();
    }
    if (!depths_.empty()) choose_axis();
    if (unplaced > 0) log_.warnings.push_back(fmt::format("rows with no position were left out: {}", unplaced));
    return std::move(log_);
  }

 private:
  /// A pooled unit that is used again is another unit, and its name gets a number.
  bool is_active(std::string& name) {
    const std::size_t column = active_.value_or(0);
    const bool active = table_.cell(column).empty() || table_.flag(column);
    auto& [lives, was_active] = lives_[name];
    lives += active && !was_active ? 1 : 0;
    was_active = active;
    if (lives > 1) name += fmt::format(" ({})", lives);
    return active;
  }

  double read_seconds() {
    const double time = table_.number(time_.value_or(0));
    // No run lasts 3,000 years, so this is a date, in thousandths of a second or less since 1970.
    while (log_.rows.empty() && table_.unit_of(time_.value_or(0)).empty() && time / parts_of_second_ > 1e11)
      parts_of_second_ *= 1e3;
    if (log_.rows.empty() && time / parts_of_second_ > 1e9) epoch_ = time;
    return (time - epoch_) / parts_of_second_;
  }

  double read_time() {
    if (!tick_) return read_seconds();
    const double tick = table_.number(*tick_);
    if (time_) {
      const double seconds = read_seconds();
      if (tick != last_tick_) last_seconds_ = &log_.seconds_of_tick.try_emplace(tick, seconds).first->second;
      *last_seconds_ = std::min(*last_seconds_, seconds);
      last_tick_ = tick;
    }
    return tick;
  }

  int number_of(std::string name) {
    const auto [entry, fresh] = numbers_.try_emplace(std::move(name), static_cast<int>(log_.units.size()));
    if (fresh && log_.units.size() == kMaxPoints) {
      table_.fail(fmt::format("names more units than the limit of {}; if this column numbers rows, give --columns",
                              kMaxPoints));
    }
    if (fresh) log_.units.push_back({entry->first});
    return entry->second;
  }

  /// Engines differ in which of y and z is up. It is the one that varies less.
  void choose_axis() {
    Box spread;
    for (std::size_t row = 0; row < depths_.size(); ++row) spread.add(Vec2{log_.rows[row].position.y, depths_[row]});
    const Vec2 size = spread.size();
    log_.second_axis_is_z = size.y > size.x || (size.y == size.x && std::abs(spread.high.y) > std::abs(spread.high.x));
    if (log_.second_axis_is_z) {
      second_ = rival_.value_or(0);
      for (std::size_t row = 0; row < depths_.size(); ++row) log_.rows[row].position.y = depths_[row];
    }
    if (std::min(size.x, size.y) > 0 || size.x == size.y) {
      log_.warnings.push_back(
          fmt::format("{} was taken as the height; if it is not, give --columns", log_.second_axis_is_z ? 'y' : 'z'));
    }
    rival_.reset();
    depths_ = {};
  }

  TableReader& table_;
  std::size_t unit_;
  std::optional<std::size_t> tick_;
  std::optional<std::size_t> time_;
  std::size_t x_;
  std::size_t second_;
  std::optional<std::size_t> rival_;  ///< The column z, while it may yet be the second axis.
  std::optional<std::size_t> active_;
  std::unordered_map<std::string, std::pair<int, bool>> lives_;  ///< How many it has had, and whether it is in one.
  double parts_of_second_;
  double epoch_ = 0;
  std::vector<double> depths_;
  double last_tick_ = NAN;
  double* last_seconds_ = nullptr;
  std::unordered_map<std::string, int> numbers_;
  PositionLog log_;
};

}  // namespace

PositionLog read_position_table(TextChunks chunks, const std::vector<std::string>& columns) {
  const std::vector<std::string> implied = unpack_engine_prints(chunks);
  const TrackerNotes tracker = tracker_notes(chunks.text());
  const std::string name = chunks.name();
  const std::string first_line = excerpt(LineReader(chunks.text(), name).next().value_or(""));
  TableReader table(std::move(chunks));
  if (!columns.empty()) {
    table.name_columns(columns);
    if (LogColumns(table).complete()) table.refuse_split_numbers();
  } else if (!implied.empty()) {
    table.name_columns(implied);
  } else if (table.find_header([&] { return LogColumns(table).complete(); })) {
    table.take_row_of_units();
  } else {
    if (!tracker.present) {
      throw InputError(fmt::format(
          "{}: no header names a tick, frame or time; a unit, id or agent; x; and y or z. The first line is {}. Add "
          "one, or name the columns in order, as in --columns frame,id,x,y",
          name, first_line));
    }
    table.name_columns({"id", "frame", "x", "y"});
  }
  const LogColumns found(table);
  if (!found.complete()) {
    throw InputError(fmt::format(
        "--columns {}: name tick or time, unit, x, and y or z, with _ for a column to skip, as in tick,unit,_,x,z",
        joined(columns, ",")));
  }
  PositionLog log = PositionTableReader(table, found, tracker.present).read();
  if (tracker.present && tracker.in_centimetres) log.placement.scale = {100, 100};
  if (tracker.frame_rate) log.dt = 1 / *tracker.frame_rate;
  return log;
}

}  // namespace muster
