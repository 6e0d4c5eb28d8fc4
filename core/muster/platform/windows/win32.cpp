#include "muster/platform/windows/win32.hpp"

namespace muster {
namespace {

/// So that CommandLineToArgvW gives the word back: backslashes count double only before a quote.
std::string quoted_word(const std::string& word) {
  std::string text = "\"";
  std::size_t backslashes = 0;
  for (const char letter : word) {
    if (letter == '"') text.append(backslashes + 1, '\\');
    backslashes = letter == '\\' ? backslashes + 1 : 0;
    text += letter;
  }
  return text.append(backslashes, '\\') + '"';
}

HANDLE job_that_ends_with_us() {
  const HANDLE job = ::CreateJobObjectW(nullptr, nullptr);
  JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits{};
  limits.BasicLimitInformation.LimitFlags = JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE;
  ::SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits);
  return job;
}

}  // namespace

std::wstring to_utf16(std::string_view utf8) {
  std::wstring text(utf8.size(), L'\0');
  const auto size = static_cast<int>(utf8.size());
  text.resize(::MultiByteToWideChar(CP_UTF8, 0, utf8.data(), size, text.data(), size));
  return text;
}

/// Empty for what is not well formed.
std::string to_utf8(std::wstring_view utf16) {
  std::string text(3 * utf16.size(), '\0');
  text.resize(::WideCharToMultiByte(CP_UTF8, WC_ERR_INVALID_CHARS, utf16.data(), static_cast<int>(utf16.size()),
                                    text.data(), static_cast<int>(text.size()), nullptr, nullptr));
  return text;
}

std::system_error last_system_error(const std::string& what) {
  return {static_cast<int>(::GetLastError()), std::system_category(), what};
}

HANDLE open_for_child(const std::wstring& path, DWORD access) {
  SECURITY_ATTRIBUTES inherited = {sizeof inherited, nullptr, TRUE};
  return ::CreateFileW(path.c_str(), access, FILE_SHARE_READ | FILE_SHARE_WRITE, &inherited, CREATE_ALWAYS, 0, nullptr);
}

HANDLE start_child(const std::vector<std::string>& words, HANDLE output, HANDLE errors, DWORD flags) {
  static const HANDLE job = job_that_ends_with_us();
  std::wstring line;
  for (const std::string& word : words) line += to_utf16(quoted_word(word) + ' ');
  STARTUPINFOW startup{};
  startup.cb = sizeof startup;
  startup.dwFlags = STARTF_USESTDHANDLES;
  startup.hStdOutput = output;
  startup.hStdError = errors;
  PROCESS_INFORMATION child{};
  const bool started =
      ::CreateProcessW(nullptr, line.data(), nullptr, nullptr, TRUE, flags, nullptr, nullptr, &startup, &child);
  const std::system_error failure = last_system_error(words[0]);
  ::CloseHandle(output);
  ::CloseHandle(errors);
  if (!started) throw failure;
  ::AssignProcessToJobObject(job, child.hProcess);
  ::CloseHandle(child.hThread);
  return child.hProcess;
}

}  // namespace muster
