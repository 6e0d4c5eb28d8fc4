#include "muster/io/text/text_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdint>
#include <fstream>
#include <optional>
#include <set>
#include <system_error>

#include "muster/base/error.hpp"
#include "muster/io/text/text_scan.hpp"
#include "muster/io/text/utf8.hpp"
#include "muster/platform/system.hpp"

namespace muster {
namespace {

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

/// The length of the longest prefix that is well-formed UTF-8.
std::size_t utf8_prefix(std::string_view bytes) {
  std::size_t at = 0;
  while (at < bytes.size()) {
    const std::size_t size = first_utf8_character(bytes.substr(at)).size;
    if (size == 0) break;
    at += size;
  }
  return at;
}

/// Well-formed UTF-8 is kept: it hardly arises by chance, and a file edited in two programs may mix the two.
std::string from_windows_1252(std::string_view bytes) {
  std::string text;
  text.reserve(bytes.size() + bytes.size() / 16);
  for (std::size_t valid = utf8_prefix(bytes); valid < bytes.size(); valid = utf8_prefix(bytes)) {
    text.append(bytes.substr(0, valid));
    if (!append_as_utf8(text, bytes.substr(valid, 1), Encoding::windows_1252))
      text.append("\xEF\xBF\xBD");  // The replacement character.
    bytes.remove_prefix(valid + 1);
  }
  text.append(bytes);
  return text;
}

/// UTF-16 or UTF-32.
struct WideEncoding {
  std::size_t unit_bytes;
  bool big_endian;
  Encoding name;
};

/// Known by a byte-order mark, or by the zero bytes of a first letter in ASCII.
std::optional<WideEncoding> wide_encoding_of(std::string_view bytes) {
  for (const WideEncoding encoding : {WideEncoding{4, false, Encoding::utf32le},
                                      {4, true, Encoding::utf32be},
                                      {2, false, Encoding::utf16le},
                                      {2, true, Encoding::utf16be}}) {
    if (bytes.size() < encoding.unit_bytes) continue;
    std::uint32_t first = 0;
    for (std::size_t i = 0; i < encoding.unit_bytes; ++i) {
      first = first << 8 | static_cast<unsigned char>(bytes[encoding.big_endian ? i : encoding.unit_bytes - 1 - i]);
    }
    if (first == 0xFEFF || (first >= '\t' && first < 0x7F)) return encoding;
  }
  return std::nullopt;
}

std::string from_wide(std::string_view bytes, WideEncoding encoding, std::string_view name) {
  const std::string family = fmt::format("UTF-{}", 8 * encoding.unit_bytes);
  std::string text;
  text.reserve(bytes.size() / encoding.unit_bytes);
  if (append_as_utf8(text, bytes, encoding.name)) return text;
  throw InputError(
      fmt::format("{}: starts as {} text, but is damaged or cut short; save it again as UTF-8", name, family));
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
  if (const auto wide = wide_encoding_of(bytes)) bytes = from_wide(bytes, *wide, name);
  if (bytes.find('\0') != std::string::npos) {
    throw InputError(fmt::format("{}: holds zero bytes, so it is not a text file; save it as UTF-8 text", name));
  }
  unify_line_ends(bytes);
  std::size_t marks = 0;
  while (std::string_view(bytes).substr(marks).starts_with(kUtf8Mark)) marks += kUtf8Mark.size();
  bytes.erase(0, marks);
  if (bytes.ends_with('\x1A')) bytes.pop_back();  // The end mark of DOS.
  const std::size_t valid = utf8_prefix(bytes);
  if (valid == bytes.size()) return bytes;
  if (marks == 0) return from_windows_1252(bytes);
  fail_at_line(name, 1 + static_cast<int>(std::count(bytes.data(), bytes.data() + valid, '\n')),
               "the file is marked as UTF-8, but this line is not; save it again as UTF-8");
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
