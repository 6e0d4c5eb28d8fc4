#pragma once

#include <filesystem>
#include <string_view>

#include "muster/base/stopwatch.hpp"
#include "muster/io/text/text_layout.hpp"

namespace muster {
struct MapNotes;
}

namespace muster::cli {

/// For standard output: as wide as the terminal, or COLUMNS, or 80; in colour on a terminal, unless NO_COLOR is set.
TextStyle output_style();

/// A line on standard error.
void note(std::string_view text);
void warn(std::string_view text);
/// What was taken as walls in each map file, and what is in doubt.
void note(const MapNotes& maps);

/// A path as a word of a printed command.
std::string shell_path(const std::filesystem::path& path);

/// Drawn on standard error if that is a terminal or MUSTER_PROGRESS is 1, and wiped when it ends.
class ProgressBar {
 public:
  explicit ProgressBar(bool wanted = true);
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  void show(int done, int total);
  void show_share(double share, std::string_view text);
  /// For a single run, once it has lasted a while. A forked worker may call it.
  void show_tick(int tick, int ticks);

 private:
  bool due() const;
  void draw(int done, int total, std::string_view text);

  bool on_terminal_;
  bool drawn_ = false;
  int done_at_start_ = -1;
  Stopwatch since_start_;
  Stopwatch since_drawn_;
};

}  // namespace muster::cli
