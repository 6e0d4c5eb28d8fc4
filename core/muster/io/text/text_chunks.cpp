#include "muster/io/text/text_chunks.hpp"

#include <fmt/format.h>

#include <cerrno>
#include <system_error>
#include <utility>

#include "muster/base/error.hpp"
#include "muster/io/text/text_file.hpp"

namespace muster {

TextChunks::TextChunks(const std::filesystem::path& path) : name_(path.string()), file_(path, std::ios::binary) {
  if (!file_) {
    throw InputError(
        fmt::format("{}: cannot be opened ({}); check the path", name_, std::generic_category().message(errno)));
  }
  if (std::filesystem::is_directory(path)) throw InputError(name_ + ": is a folder; name a file");
  note_input(path);
  read_block();
  if (undecoded_.starts_with("\x1F\x8B")) throw InputError(name_ + ": is compressed with gzip; unpack it");
  if (undecoded_.starts_with("SQLite format 3"))
    throw InputError(name_ + ": is an SQLite database, as JuPedSim writes; export its table of positions as CSV");
  // Zero bytes mean UTF-16 or UTF-32, which cannot be cut at any line feed.
  if (undecoded_.find('\0') != std::string::npos) {
    while (read_block()) continue;
  }
  advance();
}

bool TextChunks::read_block() {
  const std::size_t held = undecoded_.size();
  if (held > kMaxMatrixFileBytes) {
    throw InputError(fmt::format("{}: has over {} MB that are not lines of UTF-8 text; save it as such", name_,
                                 kMaxMatrixFileBytes / kMebibyte));
  }
  undecoded_.resize(held + kMebibyte);
  file_.read(undecoded_.data() + held, kMebibyte);
  if (file_.bad()) throw InputError(name_ + ": could not be read to its end");
  undecoded_.resize(held + static_cast<std::size_t>(file_.gcount()));
  return !file_.eof();
}

bool TextChunks::advance() {
  if (!file_.is_open()) return false;
  std::size_t end = std::string::npos;
  while (end == std::string::npos && read_block()) {
    // Not the last byte, which may be half of a CRLF.
    end = undecoded_.find_last_of("\r\n", undecoded_.size() - 2);
  }
  const std::size_t size = end == std::string::npos ? undecoded_.size() : end + (undecoded_[end + 1] == '\n' ? 2 : 1);
  text_ = decode_text(undecoded_.substr(0, size), name_);
  if (rewrite_) text_ = rewrite_(text_);
  undecoded_.erase(0, size);
  return size > 0;
}

void TextChunks::rewrite_with(std::function<std::string(std::string_view)> rewrite) {
  rewrite_ = std::move(rewrite);
  text_ = rewrite_(text_);
}

std::string TextChunks::take_rest() {
  std::string all = std::exchange(text_, {});
  while (advance()) all += text_;
  return all;
}

}  // namespace muster
