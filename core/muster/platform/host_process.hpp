#pragma once

#include <algorithm>
#include <cstddef>
#include <filesystem>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

// All that plug-ins need of the operating system.
namespace muster {

/// A stream of bytes between muster and the process that hosts a plug-in.
class Link {
 public:
  struct Broken : std::runtime_error {
    Broken() : std::runtime_error("the link to the plug-in broke") {}
  };
  struct Silent : std::runtime_error {
    Silent() : std::runtime_error("the plug-in does not answer") {}
  };

  explicit Link(int socket) : socket_(socket) {}
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  ~Link();

  /// The seconds that it waits for the other side; at first, for ever.
  double patience() const { return patience_; }
  void set_patience(double seconds) { patience_ = seconds; }

  /// Both throw Broken or Silent.
  void write(std::string_view bytes) const;
  void read(void* bytes, std::size_t size) const;

 private:
  void wait_for(short event) const;

  int socket_;
  double patience_ = -1;
};

/// A program that reads nothing, prints to muster's standard error, and has the other end of a link.
class HostProcess {
 public:
  /// `environment` has NAME=VALUE for what muster's own does not set. Throws std::system_error.
  HostProcess(std::vector<std::string> words, std::vector<std::string> environment);
  HostProcess(const HostProcess&) = delete;
  HostProcess& operator=(const HostProcess&) = delete;
  ~HostProcess();

  Link& link() { return link_; }
  /// False in a worker that was forked after the host started.
  bool ours() const;
  /// Ends it, with whatever it started, and tells how it ended.
  std::string stop();

  /// Where the system tells; elsewhere the growth is 0.
  void start_measuring_memory();
  double memory_growth_mb() const { return std::max(0.0, peak_mb() - memory_before_mb_); }

 private:
  int start(std::vector<std::string> words, std::vector<std::string> environment);
  double peak_mb() const;

  int owner_;
  int process_ = -1;
  double memory_before_mb_ = 0;
  Link link_;
  std::shared_ptr<class Warden> warden_;
};

/// In a host: its end of the link. From now on it ends when muster does.
Link link_to_muster();

/// The one in MUSTER_PYTHON, or else each python3 on the search path. Throws std::runtime_error where none can be a
/// host.
std::vector<std::string> pythons_to_try();

/// Loads the library for good. Null if it lacks the symbol; throws std::runtime_error if it cannot be loaded.
void* symbol_in_library(const std::filesystem::path& library, const char* symbol);

}  // namespace muster
