#pragma once

#include <filesystem>
#include <fstream>
#include <functional>
#include <string>
#include <string_view>

namespace muster {

/// A text file of any size, some whole lines at a time, decoded as by `read_text_file`. Throws InputError.
class TextChunks {
 public:
  /// Reads the first chunk.
  explicit TextChunks(const std::filesystem::path& path);
  /// Decoded text, as one chunk.
  TextChunks(std::string text, std::string_view name) : name_(name), text_(std::move(text)) {}

  const std::string& name() const { return name_; }
  std::string_view text() const { return text_; }
  /// Replaces `text()` by the next chunk. False at the end.
  bool advance();
  /// Passes this chunk and every later one through `rewrite`, which must keep the lines.
  void rewrite_with(std::function<std::string(std::string_view)> rewrite);
  /// `text()` and all that follows it.
  std::string take_rest();

 private:
  bool read_block();

  std::string name_;
  std::ifstream file_;
  std::string undecoded_;
  std::string text_;
  std::function<std::string(std::string_view)> rewrite_;
};

}  // namespace muster
