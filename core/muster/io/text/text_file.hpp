#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "muster/io/text/file_limits.hpp"

namespace muster {

/// A text file as UTF-8 with LF line ends, whether it was saved with a BOM, as UTF-16 or Windows-1252, or with CRLF.
/// Throws InputError, naming the file, if it is missing, too large or not text.
std::string read_text_file(const std::filesystem::path& path, std::size_t max_bytes = kMaxFileBytes);

/// The two halves of read_text_file; `name` is for errors.
std::string read_bytes(const std::filesystem::path& path, std::size_t max_bytes = kMaxFileBytes);
std::string decode_text(std::string bytes, std::string_view name);

/// Every file that the process reads is noted, so that none is replaced or removed.
void note_input(const std::filesystem::path& path);
bool is_input(const std::filesystem::path& path);

/// The file that `written` names inside another file in `folder`. Backslashes separate folders on every system.
std::filesystem::path path_within(const std::filesystem::path& folder, std::string_view written);

}  // namespace muster
