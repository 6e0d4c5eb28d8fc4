#pragma once

#include <string_view>

#include "muster/base/stopwatch.hpp"

namespace muster {
struct MapNotes;
}

namespace muster::cli {

/// A line on standard error.
void note(std::string_view text);
void warn(std::string_view text);
/// What was taken as walls in each map file, and what is in doubt.
void note(const MapNotes& maps);

/// Drawn on standard error if that is a terminal, and wiped when it ends.
class ProgressBar {
 public:
  ProgressBar();
  ProgressBar(const ProgressBar&) = delete;
  ProgressBar& operator=(const ProgressBar&) = delete;
  ~ProgressBar();

  void show(int done, int total);

 private:
  bool on_terminal_;
  bool drawn_ = false;
  int done_at_start_ = -1;
  Stopwatch since_start_;
  Stopwatch since_drawn_;
};

}  // namespace muster::cli
