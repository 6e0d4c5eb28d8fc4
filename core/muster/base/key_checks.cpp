#include "muster/base/keys.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace muster {
namespace {

class ValueChecker : public KeyVisitor {
 public:
  explicit ValueChecker(const std::string& path) : prefix_(path.empty() ? "" : path + ".") {}

  std::vector<std::string> faults;

  void value(const Key& key, Field field) override {
    std::visit([&](const auto* held) { check(key, *held); }, field);
  }

  void section(const Key& key, const Describe& describe_keys) override { within(key.name, describe_keys); }

  void entries(const Key& key, const Entries& list) override {
    for (std::size_t i = 0; i < list.size(); ++i) {
      within(fmt::format("{}.{}", key.name, list.name ? list.name(i) : std::to_string(i)), [&] { list.describe(i); });
    }
  }

  void inherited(const Describe& /*inherit*/, const Describe& /*describe_parent*/, const Describe& own) override {
    own();
  }

 private:
  void within(std::string_view name, const Describe& describe_keys) {
    const std::size_t outer = prefix_.size();
    prefix_.append(name).push_back('.');
    describe_keys();
    prefix_.resize(outer);
  }

  /// False after a fault, so that a list reports only its first.
  bool check(const Key& key, double number) {
    if (number >= key.range.min && number <= key.range.max) return true;
    faults.push_back(fmt::format("{}{}: {} is out of range; the limits are {} to {}{}{}", prefix_, key.name, number,
                                 key.range.min, key.range.max, key.unit.empty() ? "" : " ", key.unit));
    return false;
  }

  bool check(const Key& key, const std::string& text) {
    if (key.choices.empty() || std::ranges::count(key.choices, text, &Choice::name) > 0) return true;
    faults.push_back(prefix_ + unknown_choice(key.choices, text, key.name));
    return false;
  }

  bool check(const Key& key, Vec2 point) { return check(key, point.x) && check(key, point.y); }
  bool check(const Key& key, const Rect& rect) {
    return check(key, Vec2{rect.x, rect.y}) && check(key, Vec2{rect.width, rect.height});
  }
  template <class Value>
  bool check(const Key& key, const std::optional<Value>& maybe) {
    return !maybe || check(key, *maybe);
  }
  template <class Value>
  bool check(const Key& key, const std::vector<Value>& values) {
    return std::ranges::all_of(values, [&](const Value& item) { return check(key, item); });
  }

  std::string prefix_;
};

}  // namespace

std::vector<std::string> find_value_faults(const std::string& path, const std::function<void(KeyVisitor&)>& describe) {
  ValueChecker checker(path);
  describe(checker);
  return std::move(checker.faults);
}

}  // namespace muster
