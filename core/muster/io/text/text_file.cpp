#include "muster/io/text/text_file.hpp"

#include <fmt/format.h>
#include <unicode/ucnv.h>
#include <unicode/ucsdet.h>
#include <unicode/unistr.h>
#include <unicode/ustring.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <fstream>
#include <set>
#include <system_error>

#include "muster/base/error.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

bool is_utf8_text(std::string_view bytes) {
  UErrorCode status = U_ZERO_ERROR;
  u_strFromUTF8(nullptr, 0, nullptr, bytes.data(), static_cast<std::int32_t>(bytes.size()), &status);
  return status != U_INVALID_CHAR_FOUND && bytes.find('\0') == std::string_view::npos;
}

/// ICU names the encoding and decodes it. Between 8-bit encodings it could only guess, so those are Windows-1252.
std::string as_utf8(std::string_view bytes, std::string_view name) {
  constexpr int kMereGuess = 10;
  const auto size = static_cast<std::int32_t>(bytes.size());
  UErrorCode status = U_ZERO_ERROR;
  const icu::LocalUCharsetDetectorPointer detector(ucsdet_open(&status));
  ucsdet_setText(detector.getAlias(), bytes.data(), size, &status);
  const UCharsetMatch* match = ucsdet_detect(detector.getAlias(), &status);
  std::string encoding =
      match && ucsdet_getConfidence(match, &status) > kMereGuess ? ucsdet_getName(match, &status) : "";
  if (!encoding.starts_with("UTF-")) encoding = "windows-1252";

  status = U_ZERO_ERROR;
  const icu::LocalUConverterPointer converter(ucnv_open(encoding.c_str(), &status));
  ucnv_setToUCallBack(converter.getAlias(), UCNV_TO_U_CALLBACK_STOP, nullptr, nullptr, nullptr, &status);
  std::string text;
  icu::UnicodeString(bytes.data(), size, converter.getAlias(), status).toUTF8String(text);
  if (U_SUCCESS(status)) return text;
  throw InputError(fmt::format("{}: seems to be {} text, but is damaged or mixes encodings; save it again as UTF-8",
                               name, encoding));
}

void unify_line_ends(std::string& text) {
  std::size_t kept = text.find('\r');
  if (kept == std::string::npos) return;
  for (std::size_t at = kept; at < text.size(); ++at) {
    if (text[at] == '\r' && text[at + 1] == '\n') continue;
    text[kept++] = text[at] == '\r' ? '\n' : text[at];
  }
  text.resize(kept);
}

std::set<std::filesystem::path>& inputs() {
  static std::set<std::filesystem::path> paths;
  return paths;
}

std::filesystem::path real_path(const std::filesystem::path& path) {
  std::error_code unreachable;
  return std::filesystem::canonical(path, unreachable);
}

}  // namespace

void note_input(const std::filesystem::path& path) { inputs().insert(real_path(path)); }
bool is_input(const std::filesystem::path& path) { return inputs().contains(real_path(path)); }

std::string read_bytes(const std::filesystem::path& path, std::size_t max_bytes) {
  const auto refusal = [&](std::string_view cause) { return InputError(fmt::format("{}: {}", path.string(), cause)); };
  const auto too_large = [&] {
    return refusal(fmt::format("is larger than the limit of {} MB for such a file", max_bytes / kMebibyte));
  };
  std::error_code no_size;
  if (std::filesystem::is_directory(path, no_size)) throw refusal("is a folder; name a file");
  const std::uintmax_t size = std::filesystem::file_size(path, no_size);
  if (!no_size && size > max_bytes) throw too_large();
  std::ifstream file(path, std::ios::binary);
  if (!file) {
    throw refusal(fmt::format("cannot be opened ({}); check the path", std::generic_category().message(errno)));
  }
  note_input(path);
  // A pipe has no size, so the limit is also kept while reading.
  std::string bytes;
  if (!no_size) bytes.reserve(size);
  std::array<char, 1 << 16> block;
  while (file.read(block.data(), block.size()) || file.gcount() > 0) {
    if (bytes.size() + file.gcount() > max_bytes) throw too_large();
    bytes.append(block.data(), file.gcount());
  }
  if (file.bad()) throw refusal("could not be read to its end");
  return bytes;
}

std::string decode_text(std::string bytes, std::string_view name) {
  if (bytes.starts_with("PK\x03\x04")) {
    throw InputError(fmt::format("{}: is a workbook or a zip archive, not text; save it as CSV or unpack it", name));
  }
  if (!is_utf8_text(bytes)) bytes = as_utf8(bytes, name);
  if (bytes.find('\0') != std::string::npos) {
    throw InputError(fmt::format("{}: holds zero bytes, so it is not a text file; save it as UTF-8 text", name));
  }
  unify_line_ends(bytes);
  std::size_t marks = 0;
  while (std::string_view(bytes).substr(marks).starts_with(kUtf8Mark)) marks += kUtf8Mark.size();
  bytes.erase(0, marks);
  if (bytes.ends_with('\x1A')) bytes.pop_back();  // The end mark of DOS.
  return bytes;
}

std::string read_text_file(const std::filesystem::path& path, std::size_t max_bytes) {
  return decode_text(read_bytes(path, max_bytes), path.string());
}

std::filesystem::path path_within(const std::filesystem::path& folder, std::string_view written) {
  std::u8string portable(written.begin(), written.end());
  std::replace(portable.begin(), portable.end(), u8'\\', u8'/');
  return folder / portable;
}

}  // namespace muster
