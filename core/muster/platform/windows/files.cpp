#include "muster/platform/files.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <io.h>

#include <algorithm>
#include <cerrno>
#include <random>

#include "muster/platform/windows/win32.hpp"

namespace muster {
namespace {

constexpr std::size_t kLargestTransfer = 1 << 30;

HANDLE handle_of_file(int descriptor) { return reinterpret_cast<HANDLE>(::_get_osfhandle(descriptor)); }

FILE_STANDARD_INFO status_of(int descriptor) {
  FILE_STANDARD_INFO status{};
  ::GetFileInformationByHandleEx(handle_of_file(descriptor), FileStandardInfo, &status, sizeof status);
  return status;
}

}  // namespace

// Not with _wopen, whose files cannot be removed while they are open.
int open_file(const std::filesystem::path& path, FileUse use) {
  const DWORD making = use == FileUse::replace ? CREATE_ALWAYS : use == FileUse::append ? OPEN_EXISTING : OPEN_ALWAYS;
  const HANDLE file =
      ::CreateFileW(path.c_str(), GENERIC_READ | GENERIC_WRITE, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                    nullptr, making, 0, nullptr);
  if (file == INVALID_HANDLE_VALUE) {
    const DWORD error = ::GetLastError();
    errno = error == ERROR_FILE_NOT_FOUND || error == ERROR_PATH_NOT_FOUND ? ENOENT
            : error == ERROR_DISK_FULL                                     ? ENOSPC
            : error == ERROR_INVALID_NAME                                  ? EINVAL
                                                                           : EACCES;
    return -1;
  }
  return ::_open_osfhandle(reinterpret_cast<std::intptr_t>(file),
                           _O_BINARY | (use == FileUse::replace ? 0 : _O_APPEND));
}

bool close_file(int descriptor) { return ::_close(descriptor) == 0; }

bool write_all(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const int written =
        ::_write(descriptor, text.data(), static_cast<unsigned>(std::min(text.size(), kLargestTransfer)));
    if (written <= 0) return false;
    text.remove_prefix(written);
  }
  return true;
}

bool read_from_start(int descriptor, std::span<char> bytes) {
  if (::_lseeki64(descriptor, 0, SEEK_SET) != 0) return false;
  while (!bytes.empty()) {
    const int size = ::_read(descriptor, bytes.data(), static_cast<unsigned>(std::min(bytes.size(), kLargestTransfer)));
    if (size <= 0) return false;
    bytes = bytes.subspan(size);
  }
  return true;
}

bool sync_file(int descriptor) { return ::_commit(descriptor) == 0; }
bool cut_file(int descriptor, std::int64_t size) { return ::_chsize_s(descriptor, size) == 0; }
std::int64_t size_of_file(int descriptor) { return status_of(descriptor).EndOfFile.QuadPart; }

bool has_lost_its_name(int descriptor) {
  const FILE_STANDARD_INFO status = status_of(descriptor);
  return status.DeletePending || status.NumberOfLinks == 0;
}

// A lock keeps readers out too, so it is on a byte far beyond the end.
bool lock_file(int descriptor) {
  OVERLAPPED place{};
  place.OffsetHigh = 1 << 30;
  return ::LockFileEx(handle_of_file(descriptor), LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY, 0, 1, 0,
                      &place) ||
         ::GetLastError() != ERROR_LOCK_VIOLATION;
}

std::filesystem::path make_temporary_folder(std::string_view prefix) {
  for (std::random_device random;;) {
    auto path = std::filesystem::temp_directory_path() / fmt::format("{}{:08x}", prefix, random());
    if (std::filesystem::create_directory(path)) return path;
  }
}

}  // namespace muster
