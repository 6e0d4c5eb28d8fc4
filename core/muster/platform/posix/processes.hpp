#pragma once

#include <string>
#include <vector>

// What the files that start processes share.
namespace muster {

/// Ending in null, as `exec` takes them.
std::vector<char*> pointers_to(std::vector<std::string>& words);

/// Kills the process, waits for it, and tells how it ended, which may have been before.
std::string kill_and_reap(int process);

/// Joins a process group and kills it once this process ends, however that happens, or the warden is destroyed.
class Warden {
 public:
  explicit Warden(int group);
  Warden(const Warden&) = delete;
  Warden& operator=(const Warden&) = delete;
  ~Warden();

 private:
  int owner_;
  int process_ = -1;
  int lifeline_ = -1;
};

/// Where the system allows.
void end_with_parent();

}  // namespace muster
