#pragma once

#include <filesystem>
#include <stdexcept>
#include <string>
#include <string_view>
#include <system_error>

#include "muster/io/text/json_text.hpp"

namespace muster {

/// Names the file and the cause.
struct WriteError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A file that appears whole or not at all. It replaces whatever has its name, so write only into the draft of an
/// `OutputFolder`. Throws WriteError.
class OutputFile {
 public:
  explicit OutputFile(std::filesystem::path path);
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  OutputFile& operator<<(std::string_view text);
  OutputFile& operator<<(char letter) { return *this << std::string_view(&letter, 1); }
  /// In the fewest digits that read back as the same number; NaN, an undefined value, as nothing.
  OutputFile& operator<<(double number);
  OutputFile& operator<<(int number);

  /// Waits until what was written is on the disk.
  void sync();
  /// Gives the file its name.
  void commit();

 private:
  void flush();

  std::filesystem::path path_;
  std::filesystem::path draft_;
  int descriptor_;
  std::string buffer_;
};

/// A JSON object whose long lists are written a row at a time, each on its own line.
class JsonFile {
 public:
  explicit JsonFile(std::filesystem::path path) : file_(std::move(path)) {}

  void add_members(const Json& members);
  void begin_list(std::string_view name);
  void add_row(const Json& row);
  /// Returns once the file is on the disk.
  void commit();

 private:
  void begin_member(std::string_view name);

  OutputFile file_;
  std::string_view before_member_ = "{";
  std::string_view before_row_;
};

void write_file(const std::filesystem::path& path, std::string_view text);
/// Makes the folder and those above it.
void make_folders(const std::filesystem::path& path);

/// Appends the shortest text that reads back as `number`, or `undefined` for what is not finite.
void append_number(std::string& text, double number, std::string_view undefined);

/// Throws WriteError with the cause, which is by default that in errno.
[[noreturn]] void fail_to_write(const std::filesystem::path& path);
[[noreturn]] void fail_to_write(const std::filesystem::path& path, std::error_code cause);

}  // namespace muster
