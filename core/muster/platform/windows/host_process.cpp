#include "muster/platform/host_process.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <utility>

#include "muster/platform/windows/win32.hpp"
// After windows.h, which it needs.
#include <psapi.h>

// A link is a named pipe. Handles are kept as int: Windows uses only their low 32 bits.
namespace muster {
namespace {

constexpr const char* kLinkVariable = "MUSTER_LINK";
constexpr DWORD kPipeBytes = 1 << 20;

/// Begins a read or write with `begin`, and returns how many bytes it moved.
template <class Begin>
std::size_t transfer(HANDLE pipe, double patience, const Begin& begin) {
  OVERLAPPED pending{};
  if (!begin(&pending) && ::GetLastError() != ERROR_IO_PENDING) throw Link::Broken();
  const DWORD limit_ms = patience < 0 ? INFINITE : static_cast<DWORD>(std::min(patience * 1000 + 1, 2e9));
  const bool late = !HasOverlappedIoCompleted(&pending) && ::WaitForSingleObject(pipe, limit_ms) == WAIT_TIMEOUT;
  if (late) ::CancelIo(pipe);
  DWORD moved = 0;
  if (::GetOverlappedResult(pipe, &pending, &moved, TRUE)) return moved;
  if (late) throw Link::Silent();
  throw Link::Broken();
}

HANDLE our_errors_for_child() {
  HANDLE copy = nullptr;
  ::DuplicateHandle(::GetCurrentProcess(), ::GetStdHandle(STD_ERROR_HANDLE), ::GetCurrentProcess(), &copy, 0, TRUE,
                    DUPLICATE_SAME_ACCESS);
  return copy;
}

}  // namespace

Link::~Link() { ::CloseHandle(LongToHandle(socket_)); }

void Link::write(std::string_view bytes) const {
  const HANDLE pipe = LongToHandle(socket_);
  while (!bytes.empty()) {
    const auto size = static_cast<DWORD>(std::min<std::size_t>(bytes.size(), kPipeBytes));
    bytes.remove_prefix(transfer(
        pipe, patience_, [&](OVERLAPPED* pending) { return ::WriteFile(pipe, bytes.data(), size, nullptr, pending); }));
  }
}

void Link::read(void* bytes, std::size_t size) const {
  const HANDLE pipe = LongToHandle(socket_);
  for (std::size_t done = 0; done < size;) {
    const auto wanted = static_cast<DWORD>(std::min<std::size_t>(size - done, kPipeBytes));
    done += transfer(pipe, patience_, [&](OVERLAPPED* pending) {
      return ::ReadFile(pipe, static_cast<char*>(bytes) + done, wanted, nullptr, pending);
    });
  }
}

HostProcess::HostProcess(std::vector<std::string> words, std::vector<std::string> environment)
    : owner_(static_cast<int>(::GetCurrentProcessId())), link_(start(std::move(words), std::move(environment))) {}

HostProcess::~HostProcess() {
  if (process_ >= 0) stop();
}

/// Returns our end of the link.
int HostProcess::start(std::vector<std::string> words, std::vector<std::string> environment) {
  static int links = 0;
  const std::wstring name = to_utf16(fmt::format(R"(\\.\pipe\muster-{}-{})", owner_, ++links));
  const HANDLE own_end =
      ::CreateNamedPipeW(name.c_str(), PIPE_ACCESS_DUPLEX | FILE_FLAG_OVERLAPPED | FILE_FLAG_FIRST_PIPE_INSTANCE,
                         PIPE_REJECT_REMOTE_CLIENTS, 1, kPipeBytes, kPipeBytes, 0, nullptr);
  if (own_end == INVALID_HANDLE_VALUE) throw last_system_error(words[0]);
  SECURITY_ATTRIBUTES inherited = {sizeof inherited, nullptr, TRUE};
  const HANDLE far_end = ::CreateFileW(name.c_str(), GENERIC_READ | GENERIC_WRITE, 0, &inherited, OPEN_EXISTING,
                                       FILE_FLAG_OVERLAPPED, nullptr);
  const Link closes_far_end(HandleToLong(far_end));
  ::_putenv_s(kLinkVariable, std::to_string(HandleToLong(far_end)).c_str());
  for (const std::string& entry : environment) {
    if (std::getenv(entry.substr(0, entry.find('=')).c_str()) == nullptr) ::_putenv(entry.c_str());
  }
  try {
    if (far_end == INVALID_HANDLE_VALUE) throw last_system_error(words[0]);
    // In a group of its own it is spared Ctrl-C, which is muster's to handle.
    process_ =
        HandleToLong(start_child(words, our_errors_for_child(), our_errors_for_child(), CREATE_NEW_PROCESS_GROUP));
  } catch (const std::system_error&) {
    ::CloseHandle(own_end);
    throw;
  }
  return HandleToLong(own_end);
}

bool HostProcess::ours() const { return true; }

std::string HostProcess::stop() {
  const HANDLE process = LongToHandle(std::exchange(process_, -1));
  ::TerminateProcess(process, 1);
  ::WaitForSingleObject(process, INFINITE);
  DWORD code = 0;
  ::GetExitCodeProcess(process, &code);
  ::CloseHandle(process);
  return fmt::format("its process ended with code {:#x}", code);
}

double HostProcess::peak_mb() const {
  PROCESS_MEMORY_COUNTERS memory{};
  ::GetProcessMemoryInfo(LongToHandle(process_), &memory, sizeof memory);
  return static_cast<double>(memory.PeakWorkingSetSize) / (1024 * 1024);
}

void HostProcess::start_measuring_memory() { memory_before_mb_ = peak_mb(); }

Link link_to_muster() {
  ::SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);  // A crash is for muster to report.
  const char* handle = std::getenv(kLinkVariable);
  return Link(handle != nullptr ? std::atoi(handle) : 0);
}

std::vector<std::string> pythons_to_try() {
  throw std::runtime_error("Python plug-ins do not run on Windows; use one written in C, or muster in WSL");
}

void* symbol_in_library(const std::filesystem::path& library, const char* symbol) {
  const HMODULE module =
      ::LoadLibraryExW(std::filesystem::absolute(library).c_str(), nullptr, LOAD_WITH_ALTERED_SEARCH_PATH);
  if (module == nullptr) throw last_system_error(library.string());
  return reinterpret_cast<void*>(::GetProcAddress(module, symbol));
}

}  // namespace muster
