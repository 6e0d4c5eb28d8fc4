#include <cmath>
#include <nlohmann/json.hpp>
#include <utility>

#include "muster/io/scenario/json_keys.hpp"
#include "muster/io/text/json_text.hpp"

namespace muster {
namespace {

struct ToJson {
  Json operator()(bool flag) const { return flag; }
  Json operator()(int whole) const { return whole; }
  Json operator()(std::int64_t whole) const { return whole; }
  Json operator()(double number) const {
    const bool whole = std::abs(number) < 1e15 && number == std::floor(number);
    return whole ? Json(static_cast<std::int64_t>(number)) : Json(number);
  }
  Json operator()(const std::string& text) const { return text; }
  Json operator()(Vec2 point) const { return (*this)(std::vector{point.x, point.y}); }
  Json operator()(const Rect& rect) const { return (*this)(std::vector{rect.x, rect.y, rect.width, rect.height}); }
  template <class Value>
  Json operator()(const std::optional<Value>& maybe) const {
    return maybe ? (*this)(*maybe) : Json();
  }
  template <class Value>
  Json operator()(const std::vector<Value>& values) const {
    Json list = Json::array();
    for (const Value& value : values) list.push_back((*this)(value));
    return list;
  }
};

// NOLINTNEXTLINE(bugprone-exception-escape): a JSON value allocates as it is destroyed.
class KeyWriter : public KeyVisitor {
 public:
  Json object_of(const Describe& describe_keys) {
    Json outer = std::exchange(object_, Json::object());
    describe_keys();
    return std::exchange(object_, std::move(outer));
  }

  void value(const Key& key, Field field) override { put(key, json_of(field)); }
  void section(const Key& key, const Describe& describe_keys) override { put(key, object_of(describe_keys)); }

  void entries(const Key& key, const Entries& list) override {
    Json all = list.name ? Json::object() : Json::array();
    for (std::size_t i = 0; i < list.size(); ++i) {
      Json entry = object_of([&] { list.describe(i); });
      (list.name ? all[list.name(i)] : all[i]) = std::move(entry);
    }
    put(key, std::move(all));
  }

  void inherited(const Describe& /*inherit*/, const Describe& describe_parent, const Describe& describe_own) override {
    const Json changed = changed_members(object_of(describe_own), object_of(describe_parent));
    object_.update(changed);
  }

 private:
  void put(const Key& key, Json json) { object_[std::string(key.name)] = std::move(json); }

  Json object_;
};

}  // namespace

Json changed_members(const Json& own, const Json& parent) {
  Json changed = Json::object();
  for (const auto& [name, value] : own.get_ref<const Json::object_t&>()) {
    const auto original = parent.find(name);
    if (original != parent.end() && *original == value) continue;
    changed[name] = original != parent.end() && value.is_object() ? changed_members(value, *original) : value;
  }
  return changed;
}

Json json_of(Field field) {
  return std::visit([](const auto* value) { return ToJson()(*value); }, field);
}

Json write_keys(const KeyList& keys) {
  KeyWriter writer;
  return writer.object_of([&] { keys(writer); });
}

Literal Literal::of(const Json& value) {
  if (value.is_string()) return {value.get<std::string>(), true};
  return {compact_json(value.is_number_float() ? ToJson()(value.get<double>()) : value), false};
}

}  // namespace muster
