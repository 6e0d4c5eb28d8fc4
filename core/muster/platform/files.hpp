#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string_view>

// Files by descriptor, for what streams cannot do. A function that fails returns false or -1, and sets errno.
namespace muster {

enum class FileUse : std::uint8_t {
  replace,  ///< Made empty.
  append,   ///< It must exist.
  journal,  ///< Made if need be, read and appended to.
};

/// No program that muster starts inherits it.
int open_file(const std::filesystem::path& path, FileUse use);
bool close_file(int descriptor);

bool write_all(int descriptor, std::string_view text);
bool read_from_start(int descriptor, std::span<char> bytes);
/// Waits until what was written is on the disk.
bool sync_file(int descriptor);
bool cut_file(int descriptor, std::int64_t size);
/// 0 if it cannot be told.
std::int64_t size_of_file(int descriptor);

/// Whether the file has been removed since it was opened.
bool has_lost_its_name(int descriptor);
/// False if another process holds the lock. It lasts until any descriptor of the file is closed, or the process ends.
bool lock_file(int descriptor);

/// Makes a folder for this user alone among the temporary files. Throws std::system_error.
std::filesystem::path make_temporary_folder(std::string_view prefix);

/// Such a folder, removed with all that it holds.
struct TemporaryFolder {
  explicit TemporaryFolder(std::string_view prefix) : path(make_temporary_folder(prefix)) {}
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder() {
    std::error_code ignored;
    std::filesystem::remove_all(path, ignored);
  }

  const std::filesystem::path path;
};

}  // namespace muster
