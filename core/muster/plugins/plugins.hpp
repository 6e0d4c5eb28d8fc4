#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

namespace muster {

struct Registry;
class Plugin;

/// What the command line says of plug-ins. Nothing else may load code.
struct PluginOptions {
  std::vector<std::string> files;  ///< Each is FILE or NAME=FILE.
  double timeout = 60;             ///< Seconds for loading one, and for one call.
};

struct PluginIdentity {
  std::string name;
  std::string file;               ///< As it was given.
  std::string sha256;             ///< Of its file.
  std::string modules_sha256;     ///< Of the user's own Python modules that it imports.
  std::vector<std::string> keys;  ///< Those that can choose it: `assignment.algorithm`, `movement.model` or both.
};

/// Whether the name is that of a Python file or a shared library.
bool names_plugin_file(std::string_view name);

/// What is known of the plug-ins of a run once it is over.
struct PluginReview {
  std::vector<std::string> warnings;
  double memory_mb = 0;  ///< The most that their processes grew by.
};

/// The loaded plug-ins, by default none. Copies share them.
class Plugins {
 public:
  Plugins();
  /// Throws InputError if one cannot be loaded.
  explicit Plugins(const PluginOptions& options);

  /// The built-in methods and theirs.
  const std::shared_ptr<const Registry>& registry() const { return registry_; }
  /// In the order of their names.
  const std::vector<PluginIdentity>& identities() const { return identities_; }
  /// The one that came from this entry of the options' files.
  const PluginIdentity& given(const std::string& entry) const { return identities_[index_of_entry_.at(entry)]; }

  /// Call these around each run.
  void begin_run(std::int64_t seed) const;
  PluginReview end_run() const;

 private:
  std::shared_ptr<const Registry> registry_;
  std::vector<PluginIdentity> identities_;
  std::map<std::string, std::size_t> index_of_entry_;
  std::vector<std::shared_ptr<Plugin>> plugins_;
};

/// muster starts itself with this word and a shared library, so that the library has a process of its own.
constexpr std::string_view kLibraryHostWord = "--host-of-plugin";

/// Serves the muster that started this process, and returns the exit code.
int host_library(const std::filesystem::path& file);

}  // namespace muster
