#pragma once

#include <filesystem>
#include <string_view>

namespace muster {

/// muster starts itself with this word and a shared library, so that the library has a process of its own.
constexpr std::string_view kLibraryHostWord = "--host-of-plugin";

/// Serves the muster that started this process, and returns the exit code.
int host_library(const std::filesystem::path& file);

}  // namespace muster
