#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <vector>

#include "muster/assignment/algorithms.hpp"
#include "muster/base/parameters.hpp"
#include "muster/base/stopwatch.hpp"
#include "muster/plugins/messages.hpp"
#include "muster/plugins/plugins.hpp"
#include "muster/units/movement_model.hpp"

namespace muster {

/// One function of a plug-in.
struct PluginFunction {
  bool offered = false;
  bool uses_extras = false;  ///< The costs, or the preferred velocities.
  std::vector<Parameter> parameters;
};

struct PluginAnswer {
  CallTimes times;
  std::string numbers;
};

/// A file of code, and the process that hosts it. That lives from call to call, and is replaced if it crashes or hangs.
class Plugin {
 public:
  /// `given` is FILE or NAME=FILE. Throws InputError.
  Plugin(const std::string& given, double timeout);

  const PluginIdentity& identity() const { return identity_; }
  const std::string& help() const { return help_; }
  const PluginFunction& assign() const { return assign_; }
  const PluginFunction& move() const { return move_; }
  /// The part of a request that holds these values, or else the defaults.
  std::string parameter_part(const PluginFunction& function, const ParameterValues& values) const;

  void begin_run(std::int64_t seed);
  std::int64_t seed() const { return run_.seed; }
  /// Throws std::runtime_error if it reports an error, crashes or hangs.
  PluginAnswer call(const Message& request, const Bulk& bulk = {});
  /// Of the process that now hosts it, and of this run.
  std::int64_t calls_of_host() const { return calls_of_host_; }
  std::int64_t calls_of_run() const { return run_.calls; }
  /// The first of a run's calls that are kept are made again at its end, and must get the same answers.
  void keep_for_replay(Message request, const PluginAnswer& answer);
  void note_unrepeatable();
  void end_run(PluginReview& review);

 private:
  struct Run {
    std::int64_t seed = 0;
    std::int64_t calls = 0;
    std::vector<std::pair<Message, std::string>> kept = {};
    std::size_t kept_bytes = 0;
    bool unrepeatable = false;
  };

  Message start_host();
  Message start_python();
  Message start_program(std::vector<std::string> words);
  Message exchange(const Message& request, const Bulk& bulk = {});
  void accept(const Message& offer);
  [[noreturn]] void fail(const std::string& fault) const;

  std::filesystem::path path_;
  double timeout_;
  PluginIdentity identity_;
  std::string help_;
  PluginFunction assign_;
  PluginFunction move_;
  std::vector<std::string> pythons_;  ///< Those to try; later, the one that worked.
  std::unique_ptr<HostProcess> host_;
  std::int64_t calls_of_host_ = 0;
  Run run_;
};

/// Keeps its own lifetime out of every running stopwatch, but for what it is told to count.
class Untimed {
 public:
  Untimed() = default;
  Untimed(const Untimed&) = delete;
  Untimed& operator=(const Untimed&) = delete;
  ~Untimed() { Stopwatch::leave_out(watch_.elapsed_ms() - counted_ms_); }

  void count(double ms) { counted_ms_ += ms; }

 private:
  Stopwatch watch_;
  double counted_ms_ = 0;
};

// A plug-in's functions as rows of the registry.
AssignmentAlgorithm algorithm_of(const std::shared_ptr<Plugin>& plugin);
MovementMethod model_of(const std::shared_ptr<Plugin>& plugin);

}  // namespace muster
