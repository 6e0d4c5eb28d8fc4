#include "muster/io/text/text_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <fstream>
#include <system_error>

#include "muster/base/error.hpp"
#include "muster/io/text/text_scan.hpp"

namespace muster {
namespace {

constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

void append_utf8(std::string& text, std::uint32_t code) {
  const int following = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<std::uint32_t, 4> kLeads = {0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(kLeads[following] | code >> (6 * following));
  for (int i = following - 1; i >= 0; --i) text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
}

bool is_surrogate(std::uint32_t code) { return code >= 0xD800 && code <= 0xDFFF; }

/// The length of the longest prefix that is well-formed UTF-8.
std::size_t utf8_prefix(std::string_view bytes) {
  std::size_t at = 0;
  while (at < bytes.size()) {
    const auto lead = static_cast<unsigned char>(bytes[at]);
    if (lead < 0x80) {
      ++at;
      continue;
    }
    const std::size_t size = lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2;
    if (lead < 0xC2 || lead > 0xF4 || bytes.size() - at < size) break;
    std::uint32_t code = lead & (0x7FU >> size);
    for (const char next : bytes.substr(at + 1, size - 1)) {
      if ((next & 0xC0) != 0x80) return at;
      code = code << 6 | (next & 0x3FU);
    }
    const bool overlong = (size == 3 && code < 0x800) || (size == 4 && code < 0x10000);
    if (overlong || is_surrogate(code) || code > 0x10FFFF) break;
    at += size;
  }
  return at;
}

/// Well-formed UTF-8 is kept: it hardly arises by chance, and a file edited in two programs may mix the two.
std::string from_windows_1252(std::string_view bytes) {
  // It differs from Latin-1 only from 0x80 to 0x9F.
  constexpr std::u16string_view kHigh = u"€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ";
  static_assert(kHigh.size() == 32);
  std::string text;
  text.reserve(bytes.size() + bytes.size() / 16);
  for (std::size_t valid = utf8_prefix(bytes); valid < bytes.size(); valid = utf8_prefix(bytes)) {
    const auto byte = static_cast<unsigned char>(bytes[valid]);
    append_utf8(text.append(bytes.substr(0, valid)), byte < 0xA0 ? kHigh[byte - 0x80] : byte);
    bytes.remove_prefix(valid + 1);
  }
  text.append(bytes);
  return text;
}

/// UTF-16 or UTF-32.
struct WideEncoding {
  std::size_t unit_bytes;
  bool big_endian;

  std::uint32_t unit_at(std::string_view bytes, std::size_t at) const {
    std::uint32_t unit = 0;
    for (std::size_t i = 0; i < unit_bytes; ++i) {
      unit = unit << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? i : unit_bytes - 1 - i)]);
    }
    return unit;
  }
};

/// Known by a byte-order mark, or by the zero bytes of a first letter in ASCII.
std::optional<WideEncoding> wide_encoding_of(std::string_view bytes) {
  for (const WideEncoding encoding : {WideEncoding{4, false}, {4, true}, {2, false}, {2, true}}) {
    if (bytes.size() < encoding.unit_bytes) continue;
    const std::uint32_t first = encoding.unit_at(bytes, 0);
    if (first == 0xFEFF || (first >= '\t' && first < 0x7F)) return encoding;
  }
  return std::nullopt;
}

std::string from_wide(std::string_view bytes, WideEncoding encoding, std::string_view name) {
  const auto damaged = [&] {
    return InputError(fmt::format("{}: starts as UTF-{} text, but is damaged or cut short; save it again as UTF-8",
                                  name, 8 * encoding.unit_bytes));
  };
  const std::size_t step = encoding.unit_bytes;
  if (bytes.size() % step != 0) throw damaged();
  std::string text;
  text.reserve(bytes.size() / step);
  for (std::size_t at = 0; at < bytes.size(); at += step) {
    std::uint32_t code = encoding.unit_at(bytes, at);
    if (code >= 0xD800 && code < 0xDC00 && at + step < bytes.size()) {
      const std::uint32_t low = encoding.unit_at(bytes, at += step);
      if (low >= 0xDC00 && low <= 0xDFFF) code = 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
    }
    if (is_surrogate(code) || code > 0x10FFFF) throw damaged();
    append_utf8(text, code);
  }
  return text;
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

}  // namespace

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
