#pragma once

#include <filesystem>
#include <string>

namespace muster {

/// A text file as UTF-8 with LF line ends, whether it was saved with a BOM, as UTF-16 or Windows-1252, or with CRLF.
/// Throws InputError, naming the file, if it is missing, too large or not text.
std::string read_text_file(const std::filesystem::path& path);

}  // namespace muster
