#include "muster/io/text/output_file.hpp"

#include <array>
#include <cerrno>
#include <charconv>
#include <cmath>
#include <stdexcept>
#include <utility>

#include "muster/base/error.hpp"
#include "muster/platform/files.hpp"

#include <nlohmann/json.hpp>

namespace muster {

OutputFile::OutputFile(std::filesystem::path path)
    : path_(std::move(path)), draft_(path_.string() + ".part"), descriptor_(open_file(draft_, FileUse::replace)) {
  if (descriptor_ < 0) fail_to_write(path_);
}

OutputFile::~OutputFile() {
  if (descriptor_ >= 0) close_file(descriptor_);
  std::error_code ignored;
  if (!draft_.empty()) std::filesystem::remove(draft_, ignored);
}

OutputFile& OutputFile::operator<<(std::string_view text) {
  constexpr std::size_t kBufferBytes = 1 << 16;
  buffer_ += text;
  if (buffer_.size() >= kBufferBytes) flush();
  return *this;
}

OutputFile& OutputFile::operator<<(double number) {
  append_number(buffer_, number, "");
  return *this;
}

OutputFile& OutputFile::operator<<(int number) { return *this << static_cast<double>(number); }

void OutputFile::flush() {
  if (!write_all(descriptor_, buffer_)) fail_to_write(path_);
  buffer_.clear();
}

void OutputFile::sync() {
  flush();
  if (!sync_file(descriptor_)) fail_to_write(path_);
}

void OutputFile::commit() {
  flush();
  if (!close_file(std::exchange(descriptor_, -1))) fail_to_write(path_);
  std::error_code error;
  std::filesystem::rename(draft_, path_, error);
  if (error) fail_to_write(path_, error);
  draft_.clear();
}

void JsonFile::begin_member(std::string_view name) {
  file_ << std::exchange(before_member_, ",") << "\n  " << json_string(name) << ": ";
}

void JsonFile::add_members(const Json& members) {
  for (const auto& member : members.items()) {
    begin_member(member.key());
    file_ << pretty_json(member.value(), 2);
  }
}

void JsonFile::begin_list(std::string_view name) {
  begin_member(name);
  file_ << '[';
  before_member_ = "\n  ],";
  before_row_ = "\n    ";
}

void JsonFile::add_row(const Json& row) { file_ << std::exchange(before_row_, ",\n    ") << flat_json(row); }

void JsonFile::commit() {
  file_ << before_member_.substr(0, before_member_.size() - 1) << "\n}\n";
  file_.sync();
  file_.commit();
}

void write_file(const std::filesystem::path& path, std::string_view text) {
  OutputFile file(path);
  file << text;
  file.commit();
}

void make_folders(const std::filesystem::path& path) {
  std::error_code error;
  if (std::filesystem::is_regular_file(path, error))
    throw InputError(path.string() + ": is a file, where a folder is needed");
  std::filesystem::create_directories(path, error);
  if (error) fail_to_write(path, error);
}

void append_number(std::string& text, double number, std::string_view undefined) {
  if (!std::isfinite(number)) {
    text += undefined;
    return;
  }
  std::array<char, 32> digits{};
  char* const first = digits.data();
  // The shortest form of a count could be 1e+05, which readers would not take for a whole number.
  const bool whole = std::abs(number) < 1e18 && number == static_cast<double>(static_cast<std::int64_t>(number));
  const auto written = whole ? std::to_chars(first, first + digits.size(), static_cast<std::int64_t>(number))
                             : std::to_chars(first, first + digits.size(), number);
  text.append(first, static_cast<std::size_t>(written.ptr - first));
}

void fail_to_write(const std::filesystem::path& path) { fail_to_write(path, {errno, std::generic_category()}); }

void fail_to_write(const std::filesystem::path& path, std::error_code cause) {
  throw WriteError(path.string() + ": cannot be written: " + cause.message());
}

}  // namespace muster
