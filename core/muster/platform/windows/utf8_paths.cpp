// muster's strings are UTF-8. MinGW's std::filesystem::path writes UTF-8, but reads a string through mbrtowc, and its
// C library has no UTF-8 locale. So cmake/platform.cmake has the linker send those calls here.
#ifdef __MINGW32__
#include <algorithm>
#include <bit>
#include <cstring>
#include <cwchar>

#include "muster/platform/windows/win32.hpp"

extern "C" std::size_t __wrap_mbrtowc(wchar_t* unit, const char* bytes, std::size_t size, std::mbstate_t* state) {
  // A letter of two UTF-16 units takes two calls: its last byte and its second unit are left for the second.
  wchar_t pending = 0;
  std::memcpy(&pending, state, sizeof pending);
  *state = {};
  if (pending != 0) {
    *unit = pending;
    return 1;
  }
  const auto length = static_cast<std::size_t>(std::max(1, std::countl_one(static_cast<unsigned char>(*bytes))));
  const std::string_view letter(bytes, std::min(length, size));
  const std::wstring units = muster::to_utf16(letter);
  *unit = units.front();
  if (*unit == L'\uFFFD' && letter != "\xEF\xBF\xBD") return 1;  // A stray byte.
  if (units.size() == 2) std::memcpy(state, &units[1], sizeof pending);
  return letter.size() - (units.size() - 1);
}
#endif
