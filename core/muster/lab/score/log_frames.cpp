#include "muster/lab/score/log_frames.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "muster/base/error.hpp"
#include "muster/io/text/text_scan.hpp"
#include "muster/lab/stats/statistics.hpp"

namespace muster {
namespace {

std::vector<double> steps_between(const std::vector<double>& moments) {
  std::vector<double> steps;
  for (std::size_t i = 1; i < moments.size(); ++i) steps.push_back(moments[i] - moments[i - 1]);
  return steps;
}

/// The mean of the steps near the median, which sees through rounded times; NaN if there is no step.
double usual_step_of(std::vector<double> steps) {
  const double median = spread_of(steps).median;
  if (std::ranges::any_of(steps, [&](double step) { return std::abs(step - median) <= median / 2; }))
    std::erase_if(steps, [&](double step) { return std::abs(step - median) > median / 2; });
  return number_in(fmt::format("{:.9g}", spread_of(std::move(steps)).mean)).value_or(NAN);
}

/// Whether most units have no row at most of the times in their lives.
bool is_out_of_step(const PositionLog& log, const std::vector<double>& times) {
  std::size_t spanned = 0;
  for (const LoggedUnit& unit : log.units)
    spanned += std::ranges::upper_bound(times, unit.last) - std::ranges::lower_bound(times, unit.first);
  return log.in_seconds && spanned >= 2 * log.rows.size() - log.units.size() && spanned > log.rows.size();
}

void resample(const PositionLog& log, LogFrames& frames) {
  std::vector<double> intervals;
  for (const LoggedUnit& unit : log.units) {
    if (unit.rows > 1) intervals.push_back(unit.usual_interval());
  }
  const double step = spread_of(std::move(intervals)).median;
  std::vector<double> times = {frames.when.front()};
  for (const double time : frames.when) {
    if (time > times.back()) times.push_back(std::clamp(times.back() + step, time, frames.when.back()));
  }
  frames.when = std::move(times);
  frames.resampled_step = step;
}

/// Each frame's seconds from the first, if the log tells them and the user does not overrule it.
std::vector<double> seconds_of_frames(const PositionLog& log, const LogFrames& frames, bool dt_given) {
  std::vector<double> seconds;
  if (!log.in_seconds && (dt_given || log.seconds_of_tick.empty())) return seconds;
  const auto clock = [&](double when) { return log.in_seconds ? when : log.seconds_of_tick.at(when); };
  for (const double when : frames.when) {
    seconds.push_back(clock(when) - clock(frames.when.front()));
    if (seconds.size() > 1 && seconds.back() < seconds[seconds.size() - 2])
      throw InputError(fmt::format("the time falls at tick {}; give --dt to go by the ticks alone", when));
  }
  if (!log.in_seconds && seconds.back() == 0) seconds.clear();
  return seconds;
}

}  // namespace

int LogFrames::frame_at(int tick) const {
  return std::max(static_cast<int>(std::ranges::upper_bound(ticks, tick) - ticks.begin()) - 1, 0);
}

LogFrames frames_of(const PositionLog& log, std::optional<double> dt, double usual_dt, bool keep_ticks) {
  constexpr double kMostTicks = 2e9;
  constexpr double kRoundingOfTimes = 1e-5;
  LogFrames frames;
  for (const LogRow& row : log.rows) {
    if (frames.when.empty() || row.when != frames.when.back()) frames.when.push_back(row.when);
  }
  if (is_out_of_step(log, frames.when)) resample(log, frames);
  const std::vector<double> seconds = seconds_of_frames(log, frames, dt.has_value());
  const double first = keep_ticks ? 0 : frames.when.front();
  double own_dt = log.dt.value_or(NAN);
  if (log.in_seconds) {
    own_dt = usual_step_of(steps_between(seconds));
  } else if (!seconds.empty()) {
    own_dt = usual_step_of({seconds.back() / (frames.when.back() - frames.when.front())});
  }
  frames.dt = dt.value_or(own_dt > 0 ? own_dt : usual_dt);
  frames.seconds_per_when = log.in_seconds ? 1 : frames.dt;

  std::vector<double> moments;
  for (int frame = 0; frame < frames.size(); ++frame) {
    const double moment = seconds.empty() ? frames.when[frame] - first : seconds[frame] / frames.dt;
    moments.push_back(std::abs(moment - std::round(moment)) < kRoundingOfTimes ? std::round(moment) : moment);
    const double tick = std::round(log.in_seconds ? moment : frames.when[frame] - first);
    if (std::abs(tick) > kMostTicks)
      throw InputError(fmt::format("it spans over {:g} ticks; check its column of ticks or times", kMostTicks));
    frames.ticks.push_back(static_cast<int>(tick));
  }
  const double usual_step = frames.size() > 1 ? usual_step_of(steps_between(moments)) : 1;
  frames.timeline = {std::move(moments), usual_step};
  return frames;
}

/// Whether a unit with no row at this very time is there; if so, puts it on the line between its rows.
bool LogPlayer::place_unseen(std::size_t unit, double now) {
  constexpr double kLongestGapInIntervals = 3;
  const auto& [latest, next, frame] = sightings_[unit];
  const bool just_seen = frame == frame_ || now - latest.when < 2 * frames_.resampled_step;
  if (latest.rows_to_next == 0) return stay_ || just_seen;
  const double gap = next.when - latest.when;
  if (gap > kLongestGapInIntervals * log_.units[unit].usual_interval())
    return stay_ || just_seen || next.position == latest.position;
  positions_[unit] += (next.position - latest.position) * ((now - latest.when) / gap);
  return true;
}

void LogPlayer::advance() {
  const double now = frames_.when[++frame_];
  const std::size_t known = sightings_.size();
  std::erase_if(in_play_, [&](int unit) { return !present_[unit] && sightings_[unit].latest.rows_to_next == 0; });
  std::vector<Vec2> starts;
  for (std::deque<LogRow>& rows = log_.rows; !rows.empty() && rows.front().when <= now; rows.pop_front()) {
    const LogRow& row = rows.front();
    if (row.unit == std::ssize(sightings_)) {
      sightings_.push_back({row});
      starts.push_back(row.position);
    }
    sightings_[row.unit] = {row, rows[row.rows_to_next], frame_};
  }
  positions_.resize(known);
  positions_.insert(positions_.end(), starts.begin(), starts.end());
  present_.resize(sightings_.size(), 1);
  for (const int unit : in_play_) {
    positions_[unit] = sightings_[unit].latest.position;
    const bool there = sightings_[unit].latest.when == now || place_unseen(unit, now);
    returns_ += there && present_[unit] == 0 ? 1 : 0;
    present_[unit] = there ? 1 : 0;
  }
  for (std::size_t unit = known; unit < sightings_.size(); ++unit) in_play_.push_back(static_cast<int>(unit));
}

}  // namespace muster
