#include "muster/platform/system.hpp"

#include <fcntl.h>
#include <io.h>

#include <array>
#include <bit>
#include <clocale>

#include "muster/platform/windows/win32.hpp"
// After windows.h, which they need.
#include <psapi.h>
#include <shellapi.h>

namespace muster {
namespace {

HANDLE handle_of_stream(std::FILE* stream) { return reinterpret_cast<HANDLE>(::_get_osfhandle(_fileno(stream))); }

}  // namespace

Machine this_machine() {
  SYSTEM_INFO info{};
  ::GetNativeSystemInfo(&info);
  Machine machine = {
      .cores = static_cast<int>(::GetActiveProcessorCount(ALL_PROCESSOR_GROUPS)),
      .system = info.wProcessorArchitecture == PROCESSOR_ARCHITECTURE_AMD64 ? "Windows x86_64" : "Windows"};
  std::array<wchar_t, 256> text{};
  DWORD size = text.size();
  if (::GetComputerNameW(text.data(), &size)) machine.host_name = to_utf8(text.data());
  size = sizeof text;
  if (::RegGetValueW(HKEY_LOCAL_MACHINE, L"HARDWARE\\DESCRIPTION\\System\\CentralProcessor\\0", L"ProcessorNameString",
                     RRF_RT_REG_SZ, nullptr, text.data(), &size) == ERROR_SUCCESS) {
    machine.processor = to_utf8(text.data());
  }
  return machine;
}

int usable_cores() {
  DWORD_PTR allowed = 0;
  DWORD_PTR all = 0;
  const bool known = ::GetProcessAffinityMask(::GetCurrentProcess(), &allowed, &all) && allowed != 0;
  return known ? std::popcount(allowed) : this_machine().cores;
}

void reset_peak_memory() {}

double peak_memory_mb() {
  PROCESS_MEMORY_COUNTERS memory{};
  ::GetProcessMemoryInfo(::GetCurrentProcess(), &memory, sizeof memory);
  return static_cast<double>(memory.PeakWorkingSetSize) / (1024 * 1024);
}

std::vector<std::string> start_process(int /*argc*/, char** /*argv*/) {
  std::setlocale(LC_CTYPE, ".UTF-8");  // The Universal C Runtime then takes paths as UTF-8.
  ::SetConsoleOutputCP(CP_UTF8);
  for (std::FILE* stream : {stdout, stderr}) {
    DWORD mode = 0;
    if (::GetConsoleMode(handle_of_stream(stream), &mode)) {
      ::SetConsoleMode(handle_of_stream(stream), mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
    } else {
      ::_setmode(_fileno(stream), _O_BINARY);  // The same bytes as on other systems.
    }
  }
  // Those that main is given have lost every letter outside the system's code page.
  int count = 0;
  wchar_t** wide = ::CommandLineToArgvW(::GetCommandLineW(), &count);
  std::vector<std::string> words;
  for (int i = 1; i < count; ++i) words.push_back(to_utf8(wide[i]));
  ::LocalFree(wide);
  return words;
}

std::filesystem::path own_program() {
  std::wstring path(32768, L'\0');
  path.resize(::GetModuleFileNameW(nullptr, path.data(), static_cast<DWORD>(path.size())));
  return path;
}

std::optional<int> run_program(std::vector<std::string> words, const std::filesystem::path& log) {
  const HANDLE child =
      start_child(words, open_for_child(L"NUL", GENERIC_WRITE), open_for_child(log.native(), GENERIC_WRITE), 0);
  ::WaitForSingleObject(child, INFINITE);
  DWORD code = 0;
  ::GetExitCodeProcess(child, &code);
  ::CloseHandle(child);
  constexpr DWORD kFirstCrashCode = 0xC0000000;
  return code < kFirstCrashCode ? std::optional(static_cast<int>(code)) : std::nullopt;
}

bool is_terminal(std::FILE* stream) {
  DWORD mode = 0;
  return ::GetConsoleMode(handle_of_stream(stream), &mode);
}

int terminal_columns() {
  CONSOLE_SCREEN_BUFFER_INFO screen{};
  if (!::GetConsoleScreenBufferInfo(handle_of_stream(stdout), &screen)) return 0;
  return screen.srWindow.Right - screen.srWindow.Left + 1;
}

}  // namespace muster
