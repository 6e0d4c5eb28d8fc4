#include "muster/io/text/json_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <vector>

#include "muster/base/error.hpp"

namespace muster {
namespace {

/// Reads through a pointer that is kept outside, because the parser does not tell its listener where it is.
struct WatchedCursor {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  const char** at;
  reference operator*() const { return **at; }
  WatchedCursor& operator++() { return ++*at, *this; }
  bool operator==(const WatchedCursor& other) const { return *at == *other.at; }
};

/// Builds a document from the parser's events, within limits.
class JsonBuilder {
 public:
  JsonBuilder(std::string_view text, std::string_view name, const JsonOptions& options)
      : text_(text), name_(name), options_(options), at_(text.data()), last_value_end_(at_) {}

  Json build() {
    if (text_.find_first_not_of(" \t\r\n") == std::string_view::npos) fail(at_, "there is no JSON here; it is empty");
    if (const std::size_t nul = text_.find('\0'); nul != std::string_view::npos)
      fail(at_ + nul, "a zero byte is not text");
    const char* end = text_.data() + text_.size();
    Json::sax_parse(WatchedCursor{&at_}, WatchedCursor{&end}, this, Json::input_format_t::json, true, true);
    return std::move(root_);
  }

  bool null() { return scalar(nullptr); }
  bool boolean(bool value) { return scalar(value); }
  bool number_integer(std::int64_t value) { return scalar(value); }
  bool number_unsigned(std::uint64_t value) { return scalar(value); }
  bool number_float(double value, const std::string& /*spelling*/) { return scalar(value); }
  bool string(std::string& value) { return scalar(value); }
  static bool binary(Json::binary_t& /*bytes*/) { return false; }
  bool start_object(std::size_t /*size*/) { return open(Json::object()); }
  bool start_array(std::size_t /*size*/) { return open(Json::array()); }
  bool end_object() { return close(); }
  bool end_array() { return close(); }

  bool key(std::string& name) {
    auto& members = open_.back()->get_ref<Json::object_t&>();
    if (members.size() == kMaxJsonObjectKeys) {
      fail(at_, fmt::format("an object has over {} keys, which is the limit", kMaxJsonObjectKeys));
    }
    values_ += members.size() / 16;  // Adding a key searches those before it.
    if (members.size() == members.capacity()) grow(members);
    const auto [member, fresh] = members.emplace(name, Json());
    if (!fresh) fail(at_, fmt::format("duplicate key {}; keep one of the two", shown_json(name)));
    member_ = &member->second;
    if (open_.size() == 1) streaming_ = options_.on_entry && name == options_.streamed_list;
    return true;
  }

  bool parse_error(std::size_t /*position*/, const std::string& /*token*/, const Json::exception& error) {
    std::string_view cause = error.what();
    const auto has = [&](std::string_view part) { return cause.find(part) != std::string_view::npos; };
    const char* comma = std::find(std::max(last_value_end_ - 1, text_.data()), at_, ',');
    if ((has("- unexpected ']'") || has("- unexpected '}'")) && comma != at_ &&
        !has("while parsing value - unexpected '}'")) {
      fail(comma, "trailing comma; remove it");
    }
    const std::size_t dash = cause.find(" - ");
    cause.remove_prefix(dash != std::string_view::npos ? dash + 3 : cause.find(' ') + 1);
    const bool lacks_comma = has("expected '}'") || has("expected ']'");
    const char* hint = has("unexpected end of input") ? " (is the file cut short, or a bracket left open?)"
                       : has("after backslash")       ? " (write a backslash twice, or use /)"
                       : has("invalid literal")       ? " (text needs straight double quotes, and a number digits)"
                       : lacks_comma                  ? " (is a comma missing before it?)"
                                                      : "";
    fail(std::max(at_ - 1, text_.data()), fmt::format("not valid JSON: {}{}", cause.substr(0, 120), hint));
  }

 private:
  [[noreturn]] void fail(const char* where, std::string_view cause) const {
    throw InputError(fmt::format("{}: line {}: {}", name_, 1 + std::count(text_.data(), where, '\n'), cause));
  }

  /// Left to itself the vector would copy every member in depth, since their keys are const.
  static void grow(Json::object_t& members) {
    Json::object_t larger;
    larger.reserve(std::max<std::size_t>(2, 2 * members.size()));
    for (auto& [name, value] : members) larger.emplace_back(name, std::move(value));
    members.swap(larger);
  }

  Json& place(Json value) {
    if (++values_ > options_.max_values) {
      fail(at_, fmt::format("there are too many values; the limit is {}", options_.max_values));
    }
    if (open_.empty()) return root_ = std::move(value);
    if (open_.back()->is_object()) return *member_ = std::move(value);
    return open_.back()->get_ref<Json::array_t&>().emplace_back(std::move(value));
  }

  bool scalar(Json value) {
    place(std::move(value));
    return finish_value();
  }

  bool open(Json container) {
    if (open_.size() == kMaxJsonDepth) fail(at_, fmt::format("nesting is deeper than the limit of {}", kMaxJsonDepth));
    open_.push_back(&place(std::move(container)));
    return true;
  }

  bool close() {
    open_.pop_back();
    return finish_value();
  }

  bool finish_value() {
    last_value_end_ = at_;
    if (streaming_ && open_.size() == 2 && open_.back()->is_array()) {
      options_.on_entry(open_.back()->back());
      open_.back()->clear();
      values_ = values_before_entry_;
    } else if (!streaming_) {
      values_before_entry_ = values_;
    }
    return true;
  }

  std::string_view text_;
  std::string_view name_;
  const JsonOptions& options_;
  const char* at_;
  const char* last_value_end_;
  Json root_;
  std::vector<Json*> open_;
  Json* member_ = nullptr;
  std::size_t values_ = 0;
  std::size_t values_before_entry_ = 0;
  bool streaming_ = false;
};

/// Appends `value` on one line, giving up once `out` is longer than `limit`.
void append_flat(std::string& out, const Json& value, std::size_t limit) {
  if (!value.is_structured()) {
    out += compact_json(value);
    return;
  }
  out += value.is_object() ? '{' : '[';
  for (auto member = value.begin(); member != value.end() && out.size() <= limit; ++member) {
    if (member != value.begin()) out += ", ";
    if (value.is_object()) out.append(json_string(member.key())).append(": ");
    append_flat(out, *member, limit);
  }
  out += value.is_object() ? '}' : ']';
}

}  // namespace

Json parse_json(std::string_view text, std::string_view name, const JsonOptions& options) {
  return JsonBuilder(text, name, options).build();
}

std::string pretty_json(const Json& value, std::size_t indent) {
  constexpr std::size_t kFlatWidth = 90;
  std::string out;
  append_flat(out, value, kFlatWidth);
  if (out.size() <= kFlatWidth || !value.is_structured()) return out;
  out.assign(1, value.is_object() ? '{' : '[');
  for (auto member = value.begin(); member != value.end(); ++member) {
    out.append(member == value.begin() ? "\n" : ",\n").append(indent + 2, ' ');
    if (value.is_object()) out.append(json_string(member.key())).append(": ");
    out += pretty_json(*member, indent + 2);
  }
  return out.append("\n").append(indent, ' ').append(value.is_object() ? "}" : "]");
}

std::string flat_json(const Json& value) {
  std::string out;
  append_flat(out, value, SIZE_MAX);
  return out;
}

Json json_number(double number) {
  if (!std::isfinite(number)) return nullptr;
  return std::abs(number) < 1e18 && number == std::floor(number) ? Json(static_cast<std::int64_t>(number))
                                                                 : Json(number);
}

Json text_or_null(const std::string& text) { return text.empty() ? Json() : Json(text); }

std::string compact_json(const Json& value) { return value.dump(-1, ' ', false, Json::error_handler_t::replace); }

std::string shown_json(const Json& value) {
  std::size_t width = 60;
  std::string out;
  append_flat(out, value, width);
  if (out.size() <= width) return out;
  while ((out[width] & 0xc0) == 0x80) --width;  // Not within a character.
  return out.substr(0, width).append("...");
}

std::string json_string(std::string_view text) {
  const auto plain = [](char letter) { return letter >= ' ' && letter <= '~' && letter != '"' && letter != '\\'; };
  return std::all_of(text.begin(), text.end(), plain) ? fmt::format("\"{}\"", text) : compact_json(text);
}

Json Literal::value() const { return is_string ? Json(text) : parse_json(text, "value"); }

}  // namespace muster
