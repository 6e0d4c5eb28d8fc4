#include "muster/platform/files.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <string>
#include <system_error>

namespace muster {
namespace {

struct stat status_of(int descriptor) {
  struct stat status {};
  ::fstat(descriptor, &status);
  return status;
}

}  // namespace

int open_file(const std::filesystem::path& path, FileUse use) {
  const int flags = use == FileUse::replace  ? O_WRONLY | O_CREAT | O_TRUNC
                    : use == FileUse::append ? O_WRONLY | O_APPEND
                                             : O_RDWR | O_CREAT | O_APPEND;
  return ::open(path.c_str(), flags | O_CLOEXEC, 0666);
}

bool close_file(int descriptor) { return ::close(descriptor) == 0; }

bool write_all(int descriptor, std::string_view text) {
  while (!text.empty()) {
    const ssize_t written = ::write(descriptor, text.data(), text.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) text.remove_prefix(static_cast<std::size_t>(written));
  }
  return true;
}

bool read_from_start(int descriptor, std::span<char> bytes) {
  for (std::size_t done = 0; done < bytes.size();) {
    const ssize_t size = ::pread(descriptor, bytes.data() + done, bytes.size() - done, static_cast<off_t>(done));
    if (size <= 0) return false;
    done += static_cast<std::size_t>(size);
  }
  return true;
}

bool sync_file(int descriptor) { return ::fsync(descriptor) == 0; }
bool cut_file(int descriptor, std::int64_t size) { return ::ftruncate(descriptor, static_cast<off_t>(size)) == 0; }
std::int64_t size_of_file(int descriptor) { return status_of(descriptor).st_size; }
bool has_lost_its_name(int descriptor) { return status_of(descriptor).st_nlink == 0; }

// A record lock, unlike flock, is not inherited by workers and holds across NFS.
bool lock_file(int descriptor) { return ::lockf(descriptor, F_TLOCK, 0) == 0 || (errno != EACCES && errno != EAGAIN); }

std::filesystem::path make_temporary_folder(std::string_view prefix) {
  std::string name = (std::filesystem::temp_directory_path() / prefix).string() + "XXXXXX";
  if (::mkdtemp(name.data()) == nullptr) throw std::system_error(errno, std::generic_category(), name);
  return name;
}

}  // namespace muster
