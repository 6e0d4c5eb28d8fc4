#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "muster/base/error.hpp"
#include "muster/base/vec2.hpp"

// Each config struct has a `describe(KeyVisitor&, Config&)` that lists its keys once. Reading, range checks, the
// resolved scenario and the JSON Schema are all visitors of that list. Defaults are the struct's initial values.
namespace muster {

/// One allowed value of a key.
struct Choice {
  std::string_view name;
  std::string_view help;
};

/// Inclusive bounds on a number, or on every number of a point, rectangle or list.
struct Range {
  double min = -1e9;
  double max = 1e9;
};

struct Key {
  std::string_view name;
  std::string_view help;
  std::string_view unit = {};
  Range range = {};
  std::vector<Choice> choices = {};  ///< For text: the allowed values, or empty for any.
  bool required = false;
};

/// Where a key's value is kept. An empty optional is null in a file.
using Field = std::variant<bool*, int*, std::int64_t*, double*, std::string*, Vec2*, Rect*, std::optional<int>*,
                           std::optional<double>*, std::optional<Vec2>*, std::optional<Rect>*, std::vector<int>*,
                           std::vector<double>*, std::vector<std::string>*, std::vector<Vec2>*, std::vector<Rect>*>;

/// A list of sections, whatever their type.
struct Entries {
  std::function<std::size_t()> size;
  std::function<void()> append;
  std::function<void(std::size_t)> describe;
  std::function<void()> clear;
  /// Set if the list is written as an object keyed by name; a name already present is updated, not appended.
  std::function<std::string&(std::size_t)> name = {};
};

class KeyVisitor {
 public:
  using Describe = std::function<void()>;
  virtual ~KeyVisitor() = default;

  virtual void value(const Key& key, Field field) = 0;
  virtual void section(const Key& key, const Describe& describe_keys) = 0;
  virtual void entries(const Key& key, const Entries& entries) = 0;
  /// Keys that default to a parent's. A reader calls `inherit` first; a writer keeps only what differs.
  virtual void inherited(const Describe& inherit, const Describe& describe_parent, const Describe& describe_own) = 0;

  /// Here and below, any `context` is passed on to `describe`.
  template <class Config, class... Context>
  void nested(const Key& key, Config& config, const Context&... context) {
    section(key, [&] { describe(*this, config, context...); });
  }

  /// `[{...}, ...]`.
  template <class Item, class... Context>
  void list(const Key& key, std::vector<Item>& items, const Context&... context) {
    entries(key, entries_of(items, context...));
  }

  /// `{"name": {...}, ...}`, for items with a `name` member.
  template <class Item>
  void named(const Key& key, std::vector<Item>& items) {
    Entries by_name = entries_of(items);
    by_name.name = [&items](std::size_t i) -> std::string& { return items[i].name; };
    entries(key, by_name);
  }

  template <class Config, class... Context>
  void overrides(Config& own, Config parent, const Context&... context) {
    inherited([&] { own = parent; }, [&] { describe(*this, parent, context...); },
              [&] { describe(*this, own, context...); });
  }

 private:
  template <class Item, class... Context>
  Entries entries_of(std::vector<Item>& items, const Context&... context) {
    return {[&items] { return items.size(); }, [&items] { items.emplace_back(); },
            [this, &items, &context...](std::size_t i) { describe(*this, items[i], context...); },
            [&items] { items.clear(); }};
  }
};

/// The choices of a table whose rows have a `name` and a `help`.
template <class Table>
std::vector<Choice> choices_of(const Table& table) {
  std::vector<Choice> choices;
  choices.reserve(std::size(table));
  for (const auto& row : table) choices.push_back({row.name, row.help});
  return choices;
}

template <class Table>
std::string unknown_choice(const Table& table, std::string_view name, std::string_view key) {
  std::string names;
  for (const auto& row : table) names.append(names.empty() ? "" : ", ").append(row.name);
  return std::string(key) + ": \"" + std::string(name) + "\" is unknown; use one of " + names;
}

/// The row called `name`; `key` is for the error if there is none.
template <class Table>
const auto& row_named(const Table& table, std::string_view name, std::string_view key) {
  for (const auto& row : table) {
    if (row.name == name) return row;
  }
  throw InputError(unknown_choice(table, name, key));
}

/// The index of the item called `name`, or -1.
template <class Item>
int index_named(const std::vector<Item>& items, std::string_view name) {
  for (std::size_t i = 0; i < items.size(); ++i) {
    if (items[i].name == name) return static_cast<int>(i);
  }
  return -1;
}

/// `index_named` for a long list, which must outlive it unchanged.
class NameIndex {
 public:
  template <class Item>
  explicit NameIndex(const std::vector<Item>& items) {
    for (int index = 0; index < std::ssize(items); ++index) indices_.emplace(items[index].name, index);
  }

  int operator()(std::string_view name) const {
    const auto found = indices_.find(name);
    return found == indices_.end() ? -1 : found->second;
  }

 private:
  std::map<std::string_view, int> indices_;
};

/// The enumerator called `name`, from a table that has a row for each, in order. Configs hold choices as the text that
/// users write; code parses them once, where it takes the config in.
template <class Enum, class Table>
Enum parse_choice(const Table& table, std::string_view name, std::string_view key) {
  return static_cast<Enum>(&row_named(table, name, key) - std::data(table));
}

/// The values that are outside their key's range or choices, for a config that was filled in by code. Each line starts
/// with a key's path below `path`.
std::vector<std::string> find_value_faults(const std::string& path, const std::function<void(KeyVisitor&)>& describe);

}  // namespace muster
