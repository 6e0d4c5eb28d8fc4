#include "console.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "muster/io/maps/map_file.hpp"
#include "muster/io/text/safe_text.hpp"
#include "muster/io/text/text_scan.hpp"
#include "muster/platform/system.hpp"

namespace muster::cli {

namespace {

constexpr double kLongRunMs = 500;

std::string_view environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

bool takes_colour(std::FILE* stream) {
  return is_terminal(stream) && environment("NO_COLOR").empty() && environment("TERM") != "dumb";
}

}  // namespace

TextStyle output_style() {
  const int columns = terminal_columns();
  const double width = columns > 0 ? columns : number_in(environment("COLUMNS")).value_or(0);
  return {width >= 1 ? static_cast<std::size_t>(std::clamp(width, 40.0, 1e4)) : TextStyle().width, takes_colour(stdout),
          is_terminal(stdout)};
}

void note(std::string_view text) {
  std::fflush(stdout);
  std::fprintf(stderr, "%s\n", printable_line(text).c_str());
}

void warn(std::string_view text) {
  std::fflush(stdout);
  const std::string label = TextStyle{.colour = takes_colour(stderr)}.painted("warning:", Tone::caution);
  std::fprintf(stderr, "%s %s\n", label.c_str(), printable_line(text).c_str());
}

void note(const MapNotes& maps) {
  constexpr std::size_t kMostSummaries = 3;  // Those of a whole folder would bury the verdict.
  if (maps.summaries.size() <= kMostSummaries) {
    for (const std::string& summary : maps.summaries) note(summary);
  }
  for (const std::string& warning : maps.warnings) warn(warning);
}

std::string shell_path(const std::filesystem::path& path) {
  return shell_word((path.string().starts_with('-') ? "./" : "") + path.string());
}

ProgressBar::ProgressBar(bool wanted)
    : on_terminal_(wanted && (is_terminal(stderr) || environment("MUSTER_PROGRESS") == "1")) {}

ProgressBar::~ProgressBar() {
  // What a worker has drawn is not known here.
  if (drawn_ || (on_terminal_ && since_start_.elapsed_ms() > kLongRunMs)) std::fprintf(stderr, "\r%72s\r", "");
}

bool ProgressBar::due() const { return on_terminal_ && (!drawn_ || since_drawn_.elapsed_ms() >= 100); }

void ProgressBar::draw(int done, int total, std::string_view text) {
  constexpr int kWidth = 30;
  const std::string bar(static_cast<std::size_t>(std::int64_t{kWidth} * done / total), '#');
  std::fprintf(stderr, "\r%-72s", fmt::format("[{:.<{}}] {}", bar, kWidth, text).c_str());
  drawn_ = true;
  since_drawn_ = {};
}

void ProgressBar::show(int done, int total) {
  if (done_at_start_ < 0) done_at_start_ = done;
  if (total < 2 || !due()) return;
  std::string text = fmt::format("{}/{}", done, total);
  if (done > done_at_start_) {
    const auto seconds = static_cast<long>(since_start_.elapsed_ms() / 1000 * (total - done) / (done - done_at_start_));
    text += fmt::format(", {}:{:02} left", seconds / 60, seconds % 60);
  }
  draw(done, total, text);
}

void ProgressBar::show_share(double share, std::string_view text) {
  if (due()) draw(static_cast<int>(1000 * std::min(share, 1.0)), 1000, text);
}

void ProgressBar::show_tick(int tick, int ticks) {
  if (due() && since_start_.elapsed_ms() > kLongRunMs)
    draw(tick, ticks, fmt::format("tick {} of at most {}", tick, ticks));
}

}  // namespace muster::cli
