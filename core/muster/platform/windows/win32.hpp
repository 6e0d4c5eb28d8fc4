#pragma once

#ifndef NOMINMAX
#define NOMINMAX
#endif
#define WIN32_LEAN_AND_MEAN
#include <windows.h>

#include <string>
#include <string_view>
#include <system_error>
#include <vector>

// What the files for Windows share.
namespace muster {

std::wstring to_utf16(std::string_view utf8);
std::string to_utf8(std::wstring_view utf16);

std::system_error last_system_error(const std::string& what);

/// A file that a started program may inherit.
HANDLE open_for_child(const std::wstring& path, DWORD access);

/// Starts a program that ends when muster does, and closes the two handles. Throws std::system_error.
HANDLE start_child(const std::vector<std::string>& words, HANDLE output, HANDLE errors, DWORD flags);

}  // namespace muster
