#include "console.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <cstdio>

#include "muster/io/maps/map_file.hpp"
#include "muster/io/text/safe_text.hpp"

namespace muster::cli {

void note(std::string_view text) {
  std::fflush(stdout);
  std::fprintf(stderr, "%s\n", printable_line(text).c_str());
}

void warn(std::string_view text) { note(fmt::format("warning: {}", text)); }

void note(const MapNotes& maps) {
  for (const std::string& summary : maps.summaries) note(summary);
  for (const std::string& warning : maps.warnings) warn(warning);
}

ProgressBar::ProgressBar() : on_terminal_(::isatty(STDERR_FILENO) != 0) {}

ProgressBar::~ProgressBar() {
  if (drawn_) std::fprintf(stderr, "\r%72s\r", "");
}

void ProgressBar::show(int done, int total) {
  constexpr int kWidth = 30;
  if (done_at_start_ < 0) done_at_start_ = done;
  if (!on_terminal_ || total < 2 || (drawn_ && since_drawn_.elapsed_ms() < 100)) return;
  const std::string bar(static_cast<std::size_t>(kWidth * done / total), '#');
  std::string line = fmt::format("[{:.<{}}] {}/{}", bar, kWidth, done, total);
  if (done > done_at_start_) {
    const auto seconds = static_cast<long>(since_start_.elapsed_ms() / 1000 * (total - done) / (done - done_at_start_));
    line += fmt::format(", {}:{:02} left", seconds / 60, seconds % 60);
  }
  std::fprintf(stderr, "\r%-72s", line.c_str());
  drawn_ = true;
  since_drawn_ = {};
}

}  // namespace muster::cli
